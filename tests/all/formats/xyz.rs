//! Point lists.

use frusta::glam::DVec3;

use crate::support::*;

#[test]
fn every_way_to_write_the_rows_gives_the_same_points() {
    for text in [
        "0.5 1 2\n3 4.25 -5\n",
        "0.5,1,2\r\n3,4.25,-5",
        "\u{feff}x, y, z\n0.5, 1, 2,\n,,\n3, 4.25, -5,\n",
        "0,5;1;2\n3;4,25;-5\n",
        "0,5\t1\t2\n3\t4,25\t-5\n",
        "\"X (m)\",\"Y (m)\",\"Z (m)\"\n\"0,5\",\"1\",\"2\"\n\"3\",\"4,25\",\"-5\"\n",
        "A scan of 2 points\n2\n0.5 1 2 -800\n3 4.25 -5 77 # the last\n",
        ",z,x,y\n0,2,0.5,1\n1,-5,3,4.25\n",
        "//id Z Y X\n7 2 1 0.5\n8 -5 4.25 3\n",
        "# id x y z\n7 0.5 1 2\n8 3 4.25 -5\n",
        "Point ID\tX\tY\tZ\tIntensity\n9\t0.5\t1\t2\t80\n4\t3\t4.25\t-5\t70\n",
        "\tx\ty\tz\n0\t0.5\t1\t2\n1\t3\t4.25\t-5\n",
        "# The columns are x y z\n0.5 1 2\n3 4.25 -5\n",
        "# Format: x y z r g b\n0.5 1 2 9 9 9\n3 4.25 -5 9 9 9\n",
        "Point,Northing,Easting,Elev\n7,1,0.5,2\n3,4.25,3,-5\n",
        "id,left,up,ahead\n7,0.5,1,2\n8,3,4.25,-5\n",
        "Scan 12 03 2020\n0.5 1 2\n3 4.25 -5\n",
        "name,x,y,z\nfirst pole,0.5,1,2\n\"second, bent\",3,4.25,-5\n",
    ] {
        let scene = parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let bounds = scene.bounds();
        assert_eq!(
            (bounds.min, bounds.max),
            (DVec3::new(0.5, 1.0, -5.0), DVec3::new(3.0, 4.25, 2.0)),
            "{text}"
        );
        assert_eq!((scene.point_count(), scene.warnings()), (2, &[][..]), "{text}");
    }
}

#[test]
fn further_columns_are_colours_by_their_names_or_their_values() {
    let (orange, grey) = ([255, 51, 0, 255], [204, 204, 204, 255]);
    for (header, rest, color) in [
        ("", "255 51 0", orange),
        ("", "1 0.2 0.0 1", orange),
        ("", "-900 255 51 0", orange),
        ("", "0 0.6 -0.8 255 51 0", orange),
        ("", "255 51 0 0 0.6 0.8", orange),
        ("//X Y Z Scalar field R G B", "7 255 51 0", orange),
        ("x y z blue green red", "0 51 255", orange),
        ("", "0 0.6 0.8", grey),
        ("", "12.5 3.5 80", grey),
        ("x y z a b c", "255 51 0", grey),
    ] {
        let scene = parse(format!("{header}\n0 0 0 {rest}\n4 4 0 {rest}\n")).unwrap();
        assert_eq!(probe(&scene, 0.0, 0.0), color, "{header}: {rest}");
    }
}

#[test]
fn a_row_that_is_no_point_is_warned_of() {
    let scene = parse("0 0 0\n1 1 1\n2 two 2\n3 3").unwrap();
    assert_eq!(scene.point_count(), 2);
    assert!(scene.warnings()[0].ends_with(":3: 2 of 4 rows have no x, y and z, and are left out"));
    for (text, cause) in [
        ("x,y,z\nn/a,0,0\n1,1,1", ":2: 1 of 2 rows have no x, y and z"),
        ("1.5-2.5-3.5\n1 1 1", ":1: 1 of 2 rows have no x, y and z"),
        ("a,b,c,d\n5,0,0,0\n3,1,1,1", ":1: the header names no x, y and z"),
        ("x\ty\tz\ti\n0\t\t0\t9\n1\t1\t1\t9", ":2: a row has fewer values"),
        ("x,y,z,r,g,b\n0,0,0,9,9,9\n2,2,2,9,9,9\n1,1,1,9,9,", "some rows lack a colour"),
    ] {
        assert!(parse(text).unwrap().warnings().concat().contains(cause), "{text}");
    }
    Folder::with(&[("flat.xyz", "1 2\n3 4\n")]).fails("info flat.xyz", "no row has the three numbers");
}

#[test]
fn other_text_with_a_few_rows_of_numbers_is_no_point_list() {
    let error = parse(format!("Mesh\n0 0 0\n1 0 0\n0 1 0\n{}", "face a\n".repeat(4))).unwrap_err();
    assert!(error.cause().contains("not a model"), "{error}");
}
