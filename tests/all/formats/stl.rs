//! STL files from MeshLab, cut off, or with comments.

use super::{CORNERS, binary_stl, text_stl};
use crate::support::*;

#[test]
fn meshlab_sets_the_top_bit_under_materialises_header() {
    let header = b"COLOR=\x7f\x7f\x7f MATERIAL=\x7f\x7f\x7f \x7f\x7f\x7f \x7f\x7f\x7f";
    let one_colour = clean(binary_stl(header, &CORNERS, &[[0, 1, 2]], 0x8000 | 31));
    assert_eq!(probe(&one_colour, 0.2, 0.2), [255, 0, 0, 255]);

    let square = [CORNERS[0], CORNERS[1], CORNERS[2], [1.0, 1.0, 0.0]];
    let mut file = binary_stl(b"COLOR=\0\xff\0\xff", &square, &[[0, 1, 2], [1, 3, 2]], 0x8000 | 31);
    let mut with_last = |attribute: u16| {
        file.splice(182.., attribute.to_le_bytes());
        let scene = clean(&file);
        [probe(&scene, 0.2, 0.2), probe(&scene, 0.8, 0.8)]
    };
    assert_eq!(with_last(0x8000 | 31 << 10), [[255, 0, 0, 255], [0, 0, 255, 255]]);
    // One clear bit makes it Materialise's own, where a set bit asks for the header's colour.
    assert_eq!(with_last(31 << 10), [[0, 255, 0, 255], [0, 0, 255, 255]]);
}

#[test]
fn a_binary_file_that_is_cut_anywhere_shows_its_whole_facets() {
    let (positions, triangles) = ball(3);
    let file = binary_stl(b"solid ball", &positions, &triangles, 0);
    for length in 84 + 2 * 50..file.len() {
        assert_eq!(warned(&file[..length], "cut short").triangle_count(), (length - 84) / 50);
    }

    let folder = Folder::new();
    folder.write("m.stl", &file[..100]);
    folder.fails("info m.stl", "m.stl: the header promises 24 triangles");
    let mut random = fastrand::Rng::with_seed(1);
    folder.write("m.stl", (0..5000).map(|_| random.u8(..)).collect::<Vec<u8>>());
    folder.fails("info m.stl", "not a model");
}

#[test]
fn a_text_file_that_is_cut_anywhere_shows_its_whole_facets() {
    let (positions, triangles) = ball(2);
    let lines = text_stl("ball", &positions, &triangles[..3]);
    for file in [lines.replace('\n', " "), lines] {
        let first_end = file.find("endloop").unwrap() + "endloop".len();
        for length in first_end..file.find("endsolid").unwrap() {
            let cut = &file[..length];
            assert_eq!(warned(cut, "cut short").triangle_count(), cut.matches("endloop").count(), "{cut}");
        }
        let damaged = file.replacen("endfacet", "endfacet facet vertex 1 x 3", 1);
        assert!(parse(damaged).unwrap_err().to_string().contains("'x' is not a number"));
        clean(file.replace("endsolid", "end solid"));
    }
}

#[test]
fn comments_may_stand_before_and_among_the_text() {
    let (positions, triangles) = ball(3);
    let file = text_stl("ball", &positions, &triangles);
    for mark in ["#", "//", ";"] {
        let remark = format!("{mark} a vertex of this facet is solid\n");
        for commented in [
            remark.repeat(300) + &file,
            file.replace('\n', &format!("\n{remark}")),
            file.replace("e0\n", &format!("e0 {remark}")),
        ] {
            let scene = clean(commented);
            assert_eq!(scene.objects(), ["ball"]);
            assert_eq!(framed(&scene), framed(&clean(&file)));
        }
    }
}
