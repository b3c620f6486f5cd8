//! The range of a PLY's colours, and the colours of splats, faces and edges.

use super::{PLY_COLOR, PLY_FACE, count};
use crate::support::*;

const XYZ: &str = "property float x\nproperty float y\nproperty float z\n";

/// The colours of two points, with three or four channels of one type.
fn two_points(kind: &str, first: &str, second: &str) -> [[u8; 4]; 2] {
    let channels = ["red", "green", "blue", "alpha"].into_iter().take(first.split(' ').count());
    let properties: String = channels.map(|name| format!("property {kind} {name}\n")).collect();
    let scene = clean(format!(
        "ply\nformat ascii 1.0\nelement vertex 2\n{XYZ}{properties}end_header\n0 0 0 {first}\n1 0 0 {second}\n"
    ));
    [probe(&scene, 0.0, 0.0), probe(&scene, 1.0, 0.0)]
}

#[test]
fn the_range_of_colours_is_judged_from_all_of_them() {
    for (kind, bright, dark) in [
        ("uchar", "204 102 51", "1 1 0"),
        ("int", "204 102 51 255", "1 1 0 255"),
        ("ushort", "204 102 51 255", "1 1 0 255"),
        ("ushort", "204 102 51 65535", "1 1 0 65535"),
        ("ushort", "52428 26214 13107", "255 255 0"),
        ("uint", "52428 26214 13107", "255 255 0"),
        ("char", "-52 102 51", "1 1 0"),
        ("float", "0.8 0.4 0.2", "0.004 0.004 0"),
        ("float", "204 102 51 1", "1 1 0 1"),
        ("double", "204.2 102 51 255", "1 1 0 255"),
        ("float", "52428 26214 13107", "255 255 0"),
        ("uchar", "0.8 0.4 0.2", "0.004 0.004 0"),
    ] {
        assert_eq!(two_points(kind, bright, dark), [[204, 102, 51, 255], [1, 1, 0, 255]], "{kind} {bright}");
    }
    assert_eq!(two_points("float", "0.8 0.4 0.2", "2.5 1 0"), [[204, 102, 51, 255], [255, 255, 0, 255]]);
    assert_eq!(two_points("float", "200 0 0 255", "200 0 0 51")[1][3], 51);
}

#[test]
fn the_range_holds_across_a_long_binary_file() {
    let header = format!(
        "ply\nformat binary_little_endian 1.0\nelement vertex 40000\n{XYZ}{}end_header\n",
        PLY_COLOR.replace("uchar", "float")
    );
    let mut vertices = vec![[0.0_f32, 0.0, 0.0, 1.0, 1.0, 1.0]; 40_000];
    vertices[39_999] = [1.0, 0.0, 0.0, 200.0, 0.0, 0.0];
    let scene = clean([header.as_bytes(), bytemuck::cast_slice(&vertices)].concat());
    assert_eq!(probe(&scene, 0.0, 0.0), [1, 1, 1, 255]);
}

#[test]
fn a_splat_has_the_colour_of_its_first_harmonic() {
    let properties = XYZ.to_owned() + "property float f_dc_0\nproperty float f_dc_1\nproperty float f_dc_2\n";
    let file =
        format!("ply\nformat ascii 1.0\nelement vertex 1\n{properties}end_header\n0 0 0 1.0635 -1.0635 9\n");
    assert_eq!(probe(&clean(&file), 0.0, 0.0), [204, 51, 255, 255]);
    let ran = Folder::with(&[("m.ply", &file)]).run("m.ply --strict -o out.png --size 8");
    assert_eq!(ran.status, 0, "{}", ran.errors);
}

#[test]
fn faces_and_edges_keep_their_own_colours_at_a_vertex_that_they_share() {
    let floats = PLY_COLOR.replace("uchar", "float");
    let file = format!(
        "ply\nformat ascii 1.0\nelement vertex 5\n{XYZ}{PLY_COLOR}{PLY_FACE}\
         element edge 2\nproperty int vertex1\nproperty int vertex2\n{floats}end_header\n\
         0 0 0 9 99 199\n2 0 0 9 99 199\n0 2 0 9 99 199\n-2 0 0 9 99 199\n0 -2 0 9 99 199\n\
         3 0 1 2\n0 3 200 0 0\n0 4 1 1 1\n"
    );
    let scene = clean(&file);
    assert_eq!(probe(&scene, 0.5, 0.5), [9, 99, 199, 255]);
    assert_eq!(probe(&scene, -1.0, 0.0), [200, 0, 0, 255]);
    assert_eq!(probe(&scene, 0.0, -1.0), [1, 1, 1, 255]);
    assert_eq!(count(&file, "vertices"), 5);

    let wide = PLY_COLOR.replace("uchar", "ushort") + "property ushort alpha\n";
    let face = clean(format!(
        "ply\nformat ascii 1.0\nelement vertex 3\n{XYZ}{PLY_FACE}{wide}end_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 9 99 199 0\n"
    ));
    assert_eq!(probe(&face, 0.2, 0.2), [9, 99, 199, 255]);
}
