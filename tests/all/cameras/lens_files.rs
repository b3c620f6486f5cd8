//! Lenses in flags and in camera files.

use frusta::{Camera, CameraBuilder, CameraFile, Distortion};
use serde_json::{Value, json};

use super::files::{UNIT_SQUARE, colmap, nerf};
use crate::support::*;

const CAMERA: &str = "--size 64x48 --intrinsics 40,41,31.5,23.5 --pose 1,0,0,0,0,-1,0,0,0,0,-1,1.5";

/// The first camera's `distortion` and `fisheye`, and what was said.
fn saved_lens(folder: &Folder, flags: &str) -> (Value, String) {
    let ran = folder.run(&format!("m.obj --save-cameras saved.json {flags}"));
    assert_eq!(ran.status, 0, "{}", ran.errors);
    let camera = &folder.json("saved.json")["cameras"][0];
    (json!([camera["distortion"], camera["fisheye"]]), ran.errors)
}

#[test]
fn each_colmap_lens_is_applied_under_the_flag_and_named_without_it() {
    for (camera, wanted) in [
        ("SIMPLE_RADIAL 64 48 40 32 24 0.1", json!([[0.1, 0.0, 0.0, 0.0], null])),
        ("RADIAL 64 48 40 32 24 0.1 0.2", json!([[0.1, 0.2, 0.0, 0.0], null])),
        ("OPENCV 64 48 40 40 32 24 0.1 0.2 0.03 0.04", json!([[0.1, 0.2, 0.03, 0.04], null])),
        (
            "FULL_OPENCV 64 48 40 40 32 24 .1 .2 .3 .4 .5 .6 .7 .8",
            json!([[0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8], null]),
        ),
        ("SIMPLE_FISHEYE 64 48 40 32 24", json!([null, [0.0, 0.0, 0.0, 0.0]])),
        ("FISHEYE 64 48 40 40 32 24", json!([null, [0.0, 0.0, 0.0, 0.0]])),
        ("SIMPLE_RADIAL_FISHEYE 64 48 40 32 24 0.1", json!([null, [0.1, 0.0, 0.0, 0.0]])),
        ("RADIAL_FISHEYE 64 48 40 32 24 0.1 0.2", json!([null, [0.1, 0.2, 0.0, 0.0]])),
        ("OPENCV_FISHEYE 64 48 40 40 32 24 .1 .2 .3 .4", json!([null, [0.1, 0.2, 0.3, 0.4]])),
        (
            "THIN_PRISM_FISHEYE 64 48 40 40 32 24 .1 .2 .3 .4 .5 .6 .7 .8",
            json!([null, [0.1, 0.2, 0.5, 0.6, 0.3, 0.4, 0.7, 0.8]]),
        ),
    ] {
        let folder = colmap(camera, &["a.png"]);
        assert_eq!(saved_lens(&folder, "--cameras sparse --lenses"), (wanted, String::new()));
        let (lens, said) = saved_lens(&folder, "--cameras sparse");
        assert!(lens == json!([null, null]) && said.contains("--lenses"), "{said}");
        assert!(said.contains(camera.split(' ').next().unwrap()), "{said}");
    }
}

#[test]
fn nerfstudio_and_instant_ngp_lenses_are_applied() {
    for (file, frame, wanted) in [
        (
            json!({"k1": 0.1, "k2": 0.2, "p1": 0.03}),
            json!({"k2": 0, "k3": 0.5}),
            json!([[0.1, 0.0, 0.03, 0.0, 0.5], null]),
        ),
        (
            json!({"distortion_params": [0.1, 0.2, 0, 0, 0.03, 0.04]}),
            json!({}),
            json!([[0.1, 0.2, 0.03, 0.04], null]),
        ),
        (
            json!({"camera_model": "OPENCV_FISHEYE"}),
            json!({"k1": 0.1, "k4": 0.4}),
            json!([null, [0.1, 0.0, 0.0, 0.4]]),
        ),
        (json!({"is_fisheye": true, "k3": 0.3}), json!({}), json!([null, [0.0, 0.0, 0.3, 0.0]])),
        (json!({"camera_model": "OPENCV", "k1": 0}), json!({}), json!([null, null])),
    ] {
        assert_eq!(saved_lens(&nerf(file, frame), "--cameras c.json --lenses"), (wanted, String::new()));
    }
}

#[test]
fn a_lens_that_is_left_out_is_a_pinhole_with_a_warning_that_names_it() {
    for (folder, cameras, word) in [
        (colmap("FOV 64 48 40 40 32 24 0.9", &["a.png"]), "sparse", "FOV"),
        (nerf(json!({"camera_model": "FISHEYE624", "k1": 0.1}), json!({})), "c.json", "FISHEYE624"),
        (nerf(json!({"k1": 0.1, "k4": 0.1}), json!({})), "c.json", "k4"),
        (nerf(json!({"k1": "0.1"}), json!({})), "c.json", "k1"),
    ] {
        let (lens, said) = saved_lens(&folder, &format!("--cameras {cameras} --lenses"));
        assert!(lens == json!([null, null]) && said.contains(word) && said.contains("pinhole"), "{said}");
        folder.fails(&format!("m.obj --cameras {cameras} --lenses --strict -o o.png"), word);
    }
}

#[test]
fn a_saved_lens_reads_back_to_the_same_pixels_and_a_pinhole_is_still_version_1() {
    let folder = Folder::with(&[("m.obj", UNIT_SQUARE)]);
    let mut pictures = Vec::new();
    for (lens, version) in
        [("--distortion 0,0,0,0", 1), ("--distortion -0.2,0.1,0.01,0", 2), ("--fisheye 0.1,0,0,0", 2)]
    {
        folder.ok(&format!("m.obj {CAMERA} {lens} --zoom 0.8 -o a.png --save-cameras c.json"));
        folder.ok("m.obj --cameras c.json -o b.png");
        assert_eq!(folder.json("c.json")["version"], version);
        assert!(
            folder.picture("a.png") == folder.picture("b.png")
                && !pictures.contains(&folder.picture("a.png"))
        );
        pictures.push(folder.picture("a.png"));
    }

    let scene = folder.scene("m.obj");
    let builder = Camera::builder(64, 48).skew(3.0).distortion(Distortion::fisheye(&[0.1; 8]).unwrap());
    let camera = CameraBuilder::from_bytes(&builder.to_bytes().unwrap()).unwrap().build(&scene).unwrap();
    assert_eq!(camera, builder.build(&scene).unwrap());
    CameraFile::save(folder.path("c.json"), [("a", &camera)]).unwrap();
    assert_eq!(
        CameraFile::open(folder.path("c.json")).unwrap().cameras()[0].builder().build(&scene).unwrap(),
        camera
    );
}

#[test]
fn scale_and_zoom_magnify_the_picture_that_the_lens_makes() {
    let folder = colmap("OPENCV 64 48 90 91 30 25 -0.9 0.5 0.01 0.02", &["a.png"]);
    let weights = |flags: &str| {
        folder.ok(&format!("m.obj --cameras sparse --lenses --barycentrics b.npy {flags}"));
        folder.npy::<[f32; 3]>("b.npy")
    };
    let (plain, scaled, zoomed) = (weights(""), weights("--camera-scale 3"), weights("--zoom 3"));
    let is_same = |a: [f32; 3], b: [f32; 3]| (0..3).all(|k| (a[k] - b[k]).abs() < 1e-5);
    assert!(plain.iter().filter(|weights| **weights != [0.0; 3]).count() > 300);
    for (x, y) in (0..64).flat_map(|x| (0..48).map(move |y| (x, y))) {
        assert!(is_same(plain[y * 64 + x], scaled[(3 * y + 1) * 192 + 3 * x + 1]));
        assert!(is_same(zoomed[y * 64 + x], scaled[(y + 48) * 192 + x + 64]));
    }
}

#[test]
fn each_fault_in_a_lens_is_named() {
    let folder = Folder::with(&[("m.obj", UNIT_SQUARE)]);
    for (flags, cause) in [
        ("--distortion 0.1,0,0,0", "--intrinsics"),
        ("--fov 50 --fisheye 0,0,0,0", "--fov"),
        ("--intrinsics 9,9,4,4 --distortion 0.1,0,0", "4, 5 or 8 numbers"),
        ("--intrinsics 9,9,4,4 --distortion 0,0,0,0,0,0,0,0,1,0,0,0", "thin prism"),
        ("--intrinsics 9,9,4,4 --fisheye 1e99,0,0,0", "finite"),
        ("--intrinsics 9,9,4,4 --fisheye 0,0,0,0 --distortion 0,0,0,0", "--distortion"),
    ] {
        folder.fails(&format!("m.obj -o o.png {flags}"), cause);
    }
    assert!(
        folder.run("m.obj -o o.png --size 16 --lenses").errors.starts_with("note: --lenses has no effect")
    );

    folder.ok(&format!("m.obj {CAMERA} --fisheye 0,0,0,0 --save-cameras c.json"));
    for (key, value, cause) in [
        ("fisheye", json!([1, 2]), "camera 0: a fisheye needs 4"),
        ("distortion", json!([1, 0, 0, 0]), "both"),
        ("orthographic", json!(true), "no lens distortion"),
    ] {
        let mut file = folder.json("c.json");
        file["cameras"][0][key] = value;
        folder.write("bad.json", file.to_string());
        folder.fails("m.obj --cameras bad.json -o o.png", cause);
    }
}

/// The files in tests/stored/lenses are as version 2 wrote them, and are never edited.
#[test]
fn a_stored_file_of_version_2_keeps_opening() {
    let folder = Folder::new();
    folder.copy_in("tests/stored");
    folder.copy_in("tests/stored/lenses");
    folder.copy_in("tests/stored/lenses/references");
    assert!(folder.ok("check tests/stored/lenses").starts_with("2 passed"));
}
