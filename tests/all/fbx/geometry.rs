//! Polygons, their layers, lines, and the ways in which a file may be saved.

use super::writer::{Fbx, layer};
use crate::support::{framed, parse, probe, project};

#[test]
fn a_concave_polygon_keeps_its_notch_and_faces_choose_their_materials() {
    let mut file = Fbx::default();
    let node = file.node(0, "");
    let body =
        "Vertices: 0,0,0, 4,0,0, 4,4,0, 2,1,0, 0,4,0, 2,-2,0\nPolygonVertexIndex: 0,1,2,3,-5, 0,5,-2\n";
    let materials = layer("Material: 0", "ByPolygon", "Materials: 1,0");
    file.add("Geometry", "Mesh", node, &format!("{body}{materials}"));
    file.material(node, "lambert", "DiffuseColor=1,0,0");
    file.material(node, "lambert", "DiffuseColor=0,1,0");
    let scene = file.scene();
    assert_eq!(scene.triangle_count(), 4);
    assert_eq!([-1.0, 0.5].map(|y| probe(&scene, 2.0, y)), [[255, 0, 0, 255], [0, 255, 0, 255]]);
    assert_eq!(probe(&scene, 2.0, 3.0)[3], 0);
}

#[test]
fn vertex_colours_stand_alone_or_tint_a_material_unless_they_are_blank() {
    let colored = |color| Fbx::square("", &layer("Color: 0", "AllSame", &format!("Colors: {color},1")));
    assert_eq!(probe(&colored("1,0.2,0").scene(), 0.5, 0.3), [255, 51, 0, 255]);
    for (color, wanted) in [("1,1,0", [0, 255, 0, 255]), ("0,0,0", [0, 255, 255, 255])] {
        let mut file = colored(color);
        file.material(1, "lambert", "DiffuseColor=0,1,1");
        assert_eq!(probe(&file.scene(), 0.5, 0.3), wanted);
    }
}

#[test]
fn a_line_is_broken_after_each_negative_index() {
    let mut file = Fbx::default();
    let node = file.node(0, "");
    file.add("Geometry", "Line", node, "Points: 0,0,0, 1,0,0, 1,1,0, 5,5,5\nPointsIndex: 0,1,-3, -4, 2,-1");
    assert_eq!(file.scene().line_count(), 3);
    file.spans([0.0; 3], [1.0, 1.0, 0.0]);
}

#[test]
fn vertices_alone_are_points() {
    let mut file = Fbx::default();
    let node = file.node(0, "");
    file.add("Geometry", "Mesh", node, "Vertices: 0,0,0, 1,0,0");
    assert_eq!(file.scene().point_count(), 2);
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    let text =
        std::fs::read_to_string(project("tests/suite/models/posed.fbx")).unwrap().replace("\r\n", "\n");
    let marked = format!("\u{feff}{text}");
    let wanted = framed(&parse(&text).unwrap());
    let savings: [Vec<u8>; 7] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.split_once('\n').unwrap().1.into(),
        format!("\n; A remark\n{text}; Another").into(),
    ];
    for (number, saved) in savings.iter().enumerate() {
        let scene = parse(saved).unwrap();
        assert!(scene.warnings().is_empty() && framed(&scene) == wanted, "saving {number}");
    }
}

#[test]
fn binary_and_text_give_the_same_model() {
    let [binary, text] = ["binary", "text"]
        .map(|form| frusta::Scene::open(project(&format!("fuzz/seeds/{form}.fbx"))).unwrap());
    assert_eq!((binary.triangle_count(), binary.line_count()), (13, 1));
    assert_eq!(binary.bounds(), text.bounds());
}

#[test]
fn version_6_keeps_its_meshes_in_their_nodes() {
    let text = "; FBX 6.1.0 project file\nObjects: {\nModel: \"Model::Roof\", \"Mesh\" {\n\
        Properties60: {\nProperty: \"Lcl Translation\", \"Lcl Translation\", \"A+\",0,0,3\n}\n\
        Vertices: 0,0,0,1,0,0,0,1,0\nPolygonVertexIndex: 0,1,-3\n}\n}\n\
        Connections: {\nConnect: \"OO\", \"Model::Roof\", \"Model::Scene\"\n}\n";
    let scene = parse(text).unwrap();
    assert_eq!((scene.objects(), scene.bounds().max.to_array()), (&["Roof".to_owned()][..], [1.0, 1.0, 3.0]));
}
