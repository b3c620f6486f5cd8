//! A scene that moves: one mesh at many poses, a sheet with new vertices in each frame, and lights.
//! Writes moving.gif.

use std::f64::consts::TAU;

use frusta::glam::{DMat4, DVec3};
use frusta::{Camera, Light, Material, Mesh, Renderer, Scene, Settings};

const SIDE: u32 = 60;
const FRAMES: usize = 24;

/// A square sheet, rippled.
fn ripples(phase: f64) -> Vec<[f64; 3]> {
    let vertex = |k: u32| {
        let [x, z] = [k % SIDE, k / SIDE].map(|step| 12.0 * f64::from(step) / f64::from(SIDE - 1) - 6.0);
        [x, 0.15 * (2.0 * x.hypot(z) - phase).sin(), z]
    };
    (0..SIDE * SIDE).map(vertex).collect()
}

fn main() -> frusta::Result<()> {
    let corners = (0..SIDE * (SIDE - 1)).filter(|k| k % SIDE < SIDE - 1);
    let faces: Vec<[u32; 3]> =
        corners.flat_map(|k| [[k, k + SIDE, k + 1], [k + 1, k + SIDE, k + SIDE + 1]]).collect();
    let water = Material::builder().base_color([0.1, 0.3, 0.5, 1.0]).roughness(0.35).build()?;
    let sheet = Mesh::builder(&ripples(0.0), &faces).material(&water).build()?;

    let mut scene = Scene::new();
    scene.add(&sheet, DMat4::IDENTITY)?;
    scene.add(Light::directional(3.0), DMat4::from_rotation_y(-0.8) * DMat4::from_rotation_x(-0.9))?;
    scene.add(Light::ambient(0.25), DMat4::IDENTITY)?;
    let lighthouse = Scene::open("assets/lighthouse.obj")?;
    let shrunk = DMat4::from_scale(DVec3::splat(3.0 / lighthouse.bounds().size().y));
    let copies = (0..5).map(|_| scene.add(&lighthouse, shrunk)).collect::<frusta::Result<Vec<_>>>()?;

    // With planes of its own, one camera serves however the scene moves.
    let camera =
        Camera::builder(480, 320).eye([0.0, 9.0, 19.0]).near(1.0).far(f64::INFINITY).build(&scene)?;
    let mut settings = Settings::default();
    settings.shadows = true;
    let mut renderer = Renderer::new();
    let mut pictures = Vec::new();
    for frame in 0..FRAMES {
        let share = frame as f64 / FRAMES as f64;
        sheet.set_vertices(&ripples(TAU * share), None)?;
        for (number, &copy) in (0..).zip(&copies) {
            let turn = DMat4::from_rotation_y(TAU * (f64::from(number) + share) / 5.0);
            scene.set_pose(copy, turn * DMat4::from_translation(DVec3::X * 3.8) * shrunk)?;
        }
        pictures.push(renderer.render(&scene, &camera, &settings)?);
    }
    frusta::Animation::new(FRAMES).save("moving.gif", |frame| Ok(pictures[frame].clone()))
}
