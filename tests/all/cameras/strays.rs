//! Framing the bulk of a model that has far strays.

use frusta::glam::DVec3;
use frusta::{Camera, Scene, Settings};

use crate::support::*;

fn ball_text() -> String {
    let (positions, triangles) = ball(12);
    obj_text(&positions, &triangles)
}

/// A small triangle with a corner here.
fn speck([x, y, z]: [f64; 3]) -> String {
    format!("v {x} {y} {z}\nv {} {y} {z}\nv {x} {} {z}\nf -3 -2 -1\n", x + 0.1, y + 0.1)
}

fn has_strays(scene: &Scene) -> bool {
    scene.bulk() != scene.bounds()
}

#[test]
fn strays_change_nothing_in_a_framed_picture() {
    let clean = parse(ball_text()).unwrap();
    let mut lit = Settings::default();
    (lit.shadows, lit.ambient_occlusion, lit.ground) = (true, true, true);
    for strays in [
        speck([60.0, 0.0, 0.0]),
        speck([4000.0, -1500.0, 900.0]) + &speck([-300.0, -9000.0, 0.0]),
        "v 0 -1e9 0\np -1\n".to_owned(),
        "v 500 0 0\nv 501 0 0\nl -1 -2\n".to_owned(),
    ] {
        let scene = parse(ball_text() + &strays).unwrap();
        assert_eq!(scene.bulk(), clean.bounds(), "{strays}");
        for builder in [Camera::builder(64, 48), Camera::builder(64, 48).orthographic(true)] {
            assert_eq!(builder.turntable(&scene, 3).unwrap(), builder.turntable(&clean, 3).unwrap());
            let camera = builder.build(&scene).unwrap();
            assert_eq!(camera, builder.build(&clean).unwrap());
            assert!(render(&scene, &camera, &lit) == render(&clean, &camera, &lit), "{strays}");
        }
    }
}

#[test]
fn a_vertex_that_was_thrown_far_is_a_stray() {
    let (mut positions, triangles) = ball(12);
    positions[100] = [0.0, 5000.0, 0.0];
    let scene = parse(obj_text(&positions, &triangles)).unwrap();
    assert!(scene.bulk().size().max_element() < 2.1);
}

#[test]
fn a_thin_cloud_of_floaters_is_left_out() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut coordinate = move || 200.0 * random.f64() - 100.0;
    let floaters: String = (0..20).map(|_| speck([coordinate(), coordinate(), coordinate()])).collect();
    assert!(parse(ball_text() + &floaters).unwrap().bulk().size().max_element() < 2.1);
}

#[test]
fn far_parts_that_would_show_are_no_strays() {
    let floor = "v -50 -1 -50\nv 50 -1 -50\nv 50 -1 50\nv -50 -1 50\nf -1 -2 -3 -4\n".to_owned();
    let pin = "v -1 0 0\nv 1 0 0\nv 0 0 1\nv 0 -33 0\nf -1 -2 -3\nf -1 -3 -4\nf -1 -4 -2\n".to_owned();
    let string = "v 0 -1 0\nv 0 -40 0\nl -1 -2\n".to_owned();
    for other in [floor, pin, string, speck([20.0, 0.0, 0.0])] {
        let model = parse(ball_text() + &other).unwrap();
        assert!(!has_strays(&model), "{other}");
        let strayed = parse(ball_text() + &other + &speck([1e5, 0.0, 0.0])).unwrap();
        assert_eq!(strayed.bulk(), model.bounds(), "{other}");
    }
    let crowd: String = (0..100).map(|k| speck([900.0, f64::from(k), 0.0])).collect();
    assert!(!has_strays(&parse(ball_text() + &crowd).unwrap()));
    for asset in ["assets/lighthouse.obj", "assets/gears.obj", "assets/hall.obj"] {
        assert!(!has_strays(&Scene::open(project(asset)).unwrap()), "{asset}");
    }
}

#[test]
fn a_placed_camera_cuts_neither_the_bulk_nor_the_strays() {
    let scene = parse(ball_text() + "v 0 0 -1e9\np -1\n").unwrap();
    let aimed = Camera::builder(8, 8).orbit(0.0, 0.0).target([0.0, 0.0, -1e9]).build(&scene).unwrap();
    assert!(aimed.frustum().far > 1e9);
    let frustum = Camera::builder(8, 8).eye([0.0, 0.0, 5.0]).build(&scene).unwrap().frustum();
    assert!(frustum.near < 5.0 - 1.02 && frustum.far > 1e9, "{frustum:?}");
}

#[test]
fn a_surveyed_site_with_a_stray_at_zero_keeps_its_precision() {
    let site = DVec3::new(500_000.0, 100.0, 4_000_000.0);
    let (positions, triangles) = ball(12);
    let moved = positions.iter().map(|&position| site + frusta::glam::Vec3::from(position).as_dvec3());
    let vertices: String = moved.map(|DVec3 { x, y, z }| format!("v {x} {y} {z}\n")).collect();
    let text = vertices + &obj_text(&[], &triangles);
    let [clean, strayed] = [parse(&text), parse(text.clone() + &speck([0.0; 3]))].map(Result::unwrap);
    assert!(framed(&strayed) == framed(&clean));
}

#[test]
fn the_program_says_when_it_frames_the_bulk() {
    let folder = Folder::with(&[("m.obj", &(ball_text() + &speck([400.0, 0.0, 0.0])))]);
    let ran = folder.run("m.obj --size 32x32 -o m.png --strict");
    assert!(ran.status == 0 && ran.errors.starts_with("note: m.obj: a few far strays"), "{}", ran.errors);
    folder.ok("m.obj --size 32x32 -o m.png --eye 0,0,5");
}
