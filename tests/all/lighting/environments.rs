//! Light from all around, against sums over every texel.

use std::f64::consts::{PI, TAU};

use frusta::{Lights, Samples, Tone};

use super::*;

/// Each texel's direction, solid angle and light.
struct Sky(usize, Vec<(DVec3, f64, DVec3)>);

impl Sky {
    fn new(width: usize, light: impl Fn(DVec3) -> DVec3) -> Self {
        let texel = |index: usize| {
            let polar = ((index / width) as f64 + 0.5) / width as f64 * TAU;
            let turn = ((index % width) as f64 + 0.5) / width as f64 * TAU - PI;
            let direction = DVec3::new(polar.sin() * turn.cos(), polar.cos(), polar.sin() * turn.sin());
            (direction, polar.sin() * (TAU / width as f64).powi(2), light(direction))
        };
        Self(width, (0..width * width / 2).map(texel).collect())
    }

    /// Blue above and brown below, with a sun of this brightness that is two degrees wide.
    fn sunny(width: usize, sun: f64) -> Self {
        Self::new(width, |direction| match direction.y {
            _ if direction.angle_between(SUN) < 1.0_f64.to_radians() => DVec3::splat(sun),
            height if height > 0.0 => DVec3::new(0.3, 0.4, 0.6) * (1.0 - 0.5 * height),
            _ => DVec3::new(0.2, 0.15, 0.1),
        })
    }

    fn settings(&self) -> Settings {
        let pixels: Vec<[f32; 3]> = self.1.iter().map(|(.., light)| light.as_vec3().into()).collect();
        studio()
            .with_environment(Environment::from_pixels(self.0 as u32, self.0 as u32 / 2, &pixels).unwrap())
    }

    /// The weighted mean of its light.
    fn mean(&self, weight: impl Fn(DVec3) -> f64) -> DVec3 {
        let terms =
            self.1.iter().map(|&(direction, area, light)| light.extend(1.0) * area * weight(direction));
        let sum: frusta::glam::DVec4 = terms.sum();
        sum.truncate() / sum.w
    }
}

const SUN: DVec3 = DVec3::new(0.48, 0.6, 0.64);

/// GGX with height-correlated masking, times the light's cosine.
fn gloss(roughness: f64, n: DVec3, l: DVec3, v: DVec3) -> f64 {
    let (alpha_squared, cosine) = (roughness.powi(4), n.dot(l).max(0.0));
    let distribution =
        alpha_squared / (PI * (n.dot((l + v).normalize()).powi(2) * (alpha_squared - 1.0) + 1.0).powi(2));
    let rough = |cosine: f64| (alpha_squared + (1.0 - alpha_squared) * cosine * cosine).sqrt();
    distribution * 0.5 / (cosine * rough(n.dot(v)) + n.dot(v) * rough(cosine)) * cosine
}

fn normals_and_light(frame: &Frame) -> impl Iterator<Item = (DVec3, DVec3)> {
    let pairs = frame.normals.iter().zip(&frame.linear);
    pairs
        .filter(|(_, light)| light[3] == 1.0)
        .map(|(&normal, &light)| (Vec3::from(normal).as_dvec3(), rgb(light)))
}

#[test]
fn a_white_ball_of_any_material_vanishes_under_an_even_light() {
    let mut materials = Vec::new();
    for (metallic, roughness) in
        [0.0, 0.5, 1.0].into_iter().flat_map(|m| [0.0, 0.2, 0.5, 0.8, 1.0].map(|r| (m, r)))
    {
        let plain = Material::builder().metallic(metallic).roughness(roughness);
        let layered = plain.clone().clearcoat(1.0, 0.3).sheen([1.0; 3], 0.5).anisotropy(0.7, 1.0).ior(2.0);
        materials.extend([plain.clone().transmission(1.0).thickness(1.0), plain, layered]);
    }
    for material in materials {
        let scene = sphere(material.clone());
        let settings = even_light(0.5).with_background(Background::Environment).with_samples(Samples::Four);
        let picture = render(&scene, &Camera::framing(&scene, 40, 40).unwrap(), &settings);
        let furthest =
            picture.rgba().chunks(4).flat_map(|pixel| &pixel[..3]).map(|level| level.abs_diff(188)).max();
        assert!(furthest.unwrap() <= 1, "{furthest:?} levels off for {material:?}");
    }
}

#[test]
fn a_matt_ball_has_the_cosine_weighted_sum_of_a_sunny_sky() {
    let sky = Sky::sunny(400, 3000.0);
    let scene = sphere(Material::builder().specular(0.0, [1.0; 3]));
    let frame = measure(&scene, &front_camera(&scene, 15, 1.0), &sky.settings());
    for (normal, got) in normals_and_light(&frame) {
        let wanted = sky.mean(|direction| direction.dot(normal).max(0.0));
        // The sun's edge of shade is spread over a texel.
        let within = if normal.dot(SUN).abs() < 0.12 { 0.03 } else { 0.01 };
        assert!(got.abs_diff_eq(wanted, within), "{got} is not {wanted} at {normal}");
    }
}

/// The split sum is exact head on, but for its blur by the grids and between the levels.
#[test]
fn a_metal_that_is_seen_head_on_mirrors_the_sum_over_its_lobe() {
    let sky = Sky::sunny(400, 3000.0);
    let settings = sky.settings();
    for roughness in [0.18, 0.25, 0.3, 0.5, 0.6, 1.0] {
        for degrees in [0.0, 5.0, 12.0, 30.0, 70.0, 150.0_f64] {
            let toward = DMat4::from_axis_angle(SUN.any_orthonormal_vector(), degrees.to_radians())
                .transform_vector3(SUN);
            let pose = DMat4::from_quat(frusta::glam::DQuat::from_rotation_arc(DVec3::Z, toward));
            let scene =
                placed([(square(Material::builder().metallic(1.0).roughness(roughness as f32)), pose)]);
            let camera = Camera::builder(1, 1).eye(toward * 5.0).fov(0.01).build(&scene).unwrap();
            let got = rgb(measure(&scene, &camera, &settings).linear[0]);
            let wanted = sky.mean(|light| gloss(roughness, toward, light, toward));
            let error = (got / wanted - 1.0).abs().max_element();
            assert!(
                error < 0.3,
                "{got} is not {wanted} at roughness {roughness}, {degrees} degrees from the sun"
            );
        }
    }
}

#[test]
fn balls_are_near_the_integral_of_their_brdf() {
    let sky = Sky::new(128, |direction| {
        let window = 4.0 * (12.0 * (direction.dot(SUN) - 1.0)).exp();
        DVec3::new(0.25, 0.3, 0.4) + DVec3::new(0.1, 0.15, 0.25) * direction.y + window
    });
    let (settings, base) = (sky.settings(), DVec3::new(0.8, 0.5, 0.2));
    for (metallic, roughness) in [(0.0, 0.35), (0.0, 0.8), (1.0, 0.35), (1.0, 0.6)] {
        let material = Material::builder().base_color(base.as_vec3().extend(1.0)).metallic(metallic);
        let scene = sphere(material.roughness(roughness as f32));
        let frame = measure(&scene, &front_camera(&scene, 12, 1.0), &settings);
        let errors: Vec<f64> = normals_and_light(&frame)
            .map(|(normal, got)| {
                let head_on = if metallic == 1.0 { base } else { DVec3::splat(0.04) };
                let (mut albedo, mut own, mut mirrored) = (0.0, DVec3::ZERO, DVec3::ZERO);
                for &(light, area, radiance) in &sky.1 {
                    let weight = gloss(roughness, normal, light, DVec3::Z) * area;
                    let fresnel =
                        head_on + (1.0 - head_on) * (1.0 - (light + DVec3::Z).normalize().z).powi(5);
                    albedo += weight;
                    own += fresnel * weight;
                    mirrored += fresnel * weight * radiance;
                }
                // What the facets lose bounces again, each time with the mean Fresnel term.
                let gain = 1.0 / (1.0 - (head_on + (1.0 - head_on) / 21.0) * (1.0 - albedo));
                let diffuse = base * (1.0 - own * gain) * sky.mean(|light| light.dot(normal).max(0.0));
                let wanted = mirrored * gain + diffuse * f64::from(1.0 - metallic);
                (0..3).map(|k| (byte(got[k]) - byte(wanted[k])).abs()).sum::<f64>() / 3.0
            })
            .collect();
        let mean = errors.iter().sum::<f64>() / errors.len() as f64;
        assert!(mean < if metallic == 1.0 { 5.0 } else { 1.0 }, "{mean} levels at {metallic}, {roughness}");
    }
}

#[test]
fn a_sun_leaves_no_ringing_and_no_sparkle() {
    let sky = Sky::new(1024, |direction| DVec3::splat(if direction.z > 0.9999 { 50_000.0 } else { 0.2 }));
    let settings = sky.settings();
    for roughness in [0.05, 0.15, 0.3, 0.45, 0.7, 1.0] {
        // The light only ever falls from the middle of the ball toward its edge.
        let scene = sphere(Material::builder().metallic(1.0).roughness(roughness));
        let frame = measure(&scene, &front_camera(&scene, 201, 1.0), &settings);
        for step in [1, 201, 202] {
            let levels: Vec<f32> = (2..65).map(|away| frame.linear[100 * 202 + away * step][0]).collect();
            assert!(levels.windows(2).all(|pair| pair[1] <= pair[0] * 1.005), "{roughness}: {levels:?}");
            assert!(levels.iter().all(|&level| level > 0.199));
        }
    }

    // In a small mirror ball the sun lies between the pixels, and must not come and go as the ball moves.
    let scene = sphere(Material::builder().metallic(1.0).roughness(0.0));
    let total = |shift: f64| {
        let camera =
            Camera::builder(24, 24).eye([shift, shift, 10.0]).target([shift, shift, 0.0]).orthographic(true);
        let camera = camera.frustum(frusta::Frustum::symmetric(1.2, 1.2, 1.0, 20.0)).build(&scene).unwrap();
        measure(&scene, &camera, &settings).linear.iter().map(|pixel| pixel[0]).sum::<f32>()
    };
    let totals = [0.0, 0.02, 0.05].map(total);
    assert!(totals.iter().all(|total| (0.5..2.0).contains(&(total / totals[0]))), "{totals:?}");
}

#[test]
fn its_middle_lies_toward_x_and_it_turns_about_the_up_axis() {
    let mut settings =
        Sky::new(64, |direction| direction * 0.25 + 0.5).settings().with_background(Background::Environment);
    let scene = Scene::new();
    let seen = |settings: &Settings, up: DVec3, toward: DVec3| {
        let camera = Camera::builder(1, 1).eye(DVec3::ZERO).target(toward).up(up).near(1.0).far(2.0).fov(0.1);
        (rgb(measure(&scene, &camera.build(&scene).unwrap(), settings).linear[0]) - 0.5) * 4.0
    };
    for toward in [DVec3::X, DVec3::NEG_X, DVec3::Z, SUN, -SUN, DVec3::new(0.0, 1.0, 1e-3)] {
        assert!(seen(&settings, DVec3::Y, toward).abs_diff_eq(toward, 0.01), "{toward}");
    }
    assert!(seen(&settings, DVec3::Z, SUN).abs_diff_eq(DVec3::new(SUN.x, SUN.z, -SUN.y), 0.01));
    settings.environment_rotation = 90.0;
    assert!(seen(&settings, DVec3::Y, DVec3::NEG_Z).abs_diff_eq(DVec3::X, 0.01));
}

#[test]
fn it_takes_the_place_of_the_studio_unless_that_is_asked_for_too() {
    let scene = sphere(Material::builder().roughness(0.1));
    let light = |settings: &Settings| rgb(measure(&scene, &front_camera(&scene, 3, 0.6), settings).linear[1]);
    assert_eq!(light(&even_light(0.0)), DVec3::ZERO);
    let both = light(&even_light(0.25).with_lights(Lights::Studio));
    assert!(both.abs_diff_eq(light(&studio()) + 0.25, 1e-3));
}

#[test]
fn a_stop_doubles_the_light_and_the_tone_none_only_clamps() {
    let scene = sphere(Material::builder().base_color([1.0, 0.5, 0.25, 1.0]).specular(0.0, [1.0; 3]));
    let mut settings = even_light(0.375);
    settings.exposure = 2.0;
    settings.tone = Tone::None;
    let picture = render(&scene, &front_camera(&scene, 1, 0.1), &settings);
    assert_close(picture.pixel(0, 0), [255.0, byte(0.75), byte(0.375)], 0.6);
}

#[test]
fn its_sun_casts_the_shadow_on_the_ground_and_the_sky_fills_it() {
    let sky = Sky::sunny(400, 3000.0);
    let mut settings = sky.settings();
    settings.ground = true;
    let scene = sphere(Material::builder());
    let camera =
        Camera::builder(200, 200).eye([0.0, 20.0, 0.1]).up([0.0, 1.0, 0.0]).fov(25.0).build(&scene).unwrap();
    let picture = render(&scene, &camera, &settings);
    let alpha_at = |point: DVec3| {
        let ndc = (camera.clip_from_view() * camera.view_from_world()).project_point3(point);
        f64::from(picture.pixel(((ndc.x + 1.0) * 100.0) as u32, ((1.0 - ndc.y) * 100.0) as u32)[3]) / 255.0
    };
    let in_shadow = -SUN / SUN.y;
    let overhead = |sky: &Sky| sky.mean(|direction| direction.y.max(0.0)).element_sum();
    let of_sun = 1.0 - overhead(&Sky::sunny(400, 0.0)) / overhead(&sky);
    assert!((alpha_at(in_shadow) - of_sun).abs() < 0.05, "{} is not {of_sun}", alpha_at(in_shadow));
    assert_eq!(alpha_at((-in_shadow).with_y(-1.0)), 0.0);
}
