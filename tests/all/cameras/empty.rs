//! The note on a picture that shows nothing.

use serde_json::json;

use crate::support::*;

#[test]
fn an_empty_picture_gets_a_note_with_its_cause() {
    let folder = Folder::with(&[("m.obj", TRIANGLE)]);
    for (camera, cause) in [
        ("--eye 0,0,5 --target 0,0,9", "is behind the camera"),
        ("--eye 9,0,5 --target 9,0,0", "is out of view"),
        ("--eye 0,9,5 --target 0,9,0 --ortho", "is out of view"),
        ("--eye 0,0,5 --near 6", "is nearer than the near plane"),
        ("--eye 0,0,5 --far 4", "is beyond the far plane"),
        ("--eye 0,0,5 --cull front", "may be"),
        ("--eye 0.9,0.9,5 --target 0.9,0.9,0 --fov 1", "may be out of view"),
    ] {
        for output in ["-o m.png", "-o m.png --background transparent", "-o m.gif", "--depth m.npy"] {
            let ran = folder.run(&format!("m.obj --size 32x24 --strict {camera} {output}"));
            let note = format!("note: m.obj: the picture is empty: the model {cause}");
            assert!(ran.status == 0 && ran.errors.starts_with(&note), "{camera} {output}: {}", ran.errors);
        }
    }
    // The triangle fills this picture with one colour.
    folder.ok("m.obj --size 32x24 --eye 0.2,0.2,5 --target 0.2,0.2,0 --fov 1 --shading unlit -o m.png");
    // Seen edge on, it is in no map, but its wireframe shows.
    folder.ok("m.obj --size 32x24 --view top --ortho --shading wireframe -o m.png --depth m.npy");
}

#[test]
fn many_empty_frames_get_one_note() {
    let at = |z: f64| json!({"transform_matrix": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, z], [0, 0, 0, 1]]});
    let cameras = json!({
        "w": 32, "h": 24, "fl_x": 30,
        "applied_transform": [[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0]],
        "frames": [at(4.0), at(-4.0), at(-5.0)],
    });
    let suite = "version = 1\n[[case]]\nmodel = 'm.obj'\ncameras = 't.json'";
    let folder =
        Folder::with(&[("m.obj", TRIANGLE), ("t.json", &cameras.to_string()), ("frusta.toml", suite)]);
    for command in ["m.obj --cameras t.json -o {frame}.png", "check --update"] {
        let errors = folder.run(command).errors;
        assert_eq!(errors.lines().count(), 1, "{errors}");
        assert!(
            errors.contains("2 of 3 frames are empty, and the first is frame 1: the model is behind"),
            "{errors}"
        );
        assert!(errors.contains("add --undo-applied-transform"), "{errors}");
    }
}
