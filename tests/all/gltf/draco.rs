//! Primitives under Draco. codecs.rs has a skinned and morphed model from the reference encoder.

use serde_json::json;

use super::{Gltf, RED, assert_is_sample, sample};
use crate::draco::{COLOR, CORNERS, Drc, FLOAT32, POSITION, TEXCOORD, UINT8, UINT16};
use crate::support::*;

const NAME: &str = "KHR_draco_mesh_compression";

/// The sample, whose positions are attribute 0 of this stream. Its texture coordinates stay outside.
fn compressed(stream: &Drc) -> Gltf {
    let mut gltf = sample().with("extensionsRequired", json!([NAME]));
    let view = gltf.view(&stream.bytes());
    gltf.json["accessors"][0].as_object_mut().unwrap().remove("bufferView");
    let indices = gltf.push("accessors", json!({"componentType": 5123, "type": "SCALAR", "count": 6}));
    let primitive = &mut gltf.json["meshes"][0]["primitives"][0];
    primitive["extensions"] = json!({NAME: {"bufferView": view, "attributes": {"POSITION": 0}}});
    (primitive["indices"], primitive["mode"]) = (indices.into(), 4.into());
    gltf
}

fn primitive(gltf: &mut Gltf) -> &mut serde_json::Value {
    &mut gltf.json["meshes"][0]["primitives"][0]
}

#[test]
fn attributes_may_lie_in_the_stream_or_beside_it_and_a_strip_is_plain_triangles() {
    let mut gltf = compressed(&Drc::square());
    assert_is_sample(gltf.glb());
    primitive(&mut gltf)["mode"] = 5.into();
    assert_is_sample(gltf.glb());

    // Mirrored, so that the accessor's own data would give another picture.
    let uvs: [u16; 8] = [65535, 65535, 0, 65535, 0, 0, 65535, 0];
    let mut gltf = compressed(&Drc::square().with(TEXCOORD, UINT16, &uvs));
    primitive(&mut gltf)["extensions"][NAME]["attributes"]["TEXCOORD_0"] = 1.into();
    gltf.json["accessors"][1]["normalized"] = true.into();
    assert_eq!(probe(&gltf.scene(), 0.5, 0.5), RED);
}

#[test]
fn primitives_that_share_accessors_keep_their_own_streams() {
    let mut gltf = compressed(&Drc::square());
    let raised = CORNERS.map(|[x, y, z]| [x, y + 3.0, z]);
    let view = gltf.view(&Drc::mesh(4, &[0, 1, 2]).with(POSITION, FLOAT32, &raised).bytes());
    let mut second = primitive(&mut gltf).clone();
    second["extensions"][NAME]["bufferView"] = view.into();
    gltf.single(second);
    let scene = gltf.scene();
    assert_eq!((scene.triangle_count(), scene.bounds().min.y, scene.bounds().max.y), (3, -1.0, 4.0));
}

#[test]
fn a_point_cloud_has_linear_colours() {
    let cloud = Drc::cloud(4).with(POSITION, FLOAT32, &CORNERS).with(COLOR, UINT8, &[[128_u8, 0, 255]; 4]);
    let mut gltf = compressed(&cloud);
    let colors = gltf
        .push("accessors", json!({"componentType": 5121, "normalized": true, "type": "VEC3", "count": 4}));
    let extension = json!({"bufferView": 4, "attributes": {"POSITION": 0, "COLOR_0": 1}});
    *primitive(&mut gltf) =
        json!({"mode": 0, "attributes": {"POSITION": 0, "COLOR_0": colors}, "extensions": {NAME: extension}});
    let scene = gltf.scene();
    assert_eq!((scene.point_count(), probe(&scene, 1.0, 1.0)), (4, [188, 0, 255, 255]));
}

#[test]
fn the_streams_counts_are_used_unless_they_are_far_above_the_stated_ones() {
    let mut gltf = compressed(&Drc::square());
    gltf.json["accessors"][0]["count"] = 3.into();
    assert_is_sample(gltf.glb());
    let refusal = compressed(&Drc::mesh(1_000_000, &[0, 1, 2])).refusal();
    assert!(refusal.contains("primitives[0]: the Draco data has 1000000 vertices or triangles"), "{refusal}");
}

#[test]
fn a_missing_attribute_is_named() {
    let mut gltf = compressed(&Drc::square());
    primitive(&mut gltf)["extensions"][NAME]["attributes"]["POSITION"] = 7.into();
    assert!(gltf.refusal().contains("attributes.POSITION: the Draco data has no attribute 7"));
}
