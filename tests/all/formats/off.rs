//! OFF files.

use crate::support::*;

const CORNERS: [&str; 4] = ["-1 -1 0", "1 -1 0", "1 1 0", "-1 1 0"];

fn square(header: &str, after_vertex: &str, face: &str) -> String {
    format!("{header}\n{}{face}\n", CORNERS.map(|corner| format!("{corner} {after_vertex}\n")).concat())
}

#[test]
fn every_way_to_write_a_square_gives_the_picture_of_its_obj() {
    let obj = parse("v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n").unwrap();
    let plain = square("OFF\n4 1 4", "", "4 0 1 2 3");
    let wide: Vec<u8> = format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        plain.replace('\n', "\r\n\r\n"),
        square("OFF4 1 0", "", "4 0 1 2 3"),
        square("# made by hand\n\noff 4 1 0 # counts", "# a corner", "# faces\n4  0\t1 2 3"),
        square("OFF\n# counts\n4 1", "", "4 0 1 2 3"),
        square("NOFF\n4 1 0", "0 0 2", "4 0 1 2 3"),
        square("STOFF\n4 1 0", "0.5 0.5", "4 0 1 2 3"),
        square("nOFF\n3\n4 1 0", "", "4 0 1 2 3"),
        "4OFF 4 1 0\n-2 -2 0 2\n1 -1 0 1\n3 3 0 3\n-1 1 0 1\n4 0 1 2 3".to_owned(),
        "OFF 4 1 0\n-1 -1 0 1 -1\n0 1 1 0 -1 1 0\n4 0 1 2 3".to_owned(),
        "OFF 4 1 0\n-1,0 -1,0 0,0\n1,0 -1,0 0,0\n1,0 1,0 0,0\n-1,0 1,0 0,0\n4 0 1 2 3".to_owned(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([wide]) {
        let scene = parse(&bytes).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        assert!(scene.warnings().is_empty(), "{text}: {:?}", scene.warnings());
        assert!(framed(&scene) == framed(&obj), "{text}");
    }
}

#[test]
fn colours_are_bytes_or_fractions_on_vertices_or_faces() {
    for text in [
        square("COFF\n4 1 0", "255 51 0 255", "4 0 1 2 3"),
        square("COFF\n4 1 0", "1 0.2 0", "4 0 1 2 3"),
        square("CNOFF\n4 1 0", "0 0 1 255 51 0 0", "4 0 1 2 3"),
        square("NCOFF\n4 1 0", "255 51 0 255 0 0.6 0.8", "4 0 1 2 3"),
        square("STCNOFF\n4 1 0", "0 0 1 1 0.2 0 1 0.5 0.5", "4 0 1 2 3"),
        square("OFF\n4 1 0", "", "4 0 1 2 3 255 51 0"),
        square("OFF\n4 2 0", "", "3 0 2 3\n3 0 1 2 1.0 0.2 0.0 1.0"),
    ] {
        assert_eq!(probe(&parse(&text).unwrap(), 0.5, -0.5), [255, 51, 0, 255], "{text}");
    }
    let half = parse(square("OFF\n4 2 0", "", "3 0 2 3\n3 0 1 2 1 0 0 0.4")).unwrap();
    assert_eq!([probe(&half, 0.5, -0.5), probe(&half, -0.5, 0.5)], [[255, 0, 0, 102], [204, 204, 204, 255]]);
}

#[test]
fn short_faces_are_lines_and_points_and_no_faces_a_cloud() {
    let counts = |text: String| {
        let scene = parse(text).unwrap();
        [scene.triangle_count(), scene.line_count(), scene.point_count()]
    };
    assert_eq!(counts(square("OFF 4 3 0", "", "3 0 1 2\n2 2 3 0 0 255\n1 3")), [1, 1, 1]);
    assert_eq!(counts(square("OFF 4 0 0", "", "")), [0, 0, 4]);
}

#[test]
fn faults_are_named_with_their_lines() {
    for (text, cause) in [
        (square("OFF\n4 1 0", "", "3 0 1 4"), ":7: vertex index '4' is out of range"),
        (square("OFF\n4 1 0", "", "3 0 -1 2"), ":7: vertex index '-1' is out of range"),
        (square("OFF\n4 2 0", "", "3 0 1\n3 0 1 2"), ":7: the row has 3 numbers, and needs 4"),
        (square("OFF\n4 2 0", "", "1e9 0 1\n3 0 1 2"), ":7: 1000000000 corners in a polygon are past"),
        (square("OFF\n4e18 1 0", "", ""), "cut short: it has 4 of 4000000000000000000 vertices"),
        (square("OFF\n-4 1 0", "", ""), ":2: the counts"),
        (square("nOFF\n5\n4 1 0", "", ""), "5 dimensions"),
        ("OFF\n3 1 0\n0 0 0\n1 \x1b[31m 0\n0 1 0\n3 0 1 2".to_owned(), ":4: '1 \\u{1b}[31m 0' is not"),
        ("OFF BINARY\n\0\0\0\x03\0\0\0\x01".to_owned(), "binary OFF"),
        ("OFF\n".to_owned(), "ends before its counts"),
    ] {
        let error = parse(&text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    for (text, cause) in [
        (square("OFF\n4 3 0", "", "3 0 1 2\n3 0 2"), "cut short: it has 1 of 3 faces"),
        (square("OFF\n4 1 0", "", "3 0 1 2\n3 0 2 3"), "more rows than the header counts"),
        (square("OFF\n4 1 0", "", "3 0 1 2 7"), "colour map"),
    ] {
        let scene = parse(&text).unwrap();
        assert!(scene.triangle_count() == 1 && scene.warnings().concat().contains(cause), "{text}");
    }
}
