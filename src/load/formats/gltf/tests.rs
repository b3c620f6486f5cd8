//! What the reader hands to shading, which no public interface shows exactly.

use base64::Engine;
use glam::{Vec3, Vec4};
use serde_json::{Value, json};

use crate::scene::Scene;
use crate::{Loader, Picture};

fn data_uri(bytes: &[u8]) -> String {
    format!("data:;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes))
}

/// Adds an accessor with this value for each of a triangle's corners, and returns its index.
fn add_accessor<const N: usize>(document: &mut Value, values: [[f32; N]; 3]) -> usize {
    let bytes: &[u8] = bytemuck::cast_slice(values.as_flattened());
    let index = document["accessors"].as_array().unwrap().len();
    let mut push = |list: &str, item: Value| document[list].as_array_mut().unwrap().push(item);
    push("buffers", json!({"uri": data_uri(bytes)}));
    push("bufferViews", json!({"buffer": index, "byteLength": bytes.len()}));
    push(
        "accessors",
        json!({"bufferView": index, "componentType": 5126, "type": format!("VEC{N}"), "count": 3}),
    );
    index
}

fn set_attribute<const N: usize>(document: &mut Value, name: &str, values: [[f32; N]; 3]) {
    document["meshes"][0]["primitives"][0]["attributes"][name] = add_accessor(document, values).into();
}

/// A triangle that faces +z, with a normal map.
fn triangle() -> Value {
    let image = Picture::from_rgba(1, 1, vec![128, 128, 255, 255]).unwrap().to_png().unwrap();
    let mut document = json!({
        "asset": {"version": "2.0"},
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"material": 0}]}],
        "materials": [{"normalTexture": {"index": 0}}],
        "textures": [{"source": 0, "sampler": 0}],
        "samplers": [{}],
        "images": [{"uri": data_uri(&image)}],
        "accessors": [],
        "bufferViews": [],
        "buffers": [],
    });
    set_attribute(&mut document, "POSITION", [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    set_attribute(&mut document, "NORMAL", [[0.0, 0.0, 1.0]; 3]);
    document
}

fn load(document: &Value) -> Scene {
    Loader::new().read(document.to_string().as_bytes(), "nowhere/model").unwrap()
}

fn triangle_with_tangents() -> Value {
    let mut document = triangle();
    set_attribute(&mut document, "TANGENT", [[0.6, 0.8, 0.0, -1.0]; 3]);
    document
}

#[track_caller]
fn assert_frame(document: &Value, red: Vec3, green: Vec3) {
    let mesh = load(document).mesh;
    let tangent = mesh.tangents.values[0];
    let bitangent = mesh.normals.values[0].cross(tangent.truncate()) * tangent.w;
    assert!(tangent.truncate().abs_diff_eq(red.normalize(), 1e-6), "red is {tangent}");
    assert!(bitangent.abs_diff_eq(green.normalize(), 1e-6), "green is {bitangent}");
}

#[test]
fn tangents_follow_nodes_mirrors_morphs_and_skins() {
    let mut document = triangle_with_tangents();
    assert_frame(&document, Vec3::new(0.6, 0.8, 0.0), Vec3::new(0.8, -0.6, 0.0));
    document["nodes"][0]["scale"] = json!([-3, 3, 3]);
    assert_frame(&document, Vec3::new(-0.6, 0.8, 0.0), Vec3::new(-0.8, -0.6, 0.0));
    // A tangent lies in the surface and stretches with it, unlike a normal.
    document["nodes"][0]["scale"] = json!([4, 3, 1]);
    assert_frame(&document, Vec3::new(1.0, 1.0, 0.0), Vec3::new(1.0, -1.0, 0.0));

    let change = add_accessor(&mut document, [[0.0, -1.6, 0.0]; 3]);
    document["meshes"][0]["primitives"][0]["targets"] = json!([{"TANGENT": change}]);
    document["meshes"][0]["weights"] = json!([0.5]);
    assert_frame(&document, Vec3::X, Vec3::NEG_Y);

    set_attribute(&mut document, "JOINTS_0", [[0.0; 4]; 3]);
    set_attribute(&mut document, "WEIGHTS_0", [[1.0, 0.0, 0.0, 0.0]; 3]);
    document["skins"] = json!([{"joints": [1]}]);
    document["nodes"] = json!([{"mesh": 0, "skin": 0}, {"scale": [1, -1, 1]}]);
    assert_frame(&document, Vec3::X, Vec3::Y);
}

#[test]
fn tangents_are_read_only_with_normals_and_a_normal_map() {
    for pointer in ["/materials/0/normalTexture", "/meshes/0/primitives/0/attributes/NORMAL"] {
        let mut document = triangle_with_tangents();
        *document.pointer_mut(pointer).unwrap() = Value::Null;
        assert!(load(&document).mesh.tangents.values.is_empty());
    }
}

#[test]
fn vertices_without_a_usable_tangent_have_zeros() {
    let mut document = triangle();
    set_attribute(&mut document, "TANGENT", [[2.0, 0.0, 0.0, 1.0], [0.0, 0.0, 0.0, 1.0], [f32::NAN; 4]]);
    let bare = json!({"attributes": {"POSITION": 0, "NORMAL": 1}});
    let with_tangents = document["meshes"][0]["primitives"][0].take();
    document["meshes"][0]["primitives"] = json!([bare, with_tangents, bare]);
    let mut wanted = [Vec4::ZERO; 9];
    wanted[3] = Vec4::new(1.0, 0.0, 0.0, 1.0);
    assert_eq!(load(&document).mesh.tangents.values, wanted);

    document["accessors"][2]["count"] = 2.into();
    let scene = load(&document);
    assert!(scene.mesh.tangents.values.is_empty());
    assert_eq!(scene.warnings(), ["nowhere/model: accessors[2] has 2 elements for 3 vertices"]);
}
