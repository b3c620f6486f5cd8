//! No run loses a file, or what a file's owner has set on it.

use frusta::Loader;

use crate::support::*;

#[test]
#[cfg(unix)]
fn a_replaced_file_keeps_its_permissions() {
    use std::os::unix::fs::PermissionsExt;

    let folder = Folder::with(&[("m.obj", TRIANGLE)]);
    for mode in [0o600, 0o664, 0o444] {
        let name = format!("{mode:o}.png");
        folder.write(&name, "old");
        std::fs::set_permissions(folder.path(&name), PermissionsExt::from_mode(mode)).unwrap();
        folder.ok(&format!("m.obj --size 8x8 -o {name}"));
        assert_eq!(folder.picture(&name).width(), 8);
        assert_eq!(folder.path(&name).metadata().unwrap().permissions().mode() & 0o777, mode);
    }
}

const REFUSAL: &str = "is one of the inputs";

/// Models that each name t.png, drawn or not.
fn namers() -> Vec<Vec<(&'static str, String)>> {
    let obj = |library: &str| vec![("z.obj", SQUARE.to_owned()), ("m.mtl", library.to_owned())];
    let ply = "ply\nformat ascii 1.0\ncomment TextureFile t.png\nelement vertex 1\nproperty float x\n\
               property float y\nproperty float z\nend_header\n0 0 0\n";
    let gltf = r#"{"asset": {"version": "2.0"}, "images": [{"uri": "t.png"}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 0}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 1, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": 12}], "buffers": [{"uri": "z.bin", "byteLength": 12}]}"#;
    vec![
        obj("newmtl a\nmap_Kd t.png"),
        obj("newmtl a\nnewmtl unused\nmap_Kd -s 2 2 C:\\art\\T.PNG"),
        obj("newmtl a\ndisp t.png"),
        vec![("z.ply", ply.to_owned())],
        vec![("z.gltf", gltf.to_owned()), ("z.bin", "\0".repeat(12))],
    ]
}

#[test]
fn no_output_replaces_a_file_that_any_model_names() {
    let texture = quadrants().to_png().unwrap();
    for files in namers() {
        let model = files[0].0;
        let suite =
            format!("version = 1\nreferences = '.'\n[[case]]\nmodel = 't.obj'\n[[case]]\nmodel = '{model}'");
        let folder = Folder::with(&[("t.obj", TRIANGLE), ("frusta.toml", &suite)]);
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder.write("t.png", &texture);
        assert_eq!(Loader::new().sources_of(folder.path(model)), folder.scene(model).sources());

        folder.fails(&format!("{model} -o t.png"), REFUSAL);
        folder.fails(". --size 8x8 -o new/../{name}.png", REFUSAL);
        folder.fails(". --size 8x8 -o {name}.png --shard 0/2", REFUSAL);
        folder.fails(". --size 8x8 -o {name}.png", REFUSAL);
        assert_eq!(folder.picture("z.png").width(), 8, "the other models go on");
        folder.fails("check --update --filter t", REFUSAL);
        assert!(folder.read("t.png") == texture, "{files:?}");
    }
}

#[test]
fn no_output_replaces_a_photograph() {
    let nerf = r#"{"w": 16, "h": 16, "fl_x": 16, "frames": [{"file_path": "images/a", "mask_path": "masks/a.png",
        "transform_matrix": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 4], [0, 0, 0, 1]]}]}"#;
    let folder = Folder::with(&[
        ("m.obj", TRIANGLE),
        ("t.json", nerf),
        ("sparse/0/cameras.txt", "1 PINHOLE 16 16 16 16 8 8\n"),
        ("sparse/0/images.txt", "1 0 1 0 0 0 0 4 1 a.png\n\n"),
        ("images/a.png", "photograph"),
        ("masks/a.png", "mask"),
    ]);
    folder.fails("m.obj --cameras t.json -o images/{camera}.png", REFUSAL);
    folder.fails("m.obj --cameras t.json --mask masks/{camera}.png", REFUSAL);
    folder.fails("m.obj --cameras t.json --save-cameras t.json", REFUSAL);
    folder.fails("m.obj --cameras sparse/0 -o images/{camera}.png", REFUSAL);
    folder.fails("m.obj --cameras sparse/0 --save-cameras sparse/0/images.txt", REFUSAL);
    assert_eq!(folder.read("images/a.png"), b"photograph");
    for _ in 0..2 {
        folder.ok("m.obj --cameras sparse/0 -o renders/{camera}.png");
    }
    folder.ok("m.obj --cameras t.json -o images/{camera}.png --depth d/{camera}.npy --skip-existing");
    folder.write("images/a.webp", "another");
    folder.fails("m.obj --cameras t.json -o images/{camera}.webp", REFUSAL);
}

#[test]
fn photographs_are_found_wherever_a_colmap_project_keeps_them() {
    for (name, places) in
        [("a.png", &["images", "images_2", "input"][..]), ("a.png", &["."]), ("shots/a.png", &["shots"])]
    {
        let folder = Folder::with(&[
            ("m.obj", TRIANGLE),
            ("sparse/0/cameras.txt", "1 PINHOLE 16 16 16 16 8 8\n"),
            ("sparse/0/images.txt", &format!("1 0 1 0 0 0 0 4 1 {name}\n\n")),
        ]);
        places.iter().for_each(|place| folder.write(&format!("{place}/a.png"), "photograph"));
        for place in places {
            folder.fails(&format!("m.obj --cameras . -o {place}/{{camera}}.png"), REFUSAL);
        }
    }
}

#[test]
fn no_report_replaces_a_reference() {
    let suite = "version = 1\n[[case]]\nmodel = 'm.obj'\nsize = 8";
    let folder = Folder::with(&[("m.obj", TRIANGLE), ("frusta.toml", suite)]);
    folder.ok("check --update");
    folder.fails("check --junit references/m.png", REFUSAL);
}
