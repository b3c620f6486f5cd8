//! Skins and blend shapes in their stored pose.

use super::writer::{Fbx, layer};
use crate::support::{framed, front_camera, maps, parse};

/// Gives the square a skin, with a bone at each pose for these vertices and weights. All were bound at the origin.
fn skinned(mut file: Fbx, method: &str, bones: &[(&str, &str, &str)]) -> Fbx {
    const IDENTITY: &str = "*16 { a: 1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1 }";
    let skin = file.add("Deformer", "Skin", 2, &format!("SkinningType: \"{method}\""));
    for (pose, vertices, weights) in bones {
        let body = format!(
            "Indexes: {vertices}\nWeights: {weights}\nTransform: {IDENTITY}\nTransformLink: {IDENTITY}"
        );
        let (cluster, bone) = (file.add("Deformer", "Cluster", skin, &body), file.node(0, pose));
        file.connect(bone, cluster);
    }
    file
}

/// Each shape lifts vertex 0 by a height.
fn morphed(percent: f64, full_weights: &str, heights: &[i32]) -> Fbx {
    let mut file = Fbx::square("", "");
    let deformer = file.add("Deformer", "BlendShape", 2, "");
    let body = format!("DeformPercent: {percent}\nFullWeights: {full_weights}");
    let channel = file.add("Deformer", "BlendShapeChannel", deformer, &body);
    for height in heights {
        file.add("Geometry", "Shape", channel, &format!("Indexes: 0\nVertices: 0,0,{height}"));
    }
    file
}

#[test]
fn weights_are_normalized_and_a_vertex_without_any_stays_with_its_node() {
    let bones = [("Lcl Translation=0,0,8", "2,3", "0.1,0.1"), ("", "2,3", "0.3,0.3")];
    skinned(Fbx::square("Lcl Translation=0,-5,0", ""), "Linear", &bones)
        .spans([0.0, -5.0, 0.0], [1.0, 1.0, 2.0]);
}

#[test]
fn dual_quaternions_keep_the_size_that_linear_blending_loses() {
    let half = "0.5,0.5,0.5,0.5";
    let bones = [("Lcl Rotation=0,0,60", "0,1,2,3", half), ("Lcl Rotation=0,0,-60", "0,1,2,3", half)];
    skinned(Fbx::square("", ""), "Linear", &bones).spans([0.0; 3], [0.5, 0.5, 0.0]);
    skinned(Fbx::square("", ""), "DualQuaternion", &bones).spans([0.0; 3], [1.0, 1.0, 0.0]);
    let moved = [("Lcl Rotation=0,0,90; Lcl Translation=4,2,1", "0,1,2,3", half)];
    skinned(Fbx::square("", ""), "DualQuaternion", &moved).spans([3.0, 2.0, 1.0], [4.0, 3.0, 1.0]);
}

#[test]
fn a_skin_turns_and_mirrors_normals_as_a_node_does() {
    let normals = layer("Normal: 0", "AllSame", "Normals: 0.6,0,0.8");
    for pose in ["Lcl Rotation=0,30,0", "Lcl Scaling=-1,1,1"] {
        let by_skin = skinned(Fbx::square("", &normals), "Linear", &[(pose, "0,1,2,3", "1,1,1,1")]).scene();
        let by_node = Fbx::square(pose, &normals).scene();
        let [got, wanted] =
            [by_skin, by_node].map(|scene| maps(&scene, &front_camera(&scene, 8, 1.0)).normals);
        let mut pairs = got.as_flattened().iter().zip(wanted.as_flattened());
        assert!(pairs.all(|(got, wanted)| (got - wanted).abs() < 1e-5), "{pose}");
    }
}

#[test]
fn a_blend_shape_counts_by_its_stored_weight() {
    morphed(0.0, "100", &[4]).spans([0.0; 3], [1.0, 1.0, 0.0]);
    morphed(25.0, "100", &[4]).spans([0.0; 3], [1.0, 1.0, 1.0]);
    morphed(-50.0, "100", &[4]).spans([0.0, 0.0, -2.0], [1.0, 1.0, 0.0]);
}

#[test]
fn a_channel_passes_through_the_shapes_in_between() {
    for (percent, height) in [(25.0, 4.0), (50.0, 8.0), (75.0, 5.0), (100.0, 2.0)] {
        morphed(percent, "50,100", &[8, 2]).spans([0.0; 3], [1.0, 1.0, height]);
    }
}

#[test]
fn a_smooth_mesh_stays_smooth_where_a_blend_shape_folds_it() {
    let folded = morphed(100.0, "100", &[4]).text().replace("*4 { a: 0,1,2,-4 }", "0,1,-4, 1,2,-4");
    let smooth = folded.replace(
        "PolygonVertexIndex",
        &(layer("Normal: 0", "AllSame", "Normals: 0,0,1") + "PolygonVertexIndex"),
    );
    let rounded = frusta::Loader::new().crease(180.0).read(folded.as_bytes(), "folded").unwrap();
    assert!(framed(&parse(smooth).unwrap()) == framed(&rounded));
    assert!(framed(&parse(folded).unwrap()) != framed(&rounded));
}
