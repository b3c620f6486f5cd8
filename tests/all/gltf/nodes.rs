//! Which nodes are drawn, and where.

use frusta::ErrorKind;
use serde_json::{Value, json};

use super::{RED, assert_is_sample, sample};
use crate::support::*;

/// A chain of `levels` nodes that each have the next as their child twice, and then `last`.
fn doubling(levels: usize, last: Value) -> Vec<Value> {
    (1..=levels).map(|next| json!({"children": [next, next]})).chain([last]).collect()
}

#[test]
fn a_fault_in_what_is_not_drawn_does_no_harm() {
    let unused_nodes = json!([
        {"mesh": 0, "camera": 9, "skin": 9, "weights": "none"},
        {"children": [2, 99], "matrix": [1], "mesh": 1},
        {"children": [1]},
        "no node",
    ]);
    let mut gltf = sample()
        .with("nodes", unused_nodes)
        .with("scenes", json!([{"name": "empty"}, {"nodes": [0]}, {"nodes": [1, -1]}]))
        .with("animations", json!([{"channels": [{"target": {"path": "pointer"}}]}, 5]))
        .with("cameras", json!({"type": 3}))
        .with("buffers", json!([{"uri": "missing.bin"}, {"uri": "data:;base64,?"}, {}]));
    for list in ["accessors", "bufferViews", "meshes", "materials", "textures", "images"] {
        gltf.push(
            list,
            json!({"count": -1, "buffer": 1, "primitives": 4, "alphaMode": 2, "uri": "missing.png"}),
        );
    }
    assert_is_sample(gltf.glb());
    assert_is_sample(gltf.with("scene", json!(1)).embedded());
}

#[test]
fn a_node_with_two_parents_is_drawn_under_each() {
    let nodes = json!([
        {"translation": [-3, 0, 0], "children": [2]},
        {"translation": [3, 0, 0], "children": [2]},
        {"translation": [0, 2, 0], "mesh": 0},
    ]);
    let scene = sample().with("nodes", nodes).scene();
    assert_eq!(scene.triangle_count(), 4);
    assert_eq!([probe(&scene, -3.5, 2.5), probe(&scene, 2.5, 2.5)], [RED, RED]);
}

#[test]
fn a_child_that_the_scene_also_lists_is_drawn_once() {
    let nodes = json!([{"translation": [3, 0, 0], "children": [1]}, {"mesh": 0}]);
    for listed in [json!([0, 1]), json!([1, 0]), json!([0, 0])] {
        let scene = sample().with("nodes", nodes.clone()).with("scenes", json!([{"nodes": listed}])).scene();
        assert_eq!(scene.triangle_count(), 2);
        assert_eq!(probe(&scene, 2.5, 0.5), RED);
    }
}

#[test]
fn a_cycle_in_the_scene_and_endless_doubling_are_refused() {
    let cycle = json!([{"children": [1]}, {"mesh": 0, "children": [2]}, {"children": [1]}]);
    let refusal = sample().with("nodes", cycle).with("scenes", json!([{"nodes": [0]}])).refusal();
    assert!(refusal.ends_with("nodes[1] is below itself: the nodes form a cycle"));

    let with_levels = |levels: usize| sample().with("nodes", doubling(levels, json!({"mesh": 0})).into());
    assert_eq!(with_levels(5).scene().triangle_count(), 2 << 5);
    let error = parse(with_levels(200).glb()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("several parents"));

    // Branches that lead to no mesh are not walked at all.
    let mut barren = doubling(200, json!({}));
    barren[0]["mesh"] = 0.into();
    assert_is_sample(sample().with("nodes", barren.into()).glb());
}

#[test]
fn a_chain_may_be_as_long_as_the_file() {
    const LENGTH: usize = 50_000;
    let links = (1..=LENGTH).map(|next| json!({"children": [next], "translation": [1, 0, 0]}));
    let scene = sample().with("nodes", links.chain([json!({"mesh": 0})]).collect()).scene();
    assert_eq!(scene.bounds().center().x, LENGTH as f64);
}

#[test]
fn transforms_keep_64_bits() {
    // In 32 bits, numbers of this size are half a unit apart.
    let far = 5_400_000.2;
    let matrix = json!([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, far, 0, 1]);
    let lifted = json!({"mesh": 0, "translation": [0, 1, 0]});
    let moved_out = json!({"mesh": 0, "translation": [far, 0, 0]});
    let half_angle = std::f64::consts::FRAC_PI_6;
    let turn = json!([0, 0, half_angle.sin(), half_angle.cos()]);
    for (nodes, wanted) in [
        (json!([{"mesh": 0, "translation": [0, far, 0]}]), far),
        (json!([{"mesh": 0, "matrix": matrix}]), far),
        (json!([{"scale": [1, far, 1], "children": [1]}, lifted]), far),
        (json!([{"rotation": turn, "children": [1]}, moved_out]), far * (2.0 * half_angle).sin()),
    ] {
        let center = sample().with("nodes", nodes).scene().bounds().center();
        assert!((center.y - wanted).abs() < 1e-6, "{center} is not at {wanted}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_lack_of_memory_is_an_ordinary_error() {
    // Within every limit, but 60 million positions take 1.4 GB.
    let mut crowd = super::Gltf::default();
    let positions = crowd.floats(&vec![[0.0; 3]; 60_000]);
    (0..1000).for_each(|_| crowd.single(json!({"attributes": {"POSITION": positions}, "mode": 0})));
    let folder = Folder::new();
    folder.write("m.glb", crowd.glb());
    let said = folder.shell("ulimit -v 500000; RAYON_NUM_THREADS=2 frusta info m.glb 2>&1 || echo status $?");
    assert!(said.contains("m.glb: there is not enough memory") && said.ends_with("status 2\n"), "{said}");
}
