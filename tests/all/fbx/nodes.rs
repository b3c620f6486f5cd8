//! Where nodes put their meshes, and which of them show.

use super::writer::{Fbx, SQUARE, properties};
use crate::support::probe;

#[test]
fn a_node_scales_then_turns_then_moves() {
    let node = "Lcl Translation=10,0,0; Lcl Rotation=0,0,90; Lcl Scaling=2,3,1";
    Fbx::square(node, "").spans([7.0, 0.0, 0.0], [10.0, 2.0, 0.0]);
}

#[test]
fn each_rotation_order_turns_about_its_first_axis_first() {
    for (order, axes) in ["xyz", "xzy", "yzx", "yxz", "zxy", "zyx"].into_iter().enumerate() {
        let turn = |[x, y, z]: [f64; 3], axis| match axis {
            'x' => [x, -z, y],
            'y' => [z, y, -x],
            _ => [-y, x, z],
        };
        let corner = axes.chars().fold([1.0, 2.0, 0.0], turn);
        let node =
            format!("RotationActive=1; RotationOrder={order}; Lcl Rotation=90,90,90; Lcl Scaling=1,2,1");
        Fbx::square(&node, "").spans(corner.map(|at| at.min(0.0)), corner.map(|at| at.max(0.0)));
    }
}

#[test]
fn pivots_and_offsets_apply() {
    let scaled = "Lcl Scaling=2,2,2; ScalingPivot=1,1,0; ScalingOffset=0,0,5";
    Fbx::square(scaled, "").spans([-1.0, -1.0, 5.0], [1.0, 1.0, 5.0]);
    let turned = "Lcl Rotation=0,0,90; RotationPivot=2,0,0; RotationOffset=0,0,1";
    Fbx::square(turned, "").spans([1.0, -2.0, 1.0], [2.0, -1.0, 1.0]);
}

#[test]
fn rotations_before_and_after_count_only_when_active() {
    let rotations = "PreRotation=90,0,0; PostRotation=0,0,90";
    Fbx::square(&format!("RotationActive=1; {rotations}"), "").spans([0.0, 0.0, -1.0], [1.0, 0.0, 0.0]);
    Fbx::square(&format!("RotationActive=0; {rotations}"), "").spans([0.0; 3], [1.0, 1.0, 0.0]);
}

#[test]
fn a_geometric_transform_is_not_inherited() {
    let mut file = Fbx::square("GeometricTranslation=0,0,4; GeometricScaling=2,2,2", "");
    let child = file.node(1, "Lcl Translation=-1,0,0");
    file.connect(2, child);
    file.spans([-1.0, 0.0, 0.0], [2.0, 2.0, 4.0]);
}

#[test]
fn a_parents_scale_is_inherited_in_three_ways() {
    for (inheritance, width, height) in [(0, 1.0, 3.0), (1, 3.0, 1.0), (2, 1.0, 1.0)] {
        let mut file = Fbx::default();
        let parent = file.node(0, "Lcl Scaling=3,1,1");
        let child = format!("InheritType={inheritance}; Lcl Translation=1,0,0; Lcl Rotation=0,0,90");
        let child = file.node(parent, &child);
        file.add("Geometry", "Mesh", child, SQUARE);
        file.spans([3.0 - width, 0.0, 0.0], [3.0, height, 0.0]);
    }
}

#[test]
fn instances_have_their_own_names_and_materials() {
    let mut file = Fbx::square("", "");
    let red = file.material(1, "lambert", "DiffuseColor=1,0,0");
    let [second, third] = [2, 4].map(|x| file.node(0, &format!("Lcl Translation={x},0,0")));
    file.connect(2, second);
    file.connect(2, third);
    file.material(second, "lambert", "DiffuseColor=0,0,1");
    file.connect(red, third);
    let scene = file.scene();
    assert_eq!(scene.objects(), ["n1", "n4", "n5"]);
    assert_eq!([0.5, 2.5, 4.5].map(|x| probe(&scene, x, 0.3)[0]), [255, 0, 255]);
    assert_eq!((scene.triangle_count(), scene.file_node_count(), scene.material_count()), (6, 3, 2));
}

#[test]
fn hidden_nodes_hide_the_children_that_inherit_it() {
    let mut file = Fbx::square("Visibility=0", "");
    let [heir, free, layered] =
        [(1, ""), (1, "Visibility Inheritance=0"), (0, "")].map(|(parent, list)| file.node(parent, list));
    [heir, free, layered].into_iter().for_each(|node| file.connect(2, node));
    let layer = file.define("CollectionExclusive", "DisplayLayer", &properties("Show=0"));
    file.connect(layered, layer);
    assert_eq!(file.scene().objects(), [format!("n{free}")]);
    assert_eq!(Fbx::square("Visibility=0", "").warned("every mesh is hidden").triangle_count(), 2);
}

#[test]
fn only_the_first_level_of_detail_is_drawn() {
    let mut file = Fbx::default();
    let group = file.node(0, "");
    file.add("NodeAttribute", "LodGroup", group, "");
    let levels = [0; 3].map(|_| file.node(group, ""));
    levels.into_iter().for_each(|level| _ = file.add("Geometry", "Mesh", level, SQUARE));
    assert_eq!(file.scene().objects(), [format!("n{}", levels[0])]);
}

#[test]
fn the_up_axis_and_the_unit_are_reported_and_move_nothing() {
    let mut file = Fbx::square("", "");
    let stated = |file: &Fbx| {
        let scene = file.scene();
        (frusta::Camera::framing(&scene, 8, 8).unwrap().up().to_array(), scene.meters_per_unit())
    };
    assert_eq!(stated(&file), ([0.0, 1.0, 0.0], None));
    file.settings = "UpAxis=2; UpAxisSign=1; UnitScaleFactor=0.1";
    assert_eq!(stated(&file), ([0.0, 0.0, 1.0], Some(0.001)));
    file.spans([0.0; 3], [1.0, 1.0, 0.0]);
}
