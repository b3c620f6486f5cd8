//! Formats that are not read.

use frusta::{ErrorKind, Loader};

use crate::support::*;

#[test]
fn each_is_named_with_what_to_convert_it_to() {
    let cases: [(&[u8], &str, &str, &str); 10] = [
        (b"#usda 1.0\ndef Mesh \"m\" {\n}\n", "model", "a USD file", "glTF"),
        (b"PXR-USDC\0\x08\0\0\0\0\0\0", "model.glb", "a USD file", "glTF"),
        (b"ISO-10303-21;\nHEADER;\n", "model", "a STEP", "3MF"),
        (b"BLENDER-v402REND\0\0\0\x48", "model", "a Blender file", "glTF"),
        (b"\x28\xb5\x2f\xfd\xa0\x74\0\0\x01", "zstd.BLEND", "a Blender file", "glTF"),
        (b"MM\x40\0\0\0\x02\0\x0a\0\0\0\x03\0\0\0==", "model", "a 3DS file", "glTF"),
        (b"<?xml version='1.0'?>\n<!-- <COLLADA> -->\n<robot name='arm'/>", "model", "a URDF", "meshes"),
        (b"AC3Db\nOBJECT poly\nnumvert 3\n0 0 0\n1 0 0\n0 1 0\n", "model", "an AC3D file", "glTF"),
        (b"  0\nSECTION\n  5\nF\n", "plan.dxf", "an AutoCAD file", "3MF"),
        (b"# .PCD v0.7\nFIELDS x y z\nDATA ascii\n0 0 0\n", "model", "a PCD", "PLY"),
    ];
    for (bytes, name, what, advice) in cases {
        let error = Loader::new().read(bytes, name).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported, "{error}");
        assert!(
            error.cause().starts_with(&format!("this is {what}")) && error.cause().contains(advice),
            "{error}"
        );
    }
}

#[test]
fn a_model_that_only_mentions_one_still_opens() {
    for first_line in ["#VRML converted", "#usda", "# OFF", "o off"] {
        let scene = Loader::new().read(format!("{first_line}\n{TRIANGLE}").as_bytes(), "m.step").unwrap();
        assert_eq!(scene.triangle_count(), 1);
    }
    let mut cut = super::binary_stl(b"BLENDER", &ball(4).0, &ball(4).1, 0);
    cut.truncate(84 + 50 * 7 + 9);
    assert_eq!(Loader::new().read(&cut[..], "m.stl").unwrap().triangle_count(), 7);
}
