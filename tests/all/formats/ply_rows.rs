//! PLY files whose data is not quite what their header says.

use super::{PLY_COLOR, count, ply};
use crate::support::*;

const VERTICES: [&str; 4] = ["0 0 0", "2 0 0", "2 1 0", "0 1 0"];
const FACES: [&str; 2] = ["3 0 1 2", "3 0 2 3"];

fn header(vertex_properties: &str, face_properties: &str) -> String {
    format!(
        "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
         {vertex_properties}element face 2\nproperty list uchar int vertex_indices\n{face_properties}end_header\n"
    )
}

/// Each row with something after it.
fn rows(after_vertex: &str, after_face: &str) -> String {
    let vertices = VERTICES.map(|row| format!("{row}{after_vertex}\n"));
    vertices.concat() + &FACES.map(|row| format!("{row}{after_face}\n")).concat()
}

fn rectangle() -> frusta::Picture {
    framed(&clean(header("", "") + &rows("", "")))
}

#[test]
fn numbers_that_the_header_does_not_declare_spoil_no_other_row() {
    for (vertex, face) in [(" 1 1 1", ""), (" 0", " 3 1 2 0"), ("", " 1"), (" label", "")] {
        let scene = warned(header("", "") + &rows(vertex, face), "more numbers than the header");
        assert_eq!(framed(&scene), rectangle(), "{vertex}|{face}");
    }
    warned(header("", "") + &rows("", "").replace("2 1 0", "2 1 0 7"), "model:12: ");
    warned(header("", "") + &rows("", "") + "3 1 2 3\n", "model:16: the rows after");
}

#[test]
fn a_row_may_lack_what_is_not_geometry() {
    let normals = "property float nx\nproperty float ny\nproperty float nz\n";
    let uvs = "property list uchar float texcoord\n";
    for (vertex, face) in [(PLY_COLOR, ""), (normals, ""), ("", PLY_COLOR), ("", uvs)] {
        let file = header(vertex, face) + &rows("", "");
        assert_eq!(framed(&warned(&file, "fewer numbers")), rectangle(), "{vertex}{face}");
        assert_eq!(framed(&warned(file.trim_end(), "fewer numbers")), rectangle(), "{vertex}{face}");
    }
    let no_alpha = header(&format!("{PLY_COLOR}property uchar alpha\n"), "") + &rows(" 9 99 199", "");
    assert_eq!(probe(&warned(no_alpha, "fewer numbers"), 1.5, 0.2), [9, 99, 199, 255]);

    let no_z = header("", "") + &rows("", "").replace("2 1 0", "2 1");
    assert!(parse(no_z).unwrap_err().to_string().ends_with(":12: the row ends without the numbers of 'z'"));
}

#[test]
fn records_may_be_wrapped_over_lines_or_share_one() {
    let data = rows(" 9 99 199", "");
    let wanted = framed(&clean(header(PLY_COLOR, "") + &data));
    let words: Vec<&str> = data.split_whitespace().collect();
    for per_line in [1, 2, 3, 4, 5, 7, 12, 100] {
        let lines: String = words.chunks(per_line).map(|line| line.join(" ") + "\n").collect();
        assert_eq!(framed(&clean(header(PLY_COLOR, "") + &lines)), wanted, "{per_line}");
    }
    let cut = header(PLY_COLOR, "") + &words[..words.len() - 2].join("\n");
    assert_eq!(warned(cut, "cut short").triangle_count(), 1);
}

#[test]
fn comments_may_stand_anywhere_in_text() {
    let file = header("", "") + &rows("", "");
    for mark in ["#", "//", "comment"] {
        let remark = format!("{mark} element vertex 3 of 4");
        let among = format!("{remark}\n\n").repeat(200) + &file.replace('\n', &format!("\n\n{remark}\n"));
        assert_eq!(framed(&clean(among)), rectangle(), "{mark}");
        let after = header("", "") + &rows(&format!(" {remark}"), &format!("\t{remark}"));
        assert_eq!(framed(&clean(after)), rectangle(), "{mark}");
    }
    let (positions, triangles) = ball(4);
    let binary = ply("binary_little_endian", &positions, &triangles);
    assert_eq!(framed(&clean([b"Made by a scanner\r\n", &binary[..]].concat())), framed(&clean(&binary)));
}

#[test]
fn a_binary_file_that_is_cut_anywhere_shows_its_whole_records() {
    const VERTEX: usize = 17;
    const FACE: usize = 15;
    let (positions, triangles) = ball(3);
    let file = ply("binary_big_endian", &positions, &triangles);
    let faces_start = file.len() - FACE * triangles.len();
    let vertices_start = faces_start - VERTEX * positions.len();
    assert!(parse(&file[..vertices_start + VERTEX - 1]).unwrap_err().to_string().contains("cut short"));
    for length in vertices_start + VERTEX..file.len() {
        let scene = warned(&file[..length], "cut short");
        let whole_faces = length.saturating_sub(faces_start) / FACE;
        let whole_vertices = ((length - vertices_start) / VERTEX).min(positions.len());
        assert_eq!(scene.triangle_count(), whole_faces);
        if whole_faces == 0 && length.is_multiple_of(8) {
            assert_eq!(count(&file[..length], "points"), whole_vertices);
        }
    }
}

#[test]
fn a_text_file_that_is_cut_anywhere_shows_its_whole_rows() {
    let start = header("", "").replace("vertex 4", "vertex 12").replace("face 2", "face 3");
    let start = start + &"1.5e-1 2.5e-1 -3.5e-1\n".repeat(12);
    let faces = "3 0 1 10\n3 2 3 11\n";
    for length in 0..=faces.len() {
        let scene = warned(format!("{start}{}", &faces[..length]), "cut short");
        // A last number that is shorter than the one above it may have lost digits.
        let whole = if length == 8 { 0 } else { (length + 1) / 9 };
        assert_eq!(scene.triangle_count(), whole, "{length}");
    }
    for lost in 2..22 {
        assert_eq!(count(&start[..start.len() - lost], "points"), 11, "{lost}");
    }
}
