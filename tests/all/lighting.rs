//! Studio shading, shadows and occlusion.

mod environment_files;
mod environments;
mod glass;
mod layers;
mod slants;
mod softness;

use frusta::glam::{DMat4, DVec3, Vec3};
use frusta::{
    Background, Camera, Color, Environment, Frame, Material, MaterialBuilder, Mesh, Output, Picture,
};
use frusta::{Renderer, Scene, Settings, Shading};

use crate::support::*;

fn studio() -> Settings {
    unlit().with_shading(Shading::Studio)
}

/// A ball of radius 1 with exact normals, whose u runs around the y axis.
fn sphere(material: MaterialBuilder) -> Scene {
    let (positions, triangles) = ball(32);
    let positions: Vec<[f32; 3]> =
        positions.into_iter().map(|point| Vec3::from(point).normalize().into()).collect();
    let uvs: Vec<[f32; 2]> = positions.iter().map(|&[x, y, z]| [x.atan2(z), y]).collect();
    let mesh = Mesh::builder(&positions, &triangles).normals(&positions).uvs(&uvs);
    placed([(mesh.material(&material.build().unwrap()).build().unwrap(), DMat4::IDENTITY)])
}

/// From -1 to 1 in x and y, with u along x.
fn square(material: MaterialBuilder) -> Mesh {
    let corners = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
    let mesh = Mesh::builder(&corners, &[[0, 1, 2], [0, 2, 3]]);
    mesh.uvs(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
        .material(&material.build().unwrap())
        .build()
        .unwrap()
}

fn placed(meshes: impl IntoIterator<Item = (Mesh, DMat4)>) -> Scene {
    let mut scene = Scene::new();
    meshes.into_iter().for_each(|(mesh, pose)| _ = scene.add(&mesh, pose).unwrap());
    scene
}

/// The light before the tone curve, and the normals.
fn measure(scene: &Scene, camera: &Camera, settings: &Settings) -> Frame {
    Renderer::new().draw(scene, camera, settings, &[Output::Linear, Output::Normals]).unwrap()
}

fn rgb(pixel: [f32; 4]) -> DVec3 {
    Vec3::from_slice(&pixel).as_dvec3()
}

fn even_light(level: f32) -> Settings {
    studio().with_environment(Environment::from_pixels(1, 1, &[[level; 3]]).unwrap())
}

#[test]
fn studio_light_keeps_the_hue_and_does_not_burn_white() {
    let (positions, triangles) = ball(24);
    let shade = |color| {
        let scene = Scene::builder(&positions, &triangles).color(color).build().unwrap();
        let picture = render(&scene, &front_camera(&scene, 64, 1.1), &studio());
        picture.rgba().as_chunks::<4>().0.iter().copied().filter(|pixel| pixel[3] > 0).collect::<Vec<_>>()
    };
    for [red, green, ..] in shade(Color::rgb(200, 120, 40)) {
        let ratio = linear(f64::from(green) / 255.0) / linear(f64::from(red) / 255.0);
        assert!((ratio / (linear(120.0 / 255.0) / linear(200.0 / 255.0)) - 1.0).abs() < 0.06);
    }
    let white = shade(Color::rgb(255, 255, 255));
    assert!((235..255).contains(&white.iter().map(|pixel| pixel[0]).max().unwrap()));
}

/// The key light is at (-0.5, 0.58, 0.64) in view space.
#[test]
fn a_shadow_falls_along_the_key_light_at_any_scale_with_no_acne() {
    for scale in [1e-4, 1.0, 1e5] {
        let square = |half: f32, z: f32| {
            [[-half, -half, z], [half, -half, z], [half, half, z], [-half, half, z]]
                .map(|p| p.map(|k| k * scale))
        };
        let positions = [square(4.0, 0.0), square(0.5, 2.0)].concat();
        let scene =
            Scene::builder(&positions, &[[0, 1, 2], [0, 2, 3], [4, 5, 6], [4, 6, 7]]).build().unwrap();
        let frustum = frusta::Frustum::symmetric(
            4.0 * f64::from(scale),
            4.0 * f64::from(scale),
            f64::from(scale),
            20.0 * f64::from(scale),
        );
        let camera = Camera::builder(480, 480)
            .eye([0.0, 0.0, 10.0 * f64::from(scale)])
            .orthographic(true)
            .frustum(frustum)
            .build(&scene)
            .unwrap();
        let (lit, mut settings) = (render(&scene, &camera, &studio()).pixel(0, 0)[0], studio());
        settings.shadows = true;
        let (picture, center, mut partial) =
            (render(&scene, &camera, &settings), [0.5 / 0.64 * 2.0, -0.58 / 0.64 * 2.0], 0);
        let darkest = picture.rgba().iter().copied().min().unwrap();
        assert!(darkest < lit - 50);
        for (x, y) in (0..480).flat_map(|y| (0..480).map(move |x| (x, y))) {
            let from_center = ((f64::from(x) + 0.5) / 60.0 - 4.0 - center[0])
                .abs()
                .max((4.0 - (f64::from(y) + 0.5) / 60.0 - center[1]).abs());
            match picture.pixel(x, y)[0] {
                level if from_center < 0.1 => assert_eq!(level, darkest),
                level if from_center > 0.95 => {
                    assert_eq!(level, lit, "({x}, {y}) at scale {scale}")
                }
                level => partial += usize::from(level > darkest + 10 && level < lit - 10),
            }
        }
        assert!(partial > 900, "the edge is not soft");
    }
}

#[test]
fn the_ground_catches_a_shadow_on_a_transparent_background_and_is_otherwise_unseen() {
    let (positions, triangles) = ball(16);
    let scene = Scene::builder(&positions, &triangles).build().unwrap();
    let camera = Camera::builder(120, 120).eye([0.0, 6.0, 6.0]).fov(50.0).build(&scene).unwrap();
    let mut settings = Settings::default().with_background(Background::Transparent);
    settings.ground = true;
    let picture = render(&scene, &camera, &settings);
    let light = camera.view_from_world().inverse().transform_vector3(DVec3::new(-0.5, 0.58, 0.64));
    let past_center = -light / light.y + DVec3::X * 0.6;
    let ndc = (camera.clip_from_view() * camera.view_from_world()).project_point3(past_center);
    assert_eq!(picture.pixel(((ndc.x + 1.0) * 60.0) as u32, ((1.0 - ndc.y) * 60.0) as u32), [0, 0, 0, 153]);
    assert_eq!([picture.pixel(20, 100), picture.pixel(5, 5)], [[0; 4]; 2]);
}

#[test]
fn occlusion_darkens_a_crease_and_leaves_no_halo_or_seam() {
    // A wall, a shelf that meets it, and a plate that floats far in front.
    let model = "v -4 -4 0\nv 4 -4 0\nv 4 4 0\nv -4 4 0\nf 1 2 3 4\nv -4 -3 0\nv -4 -4 1\nv 4 -4 1\nv 4 -3 0\nf 5 6 7 8\nv 0 1 5\nv 1 1 5\nv 1 2 5\nf 9 10 11";
    let (scene, mut settings) = (parse(model).unwrap(), studio());
    let camera = front_camera(&scene, 200, 4.0);
    let plain = render(&scene, &camera, &settings);
    settings.ambient_occlusion = true;
    let picture = render(&scene, &camera, &settings);
    assert_eq!(picture.rgba()[..4 * 200 * 140], plain.rgba()[..4 * 200 * 140]);
    let along_crease: Vec<u8> = (40..160).map(|x| picture.pixel(x, 173)[0]).collect();
    assert!(along_crease.iter().all(|&level| level < plain.pixel(40, 173)[0] - 8));
    assert!(along_crease.iter().max().unwrap() - along_crease.iter().min().unwrap() <= 8);
}

#[test]
fn normal_maps_and_height_maps_are_told_apart_and_tilt_the_same_way() {
    let level = |pixel: fn(u32) -> [u8; 4]| {
        let folder = Folder::with(&[("m.obj", SQUARE), ("m.mtl", "newmtl a\nbump b.png")]);
        Picture::from_rgba(256, 256, (0..256 * 256).flat_map(|k| pixel(k % 256)).collect())
            .unwrap()
            .save(folder.path("b.png"))
            .unwrap();
        let scene = folder.scene("m.obj");
        render(&scene, &front_camera(&scene, 256, 1.0), &studio()).pixel(130, 100)[0]
    };
    let flat = level(|_| [128, 128, 255, 255]);
    assert!(flat.abs_diff(level(|_| [90, 90, 90, 255])) <= 1);
    // Tilted toward the key light, which is on the left, and away from it.
    assert!(level(|_| [96, 128, 251, 255]) > flat + 3 && level(|_| [160, 128, 251, 255]) < flat - 3);
    assert!(
        level(|x| {
            let v = (x.clamp(128, 132) - 128) as u8 * 60;
            [v, v, v, 255]
        }) > flat + 3
    );
}

#[test]
fn emission_shows_on_a_black_surface_and_metal_reflects_its_own_colour() {
    let shade = |material: &str| {
        let scene =
            Folder::with(&[("m.obj", SQUARE), ("m.mtl", &format!("newmtl a\n{material}"))]).scene("m.obj");
        render(&scene, &front_camera(&scene, 4, 0.5), &studio()).pixel(1, 1)
    };
    assert_eq!(shade("Kd 0 0 0\nKe 0.2 0.4 0.6"), [51, 102, 153, 255]);
    let (metal, plastic) = (shade("Kd 1 0 0\nPm 1\nPr 0.6"), shade("Kd 1 0 0\nPm 0\nPr 0.6"));
    assert!(metal[0] > 100 && metal[1] < 20 && plastic[1] > 40, "{metal:?} {plastic:?}");
}

/// The sheet faces away from the key light, and its normal map turns it back. A wall stands between.
#[test]
fn a_normal_map_lets_no_light_through_a_wall() {
    let sheet = "v -0.588 -1 0.809\nv 0.588 -1 -0.809\nv 0.588 1 -0.809\nv -0.588 1 0.809\n";
    let wall = "v -10.6 3.7 7.06\nv -4.3 3.7 11.99\nv -1.43 10.2 8.33\nv -7.73 10.2 3.4\n";
    let faces = "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl a\nf 1/1 2/2 3/3 4/4\nusemtl b\nf 5 6 7 8";
    let folder = Folder::with(&[
        ("m.obj", &format!("mtllib m.mtl\n{sheet}{wall}{faces}")),
        ("m.mtl", "newmtl a\nKd 0.8 0.8 0.8\nnorm n.png\nnewmtl b"),
    ]);
    Picture::from_rgba(1, 1, vec![38, 128, 218, 255]).unwrap().save(folder.path("n.png")).unwrap();
    let scene = folder.scene("m.obj");
    let camera = front_camera(&scene, 32, 0.4);
    let lit = render(&scene, &camera, &studio()).pixel(16, 16)[0];

    let mut settings = studio();
    settings.shadows = true;
    let shadowed = render(&scene, &camera, &settings);
    assert!(shadowed.rgba().chunks(4).all(|pixel| pixel[3] == 255 && pixel[0] < lit - 15));
}

#[test]
fn a_white_highlight_with_no_shininess_lays_no_veil_over_a_texture() {
    let shade = |highlight: &str| {
        let material = format!("newmtl a\nKd 0.75 0.75 0.75\nmap_Kd t.png\n{highlight}");
        let folder = Folder::with(&[("m.obj", SQUARE), ("m.mtl", &material)]);
        quadrants().save(folder.path("t.png")).unwrap();
        let scene = folder.scene("m.obj");
        render(&scene, &front_camera(&scene, 16, 1.0), &studio())
    };
    assert_eq!(shade("Ks 1 1 1\nNs 0"), shade("Ks 0 0 0"));
    assert_ne!(shade("Ks 1 1 1\nNs 30"), shade("Ks 0 0 0"));
}
