//! What the specification allows of the text and the container, and what errors say.

use serde_json::{Value, json};

use super::{assert_is_sample, sample};
use crate::support::*;

/// The sample, with this text as the first property of its root.
fn with_property(property: &[u8]) -> Vec<u8> {
    [b"{", property, b",", &sample().embedded()[1..]].concat()
}

fn chunk(kind: &[u8; 4], contents: &[u8]) -> Vec<u8> {
    [&(contents.len() as u32).to_le_bytes(), kind, contents].concat()
}

fn glb(chunks: &[&[u8]]) -> Vec<u8> {
    let body = chunks.concat();
    [b"glTF", &2_u32.to_le_bytes()[..], &(12 + body.len() as u32).to_le_bytes(), &body].concat()
}

#[test]
fn extras_may_be_anything() {
    let deep = format!("{}{}", "[{\"a\":".repeat(50_000), "0".to_owned() + &"}]".repeat(50_000));
    let values = ["\"a \\\" ] note\"", "7", "null", "[1, {\"extras\": [\"}\"]}]", "1e999", "NaN", &deep];
    for value in values {
        assert_is_sample(with_property(format!("\"extras\" : {value}").as_bytes()));
        assert_is_sample(with_property(format!("\"unknown\": {value}").as_bytes()));
    }
}

#[test]
fn a_name_that_is_not_unicode_is_mended() {
    let text = sample().with("nodes", json!([{"mesh": 0, "name": "NAME"}])).embedded();
    let start = text.windows(4).position(|word| word == b"NAME").unwrap();
    let name_of = |name: &[u8]| {
        parse([&text[..start], name, &text[start + 4..]].concat()).unwrap().objects()[0].clone()
    };
    assert_eq!(name_of(b"caf\xe9"), "caf\u{fffd}");
    assert_eq!(name_of(br"\ud83d\ude00\ud83d"), "\u{1f600}\u{fffd}");
    assert_eq!(name_of(br"\\ud83d"), r"\ud83d");
}

#[test]
fn whole_numbers_may_be_written_as_decimals() {
    fn to_decimals(value: &mut Value) {
        match value {
            Value::Number(number) => *value = number.as_f64().into(),
            Value::Array(items) => items.iter_mut().for_each(to_decimals),
            Value::Object(properties) => properties.values_mut().for_each(to_decimals),
            _ => {}
        }
    }
    let mut document: Value = serde_json::from_slice(&sample().embedded()).unwrap();
    to_decimals(&mut document);
    let text = document.to_string();
    assert!(text.contains("5126.0"));
    assert_is_sample(&text);
    assert_is_sample(text.replace("5126.0", "5.126e3"));
}

#[test]
fn a_glb_may_have_unknown_chunks_and_any_padding() {
    let gltf = sample();
    let mut text = gltf.text(None);
    text.resize(text.len().next_multiple_of(4) + 1, b' ');
    let binary = chunk(b"BIN\0", &gltf.data);
    let unknown = chunk(b"XTRA", b"BIN\0JSON");
    let unpadded = chunk(b"JSON", &text);
    let padded = chunk(b"JSON", &[&text[..], b"\0\0\0"].concat());

    assert_is_sample(glb(&[&padded, &unknown, &binary, &unknown]));
    assert_is_sample(glb(&[&unpadded, &binary]));
    assert_is_sample(glb(&[&unpadded, b"   ", &binary]));
    assert_is_sample([&glb(&[&padded, &binary])[..], b"\0\0\0\0\0"].concat());
    let cut = |length: usize| parse(&glb(&[&padded, &binary])[..length]).unwrap_err().to_string();
    assert!(cut(40).contains("cut short in its JSON chunk"));
    assert!(cut(12 + padded.len() + 20).contains("bufferViews[0] reaches past the end of its buffer"));
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let refusal = |pointer: &str, value: Value| {
        let mut document: Value = serde_json::from_slice(&sample().embedded()).unwrap();
        *document.pointer_mut(pointer).unwrap() = value;
        parse(document.to_string()).unwrap_err().to_string()
    };
    for (pointer, value, cause) in [
        (
            "/accessors/1/count",
            json!("4"),
            "accessors[1].count must be a whole number from 0, not the text \"4\"",
        ),
        ("/accessors/0/count", json!(3.5), "accessors[0].count must be a whole number from 0, not 3.5"),
        ("/bufferViews/0/byteLength", json!(null), "bufferViews[0].byteLength is missing"),
        ("/nodes/0/mesh", json!(1), "nodes[0].mesh names meshes[1], which does not exist: the file has 1"),
        (
            "/meshes/0/primitives/0/attributes",
            json!(2),
            "meshes[0].primitives[0].attributes must be an object, not 2",
        ),
        (
            "/meshes/0/primitives/0/mode",
            json!(7),
            "meshes[0].primitives[0].mode must be a mode from 0 to 6, not 7",
        ),
        ("/buffers/0/uri", json!("data:;base64,?"), "buffers[0].uri is a damaged data URI"),
        ("/asset/version", json!("1.0"), "this is glTF 1.0, and frusta reads version 2"),
    ] {
        assert_eq!(refusal(pointer, value), format!("nowhere/model: {cause}"));
    }
    let error = parse("{\"extras\": [\n\n],\n\"asset\": {},}").unwrap_err();
    assert_eq!(error.line(), Some(4));
    assert!(error.to_string().contains("trailing comma"));
}

#[test]
fn base64_may_be_wrapped_and_escaped() {
    let text = String::from_utf8(sample().embedded()).unwrap();
    // The first position is -1, whose first bytes are zeros.
    assert!(text.contains("base64,AAC"));
    assert_is_sample(text.replace("base64,AAC", r"base64,A\r\n%41C"));
}

#[test]
fn a_sparse_accessor_replaces_no_more_than_it_has() {
    let mut gltf = sample();
    let zeros = gltf.view(&[0; 60]);
    let indices = json!({"bufferView": zeros, "componentType": 5121});
    gltf.json["accessors"][0]["sparse"] =
        json!({"count": 5, "indices": indices, "values": {"bufferView": zeros}});
    assert!(gltf.refusal().ends_with("accessors[0] replaces more elements than it has"));
}
