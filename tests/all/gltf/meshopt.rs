//! Buffer views under meshopt. codecs.rs has a model in every mode and filter, from the reference encoder.

use frusta::ErrorKind;
use meshoptimizer_rs::Workspace;
use meshoptimizer_rs::codec::{VertexEncoding, encode_vertex_buffer};
use serde_json::{Value, json};

use super::{Gltf, assert_is_sample, sample};
use crate::support::*;

const NAME: &str = "EXT_meshopt_compression";

/// The sample with its positions compressed, and this as their fallback buffer.
fn compressed(fallback: Value) -> Gltf {
    let mut gltf = sample().with("buffers", json!([fallback]));
    let workspace = &mut Workspace::default();
    let packed = encode_vertex_buffer(&gltf.data[..48], 4, 12, VertexEncoding::default(), workspace).unwrap();
    let extension = json!({
        "buffer": 0, "byteOffset": gltf.data.len(), "byteLength": packed.len(),
        "byteStride": 12, "count": 4, "mode": "ATTRIBUTES",
    });
    gltf.view(&packed);
    gltf.json["bufferViews"][0] = json!({"buffer": 1, "byteLength": 48, "extensions": {NAME: extension}});
    gltf
}

#[test]
fn a_view_is_decoded_when_its_fallback_has_no_data_or_is_lost() {
    for fallback in [json!({"byteLength": 48}), json!({"byteLength": 48, "uri": "lost.bin"})] {
        let gltf = compressed(fallback);
        assert_is_sample(gltf.glb());
        assert_is_sample(gltf.with("extensionsRequired", json!([NAME])).embedded());
    }
}

#[test]
fn a_fault_in_the_extension_is_named() {
    let refusal = |key: &str, value: Value| {
        let mut gltf = compressed(json!({"byteLength": 48}));
        gltf.json["bufferViews"][0]["extensions"][NAME][key] = value;
        parse(gltf.glb()).unwrap_err()
    };
    for (key, value, cause) in [
        ("mode", json!("QUADS"), "EXT_meshopt_compression.mode must be ATTRIBUTES"),
        ("filter", json!("BLUR"), "EXT_meshopt_compression.filter must be NONE"),
        ("filter", json!("QUATERNION"), "byteStride must be a size that its mode and filter allow, not 12"),
        ("byteStride", json!(0), "byteStride must be a size"),
        ("count", json!(1000), "damaged or cut short"),
        ("count", Value::Null, "count is missing"),
        ("byteLength", json!(9), "damaged or cut short"),
        ("byteLength", json!(9999), "reaches past the end of its buffer"),
    ] {
        let error = refusal(key, value);
        assert!(error.cause().contains(cause), "{key}: {error}");
    }
    for count in [1e8, 1e30] {
        assert_eq!(refusal("count", json!(count)).kind(), ErrorKind::Limit);
    }
}
