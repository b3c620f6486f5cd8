//! Damaged and enormous animations.

use frusta::{ErrorKind, Input, Loader};
use serde_json::{Value, json};

use super::animations::{assert_at, point};
use super::{Gltf, sample};
use crate::support::*;

/// A point that a sound channel moves to x = 2, and a second channel, with these keys, moves along y.
fn with_keys(times: &[f32], values: &[f32]) -> Gltf {
    point().keys(0, "scale", "STEP", &[0.0], &[2.0; 3]).keys(0, "translation", "LINEAR", times, values)
}

fn changed(pointer: &str, value: Value) -> Gltf {
    let mut gltf = with_keys(&[0.0], &[0.0, 5.0, 0.0]);
    *gltf.json["animations"][0].pointer_mut(pointer).unwrap() = value;
    gltf
}

#[test]
fn a_damaged_channel_is_a_warning_and_the_others_play() {
    let pointer = json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {}}});
    for (gltf, cause) in [
        (with_keys(&[], &[]), "accessors[3] has no times"),
        (with_keys(&[1.0, 0.0], &[5.0; 6]), "times that go backward"),
        (with_keys(&[0.0, f32::NAN], &[5.0; 6]), "accessors[3] has numbers that are not finite"),
        (with_keys(&[0.0], &[f32::INFINITY; 3]), "accessors[4] has numbers that are not finite"),
        (with_keys(&[0.0, 1.0], &[5.0; 3]), "samplers[1].output has 3 numbers, and its 2 keys need 6"),
        (changed("/samplers/1/interpolation", json!("CUBICSPLINE")), "keys need 9"),
        (changed("/samplers/1/interpolation", json!("CATMULLROMSPLINE")), "must be STEP, LINEAR or"),
        (changed("/samplers/1/output", json!(3)), "accessors[3].type must be VEC3"),
        (changed("/samplers/1/input", json!(99)), "names accessors[99]"),
        (changed("/channels/1/sampler", json!(2)), "animations[0].samplers[2] is missing"),
        (changed("/channels/1/target/node", json!(1)), "names nodes[1]"),
        (changed("/channels/1/target/path", json!("scale")), "an earlier channel"),
        (changed("/channels/1/target/path", json!("colour")), "must be translation"),
        (changed("/channels/1/target", pointer), "KHR_animation_pointer is not applied"),
        (changed("/channels/1", json!(7)), "channels[1] must be an object"),
    ] {
        let motion = gltf.try_motion().unwrap();
        let warnings = motion.rest().warnings();
        assert!(warnings.len() == 1 && warnings[0].contains(cause), "{warnings:?} lacks {cause}");
        assert_at(&motion, 0.5, [2.0, 0.0, 0.0]);
        assert!(Loader::new().strict(true).load_motion([Input::stream(&gltf.glb()[..], "m")], None).is_err());
        assert_eq!(gltf.scene().warnings(), [""; 0]);
    }
    assert_at(&changed("/channels/1/target/node", Value::Null).motion(), 0.5, [2.0, 0.0, 0.0]);

    let mut fixed = point().keys(0, "scale", "STEP", &[0.0], &[2.0; 3]);
    fixed.json["nodes"][0]["matrix"] = json!(frusta::glam::Mat4::IDENTITY.to_cols_array());
    assert!(fixed.try_motion().unwrap().rest().warnings()[0].contains("nodes[0] has a matrix"));
}

#[test]
fn a_damaged_morph_target_is_left_out() {
    let mut gltf = point();
    let [sound, long, lost] =
        [&[[0.0, 1.0, 0.0]][..], &[[1.0; 3]; 2], &[[f32::NAN; 3]]].map(|all| gltf.floats(all));
    gltf.json["meshes"][0]["primitives"][0]["targets"] =
        [long, sound, lost].map(|own| json!({"POSITION": own})).into();
    let motion = gltf.keys(0, "weights", "STEP", &[0.0], &[1.0; 3]).try_motion().unwrap();
    assert_eq!(motion.rest().warnings().len(), 2);
    assert_at(&motion, 0.0, [1.0, 1.0, 0.0]);
}

#[test]
fn a_moment_at_which_a_mesh_has_no_size_or_no_finite_place_is_empty() {
    let mut morphing = sample();
    morphing.json["meshes"][0]["primitives"][0]["targets"] = json!([{"POSITION": 0}]);
    for gltf in [sample(), morphing.keys(0, "weights", "STEP", &[0.0], &[1.0])] {
        let gltf = gltf.with("nodes", json!([{"mesh": 0, "scale": [4, 4, 4]}, {"children": [0]}]));
        let scales = [[1.0; 3], [0.0; 3], [f32::MAX; 3]].concat();
        let motion = gltf.keys(1, "scale", "STEP", &[0.0, 1.0, 2.0], &scales).motion();
        let camera = front_camera(motion.rest(), 4, 1.0);
        let is_seen = [0.0, 1.0, 2.0].map(|time| {
            let scene = motion.at(time).unwrap();
            _ = frusta::Camera::framing(&scene, 4, 4);
            maps(&scene, &camera).ids[5] >= 0
        });
        assert_eq!(is_seen, [true, false, false]);
    }
}

/// A copy of the keys for each channel would take 12 GB.
#[test]
fn channels_share_their_keys() {
    const KEYS: usize = 200_000;
    const NODES: usize = 4000;
    let times: Vec<f32> = (0..KEYS).map(|key| key as f32).collect();
    let values: Vec<f32> = times.iter().flat_map(|&time| [0.0, time, 0.0]).collect();
    let mut gltf = point().keys(0, "translation", "LINEAR", &times, &values);
    let channel = |node: usize| json!({"sampler": 0, "target": {"node": node, "path": "translation"}});
    gltf.json["animations"][0]["channels"] = (0..NODES).map(channel).collect();
    let motion = gltf.with("nodes", vec![json!({"mesh": 0}); NODES].into()).motion();
    assert_at(&motion, 123_456.5, [1.0, 123_456.5, 0.0]);
}

#[test]
fn too_many_copies_of_a_morphing_mesh_are_refused() {
    let mut gltf = Gltf::default();
    let positions = gltf.floats(&[[0.0; 3]; 30_000]);
    gltf.single(json!({"attributes": {"POSITION": positions}, "targets": [{"POSITION": positions}]}));
    gltf.json["nodes"][0]["extensions"] =
        json!({"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": positions}}});
    let gltf = gltf.keys(0, "weights", "STEP", &[0.0], &[1.0]);
    assert_eq!(gltf.try_motion().unwrap_err().kind(), ErrorKind::Limit);
}
