//! `KHR_materials_variants`.

use frusta::{Input, Loader, Scene};
use serde_json::{Value, json};

use super::{BLUE, GREEN, Gltf, RED};
use crate::support::*;

fn paint(color: [u8; 3]) -> Value {
    json!({"pbrMetallicRoughness": {"baseColorFactor": [color[0], color[1], color[2], 1]}})
}

fn mappings(gltf: &mut Gltf) -> &mut Value {
    &mut gltf.json["meshes"][0]["primitives"][0]["extensions"]["KHR_materials_variants"]["mappings"]
}

/// A red square, which is green in the first variant, blue in the second, and left alone by the third.
pub fn painted(names: [&str; 3]) -> Gltf {
    let mut gltf = Gltf::square(paint([1, 0, 0]));
    gltf.push("materials", paint([0, 1, 0]));
    gltf.push("materials", paint([0, 0, 1]));
    *mappings(&mut gltf) = json!([{"material": 2, "variants": [7, 1]}, {"material": 1, "variants": [0]}]);
    let variants = names.map(|name| json!({"name": name}));
    gltf.with("extensions", json!({"KHR_materials_variants": {"variants": variants}}))
}

fn load(files: &[&Gltf], variant: &str) -> frusta::Result<Scene> {
    let inputs = files.iter().map(|gltf| Input::stream(std::io::Cursor::new(gltf.glb()), "m.glb"));
    Loader::new().variant(variant).load(inputs)
}

#[test]
fn a_variant_is_chosen_by_name_and_else_by_number() {
    let gltf = painted(["grass", "0", "plain"]);
    let color = |variant: &str| probe(&load(&[&gltf], variant).unwrap(), 0.2, 0.1);
    assert_eq!(probe(&gltf.scene(), 0.2, 0.1), RED);
    assert_eq!(["grass", "0", "1", "plain", "2"].map(color), [GREEN, BLUE, BLUE, RED, RED]);
    assert_eq!(
        load(&[&gltf], "3").unwrap_err().to_string(),
        "m.glb: the model has no variant '3': it has 0 'grass', 1 '0', 2 'plain'"
    );
}

#[test]
fn in_a_scene_of_several_files_each_that_has_the_variant_shows_it() {
    let left = painted(["grass", "sea", "plain"]);
    let right = painted(["sea", "sky", ""]).with("nodes", json!([{"mesh": 0, "translation": [3, 0, 0]}]));
    let colors = |variant: &str| {
        let scene = load(&[&left, &right], variant).unwrap();
        [0.2, 3.2].map(|x| probe(&scene, x, 0.1))
    };
    assert_eq!(["sea", "sky", "0", "4"].map(colors), [[BLUE, GREEN], [RED, BLUE], [GREEN, RED], [RED, BLUE]]);
}

#[test]
fn only_the_shown_variants_faults_and_textures_count() {
    let mut gltf = painted(["grass", "sea", "plain"]);
    gltf.json["materials"][1] = json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}});
    gltf.json["materials"][1]["extensions"] = json!({"ACME_toon": {}});
    mappings(&mut gltf)[0]["material"] = 9.into();
    assert_eq!((gltf.scene().warnings().len(), gltf.scene().texture_count()), (0, 0));

    let grass = load(&[&gltf], "grass").unwrap();
    assert_eq!(probe(&grass, -0.5, -0.5), BLUE);
    assert!(grass.warnings()[0].contains("ACME_toon"));
    let sea = load(&[&gltf], "sea").unwrap();
    assert_eq!(probe(&sea, 0.2, 0.1), RED);
    assert!(sea.warnings()[0].contains("mappings[0].material names materials[9]"));
}

#[test]
fn batches_and_suites_take_a_variant() {
    let suite = "version = 1\n[[case]]\nmodel = 'in/a.glb'\nvariant = 1\nsize = 9\nshading = 'unlit'";
    let folder = Folder::with(&[("in/b.obj", TRIANGLE), ("frusta.toml", suite)]);
    folder.write("in/a.glb", painted(["grass", "sea", "plain"]).glb());
    let command = "in -o out/{name}.png --size 9 --shading unlit --variant sea";
    folder.fails(command, "b.obj: the model has no variant 'sea': it has none");
    assert_eq!(folder.list("out"), ["a.png"]);
    assert_eq!(folder.picture("out/a.png").pixel(4, 4), BLUE);
    assert_eq!(folder.run("check --update").status, 0);
    assert!(folder.picture("references/a.png") == folder.picture("out/a.png"));
}
