//! Damaged files, limits, and what is not drawn.

use frusta::ErrorKind;

use super::writer::{Fbx, layer};
use crate::support::{parse, project};

#[track_caller]
fn refused(file: impl AsRef<[u8]>, cause: &str) -> frusta::Error {
    let error = parse(file).unwrap_err();
    assert!(error.cause().contains(cause), "{error}");
    error
}

fn line_of(text: &str, part: &str) -> u64 {
    text.lines().position(|line| line.contains(part)).unwrap() as u64 + 1
}

#[test]
fn a_stray_character_is_found_by_its_line() {
    let text = Fbx::square("Lcl Scaling=1,1,1", "").text().replace("1,1,1", "1,@,1");
    assert_eq!(refused(&text, "damaged").line(), Some(line_of(&text, "@")));
}

#[test]
fn an_index_out_of_range_blames_the_mesh() {
    let text = Fbx::square("", "").text().replace("0,1,2,-4", "0,1,9,-4");
    let line = refused(&text, "out of range").line().unwrap();
    assert!((line_of(&text, "9,-4")..=line_of(&text, "Connections")).contains(&line), "{line}");

    let mut file = Fbx::square("", "");
    file.add("Geometry", "Line", 1, "Points: 0,0,0\nPointsIndex: 0,-9");
    refused(file.text(), "a line has an index that is out of range");
}

#[test]
fn a_file_that_is_cut_short_says_so() {
    let binary = std::fs::read(project("fuzz/seeds/binary.fbx")).unwrap();
    refused(&binary[..binary.len() / 2], "cut short");
    let text = Fbx::square("", "").text();
    refused(text.split_once("1,1,0").unwrap().0, "cut short");
    refused(text.split_once("Connections").unwrap().0, "cut short");
    let scene = parse(text.strip_suffix("}\n").unwrap()).unwrap();
    assert!(scene.triangle_count() == 2 && scene.warnings()[0].contains("cut short"));
}

#[test]
fn a_binary_file_whose_zeros_an_editor_replaced_says_so() {
    let mut binary = std::fs::read(project("fuzz/seeds/binary.fbx")).unwrap();
    binary.iter_mut().filter(|byte| **byte == 0).for_each(|byte| *byte = b' ');
    refused(binary, "saved as text");
}

#[test]
fn cycles_and_deep_trees_are_refused() {
    let mut file = Fbx::default();
    let first = file.node(2, "");
    file.node(first, "");
    refused(file.text(), "its own ancestor");

    let mut file = Fbx::square("", "");
    (0..4096).fold(1, |parent, _| file.node(parent, ""));
    assert_eq!(refused(file.text(), "nested past the limit of 4096").kind(), ErrorKind::Limit);
}

#[test]
fn an_array_that_promises_gigabytes_is_refused() {
    let mut binary = std::fs::read(project("tests/suite/models/painted.fbx")).unwrap();
    let count = binary.windows(9).position(|name| name == b"Verticesd").unwrap() + 9;
    binary[count..count + 4].copy_from_slice(&300_000_000u32.to_le_bytes());
    assert_eq!(refused(binary, "past the limit").kind(), ErrorKind::Limit);
}

#[test]
fn a_mesh_that_many_materials_would_multiply_is_refused_before_it_is_copied() {
    let mut file = Fbx::default();
    let body = format!("Vertices: 0,0,0\nPolygonVertexIndex: {}0,0,-1", "0,0,-1,".repeat(100_000));
    let mesh = file.define("Geometry", "Mesh", &body);
    for _ in 0..1000 {
        let node = file.node(0, "");
        file.connect(mesh, node);
        file.material(node, "lambert", "");
    }
    assert_eq!(refused(file.text(), "corners, vertices and weights").kind(), ErrorKind::Limit);
}

#[test]
fn a_faulty_layer_is_a_warning() {
    Fbx::square("", &layer("Normal: 0", "ByChance", "Normals: 0,0,1")).warned("unknown mapping");
}

#[test]
fn nurbs_are_warned_of_or_are_the_reason_for_an_empty_model() {
    let curve = "Order: 2\nDimension: 3\nForm: \"Open\"\nPoints: 0,0,0,1, 1,0,0,1\nKnotVector: 0,0,1,1";
    let [mut beside, mut alone] = [Fbx::square("", ""), Fbx::default()];
    for file in [&mut beside, &mut alone] {
        let node = file.node(0, "");
        file.add("Geometry", "NurbsCurve", node, curve);
    }
    assert_eq!(beside.warned("NURBS").triangle_count(), 2);
    assert_eq!(refused(alone.text(), "export them as polygons").kind(), ErrorKind::Unsupported);
    refused(Fbx::default().text(), "no geometry");
}
