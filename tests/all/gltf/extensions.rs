//! Which extensions get a warning, a note, a refusal or no word.

use serde_json::{Value, json};

use super::{Gltf, RED, assert_is_sample, sample};
use crate::support::*;

fn with_material_extensions(extensions: Value) -> Gltf {
    let mut gltf = sample();
    gltf.json["materials"][0]["extensions"] = extensions;
    gltf
}

#[test]
fn a_material_extension_that_is_not_applied_is_warned_of_only_at_a_value_that_has_an_effect() {
    let name = "KHR_materials_diffuse_transmission";
    let active = json!({"diffuseTransmissionFactor": 0.2});
    for required in [json!([]), json!([name])] {
        let file = |value: &Value| {
            with_material_extensions(json!({name: value})).with("extensionsRequired", required.clone())
        };
        assert_is_sample(file(&json!({})).glb());
        assert!(file(&active).warning().contains(name));
        assert_eq!(probe(&file(&active).scene(), -0.5, 0.5), RED);
    }
    assert_is_sample(with_material_extensions(json!({name: active, "KHR_materials_unlit": {}})).glb());
}

#[test]
fn a_layer_changes_the_studio_picture_only_at_a_value_that_has_an_effect() {
    let lit = |extensions: Value| {
        let mut gltf = with_material_extensions(extensions);
        gltf.json["materials"][0]["pbrMetallicRoughness"]["metallicFactor"] = json!(0);
        gltf.json["materials"][0]["pbrMetallicRoughness"]["roughnessFactor"] = json!(0.3);
        let scene = gltf.scene();
        assert_eq!((scene.warnings().len(), probe(&scene, -0.5, 0.5)), (0, RED));
        framed(&scene)
    };
    let plain = lit(json!({}));
    for (name, idle, active) in [
        ("anisotropy", json!({"anisotropyRotation": 1}), json!({"anisotropyStrength": 0.5})),
        ("clearcoat", json!({"clearcoatTexture": {"index": 0}}), json!({"clearcoatFactor": 1})),
        ("ior", json!({"ior": 1.5}), json!({"ior": 2.4})),
        ("iridescence", json!({"iridescenceFactor": 0}), json!({"iridescenceFactor": 1})),
        ("sheen", json!({"sheenColorFactor": [0, 0, 0]}), json!({"sheenColorFactor": [0, 0, 1]})),
        (
            "specular",
            json!({"specularColorFactor": [1, 1, 1]}),
            json!({"specularColorTexture": {"index": 0}}),
        ),
        ("specular", json!({"specularFactor": 1}), json!({"specularFactor": 0})),
        ("transmission", json!({"transmissionFactor": 0.0}), json!({"transmissionFactor": 1})),
    ] {
        let name = &format!("KHR_materials_{name}");
        assert_eq!(lit(json!({name: idle})), plain, "{name}");
        assert_ne!(lit(json!({name: active})), plain, "{name}");
    }
}

#[test]
fn dispersion_matters_only_where_light_gets_in() {
    let mut extensions = json!({"KHR_materials_volume": {"thicknessFactor": 1}, "KHR_materials_dispersion": {"dispersion": 1}});
    assert_is_sample(with_material_extensions(extensions.clone()).glb());
    extensions["KHR_materials_transmission"] = json!({"transmissionFactor": 1});
    assert!(with_material_extensions(extensions).warning().contains("KHR_materials_dispersion"));
}

#[test]
fn there_is_one_warning_however_much_is_drawn_and_none_if_nothing_is() {
    let leaf =
        json!({"extensions": {"KHR_materials_diffuse_transmission": {"diffuseTransmissionFactor": 1}}});
    let mut gltf = sample();
    for _ in 0..3 {
        let material = gltf.push("materials", leaf.clone());
        gltf.single(json!({"attributes": {"POSITION": 0}, "material": material}));
    }
    assert!(gltf.warning().contains("KHR_materials_diffuse_transmission"));
    assert_is_sample(gltf.with("scenes", json!([{"nodes": [0]}])).glb());
}

#[test]
fn extensions_that_hide_nodes_are_warned_of() {
    let below = |extensions: Value| {
        sample().with("nodes", json!([{"children": [1], "extensions": extensions}, {"mesh": 0}]))
    };
    assert_is_sample(below(json!({"KHR_node_visibility": {"visible": true}})).glb());
    assert!(
        below(json!({"KHR_node_visibility": {"visible": false}})).warning().contains("KHR_node_visibility")
    );
}

#[test]
fn an_unknown_extension_is_judged_by_what_it_extends() {
    let unknown = json!({"ACME_toon": {}});
    let required = |gltf: Gltf| gltf.with("extensionsRequired", json!(["ACME_toon"]));
    let on_material = with_material_extensions(unknown.clone()).with("extensions", unknown.clone());
    assert_eq!(on_material.scene().notes(), [""; 0]);
    assert!(required(on_material).warning().contains("ACME_toon"));

    let on_node = sample().with("nodes", json!([{"mesh": 0, "extensions": unknown}]));
    assert_is_sample(on_node.glb());
    assert!(on_node.scene().notes()[0].contains("ACME_toon"));
    assert!(required(on_node).refusal().contains("requires the extension ACME_toon"));
}

#[test]
fn metadata_lights_and_variants_get_no_word() {
    let names = ["KHR_xmp_json_ld", "KHR_lights_punctual", "KHR_materials_variants", "KHR_animation_pointer"];
    let extensions: Value = names.into_iter().map(|name| (name, json!({}))).collect();
    let gltf = with_material_extensions(extensions.clone()).with("extensions", extensions);
    let scene = gltf.with("extensionsRequired", json!(names)).scene();
    assert_eq!([scene.warnings(), scene.notes()], [[""; 0]; 2]);
}
