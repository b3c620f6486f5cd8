//! What the reader hands to shading, which no public interface shows exactly.

use base64::Engine;
use serde_json::{Value, json};

use crate::scene::{Nearest, Scene};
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

#[test]
fn filters_that_take_one_texel_of_a_level_are_nearest() {
    let nearest = |sampler: Value| {
        let mut document = triangle();
        document["samplers"][0] = sampler;
        load(&document).mesh.materials[0].normal_map.as_ref().unwrap().nearest
    };
    assert_eq!(nearest(json!({})), Nearest::default());
    assert_eq!(nearest(json!({"magFilter": 9729})), Nearest::default());
    assert_eq!(nearest(json!({"magFilter": 9728})), Nearest { magnified: true, minified: false });
    for (filter, minified) in
        [(9728, true), (9729, false), (9984, true), (9985, false), (9986, true), (9987, false)]
    {
        assert_eq!(nearest(json!({"minFilter": filter})), Nearest { magnified: false, minified });
    }
}
