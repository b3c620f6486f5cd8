//! Where joints put a vertex.

use serde_json::{Value, json};

use super::Gltf;

/// A point at x = 1, with these sets of joints and weights. Joint k is at y = `height` + k.
fn skinned_point(sets: &[([u8; 4], [f32; 4])], height: f64) -> Gltf {
    let mut gltf = Gltf::default();
    let mut attributes = json!({"POSITION": gltf.floats(&[[1.0, 0.0, 0.0]])});
    for (set, (joints, weights)) in sets.iter().enumerate() {
        attributes[format!("JOINTS_{set}")] = gltf.accessor(joints, 5121, "VEC4", 1).into();
        attributes[format!("WEIGHTS_{set}")] = gltf.floats(&[*weights]).into();
    }
    gltf.single(json!({"attributes": attributes, "mode": 0}));
    gltf.json["nodes"][0]["skin"] = 0.into();
    let joints: Value =
        (0..16).map(|k| gltf.push("nodes", json!({"translation": [0, height + f64::from(k), 0]}))).collect();
    // The joints need not be in the scene.
    gltf.with("skins", json!([{"joints": joints}])).with("scenes", json!([{"nodes": [0]}]))
}

#[track_caller]
fn assert_lands_at(gltf: Gltf, y: f64) {
    let point = gltf.scene().bounds().min;
    assert!(point.abs_diff_eq([1.0, y, 0.0].into(), 1e-6), "{point} is not at {y}");
}

#[test]
fn every_set_of_joints_counts() {
    let sets = [0, 4, 8, 12].map(|first| ([first, first + 1, first + 2, first + 3], [1.0 / 16.0; 4]));
    assert_lands_at(skinned_point(&sets, 0.0), 7.5);
}

#[test]
fn weights_are_scaled_to_sum_to_one() {
    assert_lands_at(skinned_point(&[([0, 8, 0, 0], [0.375, 0.125, 0.0, 0.0])], 0.0), 2.0);
    assert_lands_at(skinned_point(&[([2, 0, 0, 0], [1.0, 0.0, 0.0, 0.0]), ([6; 4], [0.25; 4])], 0.0), 4.0);
    // Three thirds in 32 bits are over 1 by enough to move this by 0.15.
    assert_lands_at(skinned_point(&[([0, 1, 2, 0], [1.0 / 3.0, 1.0 / 3.0, 1.0 / 3.0, 0.0])], 5e6), 5e6 + 1.0);
}

#[test]
fn a_vertex_without_weights_follows_its_first_joint() {
    assert_lands_at(skinned_point(&[([3, 0, 0, 0], [0.0; 4])], 0.0), 3.0);
}

#[test]
fn a_joint_must_exist_only_if_it_has_weight() {
    assert_lands_at(skinned_point(&[([5, 99, 0, 0], [1.0, 0.0, 0.0, 0.0])], 0.0), 5.0);
    let refusal = skinned_point(&[([5, 99, 0, 0], [0.5, 0.5, 0.0, 0.0])], 0.0).refusal();
    assert!(refusal.contains("attributes.JOINTS_0 names joint 99"), "{refusal}");
}
