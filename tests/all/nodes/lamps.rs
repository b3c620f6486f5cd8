//! Lights in code, against a plain BRDF and against rays.

use std::f64::consts::{FRAC_PI_2, PI};

use frusta::Lights;
use frusta::glam::DQuat;

use super::*;

/// glTF 2.0, appendix B, with its names.
fn brdf(base: DVec3, metallic: f64, roughness: f64, n: DVec3, l: DVec3, v: DVec3) -> DVec3 {
    let h = (l + v).normalize();
    let alpha_squared = roughness.powi(4);
    let distribution = alpha_squared / (PI * (n.dot(h).powi(2) * (alpha_squared - 1.0) + 1.0).powi(2));
    let smith =
        |cosine: f64| 1.0 / (cosine.abs() + (alpha_squared + (1.0 - alpha_squared) * cosine * cosine).sqrt());
    let specular = distribution * smith(n.dot(l)) * smith(n.dot(v));
    let fresnel = |f0: DVec3| f0 + (1.0 - f0) * (1.0 - v.dot(h).abs()).powi(5);
    let dielectric = (base / PI).lerp(DVec3::splat(specular), fresnel(DVec3::splat(0.04)).x);
    dielectric.lerp(fresnel(base) * specular, metallic)
}

fn shining(from: DVec3, along: DVec3) -> DMat4 {
    DMat4::from_rotation_translation(DQuat::from_rotation_arc(DVec3::NEG_Z, along.normalize()), from)
}

fn lit() -> Settings {
    unlit().with_shading(Shading::Studio)
}

#[test]
fn every_kind_of_light_follows_the_specification() {
    let (positions, triangles) = ball(20);
    let base = DVec3::new(0.8, 0.4, 0.1);
    let (sun, lamp, axis) =
        (DVec3::new(-1.0, -2.0, -2.0) / 3.0, DVec3::new(2.0, 0.5, 3.0), DVec3::new(-0.6, 0.0, -0.8));
    for (metallic, roughness, size) in [(0.0, 1.0, 1.0), (0.0, 0.3, 1e-3), (1.0, 0.5, 1e3), (0.4, 0.15, 1.0)]
    {
        let material = Material::builder().base_color(base.as_vec3().extend(1.0)).emission([0.0, 0.0, 0.05]);
        let material = material.metallic(metallic as f32).roughness(roughness as f32).build().unwrap();
        let mesh = Mesh::builder(&positions, &triangles).material(&material).build().unwrap();
        let mut scene = scene_of([(&mesh, scaled(size, size, size))]);
        let candela = (10.0 * size * size) as f32;
        scene
            .add(
                Light::directional(2.0).with_color([1.0, 0.5, 1.0]),
                shining(DVec3::ZERO, sun) * scaled(3.0, 3.0, 3.0),
            )
            .unwrap();
        scene
            .add(
                Light::point(candela).with_range(4.0 * size as f32),
                shining(-lamp.with_z(-2.0) * size, axis),
            )
            .unwrap();
        scene.add(Light::spot(candela).with_cone(0.1, 0.3), shining(lamp * size, axis)).unwrap();
        scene.add(Light::ambient(0.2), DMat4::IDENTITY).unwrap();

        let eye = DVec3::new(0.5, 1.0, 5.0);
        let frame = draw(&scene, &Camera::builder(90, 90).eye(eye * size).build(&scene).unwrap(), &lit());
        assert_nearly_all((0..frame.mask.len()).filter(|&pixel| frame.mask[pixel] == 1).map(|pixel| {
            let [point, n] =
                [frame.positions[pixel], frame.normals[pixel]].map(|vector| Vec3::from(vector).as_dvec3());
            let reflected = |l: DVec3| {
                brdf(base, metallic, roughness, n.normalize(), l, (eye - point).normalize())
                    * n.dot(l).max(0.0)
            };
            let mut wanted = base * 0.2 + DVec3::Z * 0.05 + reflected(-sun) * DVec3::new(2.0, 1.0, 2.0);

            let (l, distance) = (-lamp.with_z(-2.0) - point).normalize_and_length();
            wanted += reflected(l) * 10.0 * (1.0 - (distance / 4.0).powi(4)).max(0.0) / distance.powi(2);
            let (l, distance) = (lamp - point).normalize_and_length();
            let cone = ((-l.dot(axis) - 0.3_f64.cos()) / (0.1_f64.cos() - 0.3_f64.cos())).clamp(0.0, 1.0);
            wanted += reflected(l) * 10.0 * cone * cone / distance.powi(2);
            Vec3::from_slice(&frame.linear[pixel]).as_dvec3().abs_diff_eq(wanted, 3e-3 * wanted.max_element())
        }));
    }
}

#[test]
fn added_lights_replace_the_studios_unless_the_settings_say_otherwise() {
    let grey = Material::builder().base_color([0.5, 0.5, 0.5, 1.0]).build().unwrap();
    let mut scene = scene_of([(&square(&grey), DMat4::IDENTITY)]);
    let color = |scene: &Scene, lights| {
        render(scene, &front_camera(scene, 1, 0.5), &lit().with_lights(lights)).pixel(0, 0)
    };
    let studio = color(&scene, Lights::Auto);
    let light = scene.add(Light::ambient(1.0), DMat4::IDENTITY).unwrap();
    let [grey, black] = [[188, 188, 188, 255], [0, 0, 0, 255]];
    assert_eq!(
        [Lights::Auto, Lights::Studio, Lights::None].map(|lights| color(&scene, lights)),
        [grey, studio, black]
    );
    scene.set_visible(light, false).unwrap();
    assert_eq!(color(&scene, Lights::Auto), black);
    scene.remove(light).unwrap();
    assert_eq!(color(&scene, Lights::Auto), studio);
}

/// A ball of radius about 0.5 hangs over a floor.
#[test]
fn shadows_fall_where_the_ray_to_the_light_is_blocked() {
    let center = DVec3::new(0.0, 1.0, 0.0);
    let floor = (
        square(&Material::builder().build().unwrap()),
        DMat4::from_rotation_x(-FRAC_PI_2) * scaled(4.0, 4.0, 1.0),
    );
    let wide = || Light::spot(9.0).with_cone(1.5, 1.57);
    for (light, from, along) in [
        (Light::directional(3.0), None, DVec3::NEG_Y),
        (Light::directional(3.0), None, DVec3::new(1.0, -0.6, 0.3)),
        (Light::directional(2.0), None, DVec3::new(1.0, -0.9, 0.3)),
        (Light::spot(30.0), Some(DVec3::new(0.5, 3.0, 0.0)), DVec3::NEG_Y),
        (wide(), Some(DVec3::new(-1.0, 2.0, 0.0)), DVec3::NEG_Y),
        (wide(), Some(DVec3::new(-1.0, 2.2, -0.5)), DVec3::X),
    ] {
        // One floor reaches the horizon. Its nearest map has wider texels, of which the lift and the filter span four.
        let (reach, blur) = if light.intensity() == 2.0 {
            (scaled(2000.0, 1.0, 2000.0), 0.16)
        } else {
            (DMat4::IDENTITY, 0.06)
        };
        let mut scene = scene_of([
            (&floor.0, reach * floor.1),
            (&ball_mesh(24), at(0.0, 1.0, 0.0) * scaled(0.5, 0.5, 0.5)),
        ]);
        scene.add(light, shining(from.unwrap_or_default(), along)).unwrap();
        // Level, so that its up lies along the first light.
        let frustum =
            frusta::Frustum { left: -0.5, right: 0.5, bottom: -0.6, top: 0.0, near: 1.0, far: 9000.0 };
        let camera = Camera::builder(200, 120)
            .eye([0.0, 3.0, 8.0])
            .target([0.0, 3.0, 0.0])
            .frustum(frustum)
            .build(&scene)
            .unwrap();
        let mut settings = lit();
        let open = draw(&scene, &camera, &settings);
        settings.shadows = true;
        let shadowed = draw(&scene, &camera, &settings);

        let mut counts = [0, 0];
        for pixel in
            (0..open.mask.len()).filter(|&pixel| open.mask[pixel] == 1 && open.linear[pixel][0] > 0.01)
        {
            let share = shadowed.linear[pixel][0] / open.linear[pixel][0];
            let point = scene.pose(scene.node_numbered(open.nodes[pixel]).unwrap()).unwrap();
            let point = point.transform_point3(Vec3::from(open.positions[pixel]).into());
            let toward = from.map_or(-along, |from| from - point).normalize();
            let miss = (center - point).reject_from(toward).length();
            if open.nodes[pixel] == 0 && miss < 0.5 - blur {
                assert!(share < 0.01, "{along}: {point} is lit");
                counts[0] += 1;
            } else if open.nodes[pixel] == 0 && miss > 0.5 + blur || open.nodes[pixel] == 1 && miss < 0.4 {
                assert!(share > 0.99, "{along}: {point} has {share} of the light");
                counts[1] += 1;
            }
        }
        assert!(counts[0] > 40 && counts[1] > 500, "{along}: {counts:?}");
    }
}
