//! The project's own reference pictures, and the files of released versions.

use frusta::glam::Vec3;
use frusta::{Camera, Renderer, Scene, Settings};

use crate::support::*;

/// To accept new pictures: `cargo run --release -- check tests/suite --update`, and look at them.
#[test]
fn the_suite_matches_its_references_exactly() {
    let report = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("frusta-report.html");
    let ran = Ran::from(
        Folder::new()
            .command(PROGRAM)
            .args(["check", "--strict", "--report"])
            .arg(report)
            .arg(project("tests/suite"))
            .output()
            .unwrap(),
    );
    assert!(ran.status == 0 && !ran.output.contains("unused"), "{}{}", ran.output, ran.errors);
}

#[test]
fn a_custom_shader_matches_its_reference() {
    let scene = Scene::open(project("assets/gears.obj")).unwrap();
    let shader = |point: &frusta::SurfacePoint| {
        point.base_color * point.normal.abs() + Vec3::Z * 0.1 * point.object as f32
    };
    let picture = Renderer::new().render_with(
        &scene,
        &Camera::framing(&scene, 160, 120).unwrap(),
        &Settings::default(),
        shader,
    );
    frusta::assert_matches_reference(&picture.unwrap(), project("tests/custom-shader.png"));
}

/// The files in tests/stored are as version 1 of each format wrote them, and are never edited.
#[test]
fn stored_files_keep_opening() {
    let folder = Folder::new();
    folder.copy_in("tests/stored");
    folder.copy_in("tests/stored/references");
    assert!(folder.ok("check tests/stored").starts_with("5 passed"));
}
