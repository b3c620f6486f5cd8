//! Camera files as other tools write them. Each looks at a unit square from 4 units away.

use serde_json::{Value, json};

use crate::support::*;

pub const UNIT_SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n";
const STEP_BACK: [[i32; 4]; 4] = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 4], [0, 0, 0, 1]];
/// The same in COLMAP's terms, and its camera's id.
const COLMAP_POSE: &str = "0 1 0 0 0 0 4 1";
/// fx, fy, cx and cy in OpenCV's convention.
const PLAIN_K: [f64; 4] = [40.0, 40.0, 31.5, 23.5];

fn merged(mut base: Value, changes: Value) -> Value {
    base.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    base
}

/// The square, and a NeRF file c.json of one frame with these changes.
pub fn nerf(file: Value, frame: Value) -> Folder {
    let frame = merged(json!({"file_path": "images/a.png", "transform_matrix": STEP_BACK}), frame);
    let file = merged(json!({"w": 64, "h": 48, "fl_x": 40, "fl_y": 40, "frames": [frame]}), file);
    Folder::with(&[("m.obj", UNIT_SQUARE), ("c.json", &file.to_string())])
}

fn own(changes: Value) -> Folder {
    let pose = [[1, 0, 0, 0], [0, -1, 0, 0], [0, 0, -1, 4]];
    let camera =
        json!({"width": 64, "height": 48, "pose": pose, "K": [[40, 0, 31.5], [0, 40, 23.5], [0, 0, 1]]});
    let file = json!({"version": 1, "cameras": [merged(camera, changes)]});
    Folder::with(&[("m.obj", UNIT_SQUARE), ("c.json", &file.to_string())])
}

/// The square, and a COLMAP model in sparse/0 whose images have no lines of points.
pub fn colmap(camera: &str, names: &[&str]) -> Folder {
    let images: Vec<String> =
        (1..).zip(names).map(|(id, name)| format!("{id} {COLMAP_POSE} {name}")).collect();
    Folder::with(&[
        ("m.obj", UNIT_SQUARE),
        ("sparse/0/cameras.txt", &format!("1 {camera}\n")),
        ("sparse/0/images.txt", &images.join("\n")),
    ])
}

/// Asserts that the first camera has this K and stands at (0, 0, 4), and returns what was said.
#[track_caller]
fn assert_camera(folder: &Folder, flags: &str, k: [f64; 4]) -> String {
    let ran = folder.run(&format!("m.obj --save-cameras saved.json --cameras {flags}"));
    assert_eq!(ran.status, 0, "{}", ran.errors);
    let camera = &folder.json("saved.json")["cameras"][0];
    let near = |found: &Value, wanted: f64| (found.as_f64().unwrap() - wanted).abs() < 1e-9;
    let places = [[0, 0], [1, 1], [0, 2], [1, 2]];
    assert!(
        places.iter().zip(k).all(|(&[row, column], wanted)| near(&camera["K"][row][column], wanted)),
        "{camera}"
    );
    let pose = [1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 4.0];
    assert!((0..12).all(|at| near(&camera["pose"][at / 4][at % 4], pose[at])), "{camera}");
    ran.errors
}

#[test]
fn every_colmap_model_is_known_by_name_and_by_id_and_only_pinholes_pass_in_silence() {
    // The name, the focal lengths, the number of coefficients, and whether zeros make a pinhole.
    let models = [
        ("SIMPLE_PINHOLE", 1, 0, true),
        ("PINHOLE", 2, 0, true),
        ("SIMPLE_RADIAL", 1, 1, true),
        ("RADIAL", 1, 2, true),
        ("OPENCV", 2, 4, true),
        ("OPENCV_FISHEYE", 2, 4, false),
        ("FULL_OPENCV", 2, 8, true),
        ("FOV", 2, 1, true),
        ("SIMPLE_RADIAL_FISHEYE", 1, 1, false),
        ("RADIAL_FISHEYE", 1, 2, false),
        ("THIN_PRISM_FISHEYE", 2, 8, false),
        ("RAD_TAN_THIN_PRISM_FISHEYE", 2, 12, false),
        ("SIMPLE_DIVISION", 1, 1, true),
        ("DIVISION", 2, 1, true),
        ("SIMPLE_FISHEYE", 1, 0, false),
        ("FISHEYE", 2, 0, false),
        ("EUCM", 2, 2, true),
    ];
    for (id, (name, focal_count, coefficient_count, is_perspective)) in (0_u32..).zip(models) {
        for coefficient in [0.0, 0.25] {
            let parameters =
                [&[40.0, 50.0][..focal_count], &[30.0, 20.0], &vec![coefficient; coefficient_count]].concat();
            let words: Vec<String> = parameters.iter().map(f64::to_string).collect();
            let folder = colmap(&format!("{name} 64 48 {}", words.join(" ")), &["a.jpg"]);
            let one = 1_u64.to_le_bytes();
            let size = [64_u64, 48].map(u64::to_le_bytes).concat();
            let pose: &[u8] = bytemuck::cast_slice(&[0.0_f64, 1.0, 0.0, 0.0, 0.0, 0.0, 4.0]);
            folder.write(
                "binary/cameras.bin",
                [&one, &one[..4], &id.to_le_bytes(), &size, bytemuck::cast_slice(&parameters)].concat(),
            );
            folder
                .write("binary/images.bin", [&one, &one[..4], pose, &one[..4], b"a.jpg\0", &[0; 8]].concat());
            let is_pinhole = is_perspective && (coefficient == 0.0 || coefficient_count == 0);
            for model in ["sparse", "binary"] {
                let said = assert_camera(&folder, model, [40.0, parameters[focal_count - 1], 29.5, 19.5]);
                assert!(if is_pinhole { said.is_empty() } else { said.contains(name) }, "{name}: {said}");
            }
        }
    }
    let focal = 32.0 / std::f64::consts::PI;
    let panorama = colmap("EQUIRECTANGULAR 64 32 64 32", &["a.jpg"]);
    assert!(assert_camera(&panorama, "sparse", [focal, focal, 31.5, 15.5]).contains("EQUIRECTANGULAR"));
    let unified = colmap("EUCM 64 48 40 40 32 24 0 1", &["a.jpg"]);
    assert_eq!(assert_camera(&unified, "sparse", PLAIN_K), "");
}

#[test]
fn names_keep_their_folders_only_where_they_would_collide_and_never_climb() {
    for (names, wanted) in [
        (&["left/1.jpg", "right/2.jpg", "3"][..], &["1", "2", "3"][..]),
        (&["left/1.jpg", "right\\1.jpg", "2.jpg"], &["left/1", "right/1", "2"]),
        (&["../../up/1.jpg", "/root/1.jpg", "C:\\x\\..\\1.jpg"], &["up/1", "root/1", "C/x/1"]),
        (&["a.jpg", "a.png", ".."], &["a-0000", "a-0001", "0002"]),
    ] {
        let folder = colmap("PINHOLE 64 48 40 40 32 24", names);
        folder.ok("m.obj --cameras sparse --depth out/{camera}.npy --save-cameras saved.json");
        folder.ok("m.obj --cameras saved.json --depth again/{camera}.npy");
        for name in wanted {
            assert!(folder.read(&format!("out/{name}.npy")) == folder.read(&format!("again/{name}.npy")));
        }
    }
}

#[test]
fn a_frames_own_lens_beats_the_files() {
    let across = 2.0 * 0.8_f64.atan();
    let down = 2.0 * 0.6_f64.atan();
    for frame in [
        json!({"camera_angle_x": across}),
        json!({"camera_angle_y": down}),
        json!({"x_fov": across.to_degrees()}),
        json!({"x_fov": across.to_degrees(), "y_fov": down.to_degrees()}),
        json!({"fl_x": 40}),
    ] {
        assert_eq!(assert_camera(&nerf(json!({"fl_x": 90, "fl_y": 90}), frame), "c.json", PLAIN_K), "");
    }
    let degrees = json!({"fl_x": null, "fl_y": null, "x_fov": across.to_degrees(), "k1": 0.1});
    assert_eq!(assert_camera(&nerf(degrees, json!({"k1": 0})), "c.json", PLAIN_K), "");
}

#[test]
fn a_camera_path_has_a_vertical_field_of_view() {
    let camera = json!({"camera_to_world": STEP_BACK.as_flattened(), "fov": (2.0 * 0.6_f64.atan()).to_degrees(), "aspect": 2});
    for kind in ["perspective", "fisheye"] {
        let file =
            json!({"camera_type": kind, "render_width": 64.0, "render_height": 48, "camera_path": [camera]});
        let folder = Folder::with(&[("m.obj", UNIT_SQUARE), ("c.json", &file.to_string())]);
        assert_eq!(assert_camera(&folder, "c.json", PLAIN_K).contains("fisheye"), kind == "fisheye");
    }
}

#[test]
fn scaling_keeps_the_view_and_an_idle_flag_gets_a_note() {
    for folder in [nerf(json!({}), json!({})), own(json!({}))] {
        assert_camera(&folder, "c.json --camera-scale 2", [80.0, 80.0, 63.5, 47.5]);
        // 64 by 48 become 19 by 14.
        assert_camera(
            &folder,
            "c.json --camera-scale 0.3",
            [40.0 * 19.0 / 64.0, 40.0 * 14.0 / 48.0, 9.0, 6.5],
        );
        folder.write("whole.json", folder.read("saved.json"));
        assert_camera(
            &folder,
            "whole.json --camera-scale 2",
            [80.0 * 19.0 / 64.0, 80.0 * 14.0 / 48.0, 18.5, 13.5],
        );
        assert!(
            assert_camera(&folder, "c.json --size 9x9 --strict", PLAIN_K)
                .starts_with("note: --size has no effect")
        );
        assert!(assert_camera(&folder, "c.json --undo-applied-transform", PLAIN_K).contains("has no effect"));
        assert!(folder.run("m.obj --camera-scale 2 --size 8 -o o.png").errors.contains("without --cameras"));
        folder.fails("m.obj --cameras c.json --camera-scale 1000 -o o.png", "64000x48000");
    }
    assert_eq!(
        assert_camera(&nerf(json!({"w": null, "h": null}), json!({})), "c.json --size 64x48", PLAIN_K),
        ""
    );
}

#[test]
fn a_uniform_scale_is_taken_out_of_a_rotation_with_a_warning() {
    for folder in [
        nerf(json!({}), json!({"transform_matrix": [[100, 0, 0, 0], [0, 100, 0, 0], [0, 0, 100, 4]]})),
        own(json!({"pose": [[0.5, 0, 0, 0], [0, -0.5, 0, 0], [0, 0, -0.5, 2]]})),
    ] {
        assert!(
            assert_camera(&folder, "c.json", PLAIN_K)
                .starts_with("warning: c.json: a camera's rotation is also scaled")
        );
        folder.fails("m.obj --cameras c.json -o o.png --strict", "scaled");
    }
    let stretched = nerf(json!({}), json!({"transform_matrix": [[2, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 4]]}));
    stretched.fails("m.obj --cameras c.json -o o.png", "not a rotation");
}

#[test]
fn an_applied_transform_and_scale_can_be_undone() {
    let file = json!({"applied_transform": [[1, 0, 0, 1], [0, 0, 1, 0], [0, -1, 0, 0]], "applied_scale": 3});
    let folder = nerf(file, json!({"transform_matrix": [[1, 0, 0, 3], [0, 0, 1, 12], [0, -1, 0, 0]]}));
    assert_eq!(assert_camera(&folder, "c.json --undo-applied-transform", PLAIN_K), "");
}

#[test]
fn no_lens_passes_for_a_pinhole() {
    for (lens, word) in [
        (json!({"distortion_params": [0, 0, 0, 0, 0.1, 0]}), "distortion_params"),
        (json!({"k6": "0.1"}), "k6"),
        (json!({"latlong": true}), "latlong"),
        (json!({"is_fisheye": true}), "is_fisheye"),
        (json!({"ftheta_p0": 0, "ftheta_p1": 0.002}), "ftheta_p1"),
        (json!({"camera_model": "ORTHOPHOTO"}), "ORTHOPHOTO"),
        (json!({"camera_model": "VR180_L"}), "VR180_L"),
    ] {
        for folder in [nerf(lens.clone(), json!({})), nerf(json!({}), lens.clone()), own(lens)] {
            assert!(assert_camera(&folder, "c.json", PLAIN_K).contains(word), "{word}");
        }
    }
    let plain =
        json!({"camera_model": "OPENCV", "k1": 0.0, "is_fisheye": false, "distortion_params": [0, 0]});
    assert_eq!(assert_camera(&nerf(plain, json!({})), "c.json", PLAIN_K), "");
}

#[test]
fn each_fault_in_json_is_named() {
    let text = |json: &str| Folder::with(&[("m.obj", UNIT_SQUARE), ("c.json", json)]);
    for (folder, cause) in [
        (
            nerf(json!({"fl_x": "40"}), json!({})),
            r#"frame 0: fl_x holds the text "40", where it needs a number"#,
        ),
        (nerf(json!({}), json!({"cx": "32"})), r#"cx holds the text "32""#),
        (nerf(json!({"w": -64}), json!({})), "w holds -64"),
        (nerf(json!({}), json!({"camera_angle_x": 50})), "radians"),
        (nerf(json!({}), json!({"transform_matrix": [["1"]]})), r#"transform_matrix holds the text "1""#),
        (nerf(json!({}), json!({"transform_matrix": null})), "frame 0: it has no transform_matrix"),
        (nerf(json!({"frames": {}}), json!({})), "frames holds an object"),
        (own(json!({"K": [[40, 0, 0], [0, 40, 0], [31.5, 23.5, 1]]})), "camera 0: K is transposed"),
        (own(json!({"K": [[40, 0, 32], [0, 40, 24], [0, 0, 0]]})), "K is not a camera matrix"),
        (own(json!({"K": [40, 40, 32, 24]})), "K needs 9 numbers, not 4"),
        (own(json!({"width": 64.5})), "whole number"),
        (text("{\"frames\": [\n{},\n]}"), "c.json:3: the JSON is not valid at column 1: trailing comma"),
        (text("{\"fl_x\": NaN}"), "cannot hold NaN"),
        (text("{\n// lens\n}"), "c.json:2: the JSON is not valid at column 1: it cannot hold comments"),
        (text("{\"frames\": ["), "cut short"),
        (
            text(r#"{"version": "1", "cameras": []}"#),
            r#"version holds the text "1", where it needs a number"#,
        ),
        (text(r#"{"cameras": []}"#), "has no version"),
        (text(""), "the file is empty"),
    ] {
        folder.fails("m.obj --cameras c.json -o o.png", cause);
    }
}

#[test]
fn each_fault_in_a_colmap_model_is_named() {
    for (camera, images, cause) in [
        ("WIDE 64 48 40", "", "cameras.txt:1: 'WIDE' is not a COLMAP camera model"),
        ("PINHOLE 64 48 40 32 24", "", "PINHOLE has 4 parameters, not 3"),
        ("PINHOLE 64 48 40,5 40 32 24", "", "'40,5' is not a number"),
        ("PINHOLE 64 48 40 40 32 24", "1 0 0 0 0 0 0 4 1 a.jpg", "image 1 has no pose"),
        (
            "PINHOLE 64 48 40 40 32 24",
            "1 0 1 0 0 0 0 4 1 a.jpg\n2 0 1 0 0 b.jpg",
            "images.txt:2: a COLMAP image needs",
        ),
    ] {
        let folder = colmap(camera, &[]);
        folder.write("sparse/0/images.txt", images);
        folder.fails("m.obj --cameras sparse -o o.png", cause);
    }
    let folder = colmap("", &[]);
    folder.write("sparse/0/cameras.bin", [1_u32, 0, 7, 18].map(u32::to_le_bytes).concat());
    folder.fails("m.obj --cameras sparse -o o.png", "cameras.bin: camera 7 has model 18");
    folder.write("sparse/0/cameras.bin", [255; 8]);
    folder.fails("m.obj --cameras sparse -o o.png", "cameras.bin: the file is cut short");
}

#[test]
fn a_placeholder_for_the_files_lens_does_not_refuse_a_frames_own() {
    let text = r#"{"camera_angle_x": 0, "w": 64, "h": 48, "frames": [{"fl_x": 40,
        "transform_matrix": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 4], [0, 0, 0, 1]]}]}"#;
    let folder = Folder::with(&[("t.json", text)]);
    let file = frusta::CameraFile::open(folder.path("t.json")).unwrap();
    let lens = file.cameras()[0].builder().build(&parse(TRIANGLE).unwrap()).unwrap().intrinsics().unwrap();
    assert!((lens.fx - 40.0).abs() < 1e-9 && (lens.fy - 40.0).abs() < 1e-9, "{lens:?}");
}
