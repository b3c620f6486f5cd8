//! A normal map's directions come from the file's tangents, where it has them.

use frusta::glam::DVec3;
use frusta::{Camera, Settings};
use serde_json::{Value, json};

use super::Gltf;
use crate::support::*;

const TEXEL: [u8; 4] = [200, 160, 220, 255];

fn set_attribute<const N: usize>(gltf: &mut Gltf, name: &str, value: [f32; N]) {
    gltf.json["meshes"][0]["primitives"][0]["attributes"][name] = gltf.floats(&[value; 4]).into();
}

fn matt(mut material: Value, normal: DVec3) -> Gltf {
    material["doubleSided"] = true.into();
    material["pbrMetallicRoughness"] = json!({"metallicFactor": 0});
    let mut gltf = Gltf::square(material);
    set_attribute(&mut gltf, "NORMAL", normal.as_vec3().to_array());
    gltf
}

/// A square that faces +z, with a normal map of one texel.
fn mapped(tangent: Option<[f32; 4]>) -> Gltf {
    let mut gltf = matt(json!({"normalTexture": {"index": 0}}), DVec3::Z).with_texel(TEXEL);
    tangent.inspect(|&tangent| set_attribute(&mut gltf, "TANGENT", tangent));
    gltf
}

/// From both sides, it is lit as a plain square whose normal is the texel in these directions.
#[track_caller]
fn assert_directions(gltf: &Gltf, along_red: DVec3, along_green: DVec3) {
    let [red, green, blue, _] = TEXEL.map(|byte| f64::from(byte) / 255.0 * 2.0 - 1.0);
    let normal = along_red.normalize() * red + along_green.normalize() * green + DVec3::Z * blue;
    for from in [10.0, -10.0] {
        let [got, wanted] = [gltf, &matt(json!({}), normal.normalize())].map(|gltf| {
            let scene = gltf.scene();
            let camera = Camera::builder(9, 9).eye([0.0, 0.0, from]).build(&scene).unwrap();
            render(&scene, &camera, &Settings::default()).pixel(4, 4)
        });
        assert_close(got, wanted.map(f64::from), 1.0);
    }
}

#[test]
fn a_normal_map_lights_as_the_normal_that_its_tangents_give() {
    assert_directions(&mapped(Some([0.0, 1.0, 0.0, 1.0])), DVec3::Y, -DVec3::X);
    assert_directions(&mapped(Some([0.0, 2.0, 0.0, -1.0])), DVec3::Y, DVec3::X);
    assert_directions(&mapped(Some([-0.6, 0.0, 0.8, 1.0])), -DVec3::X, -DVec3::Y);
}

#[test]
fn without_usable_tangents_the_texture_coordinates_give_the_directions() {
    for tangent in [None, Some([0.0; 4]), Some([f32::NAN; 4])] {
        assert_directions(&mapped(tangent), DVec3::X, DVec3::Y);
    }

    let mut too_few = mapped(Some([0.0, 1.0, 0.0, 1.0]));
    too_few.json["accessors"][4]["count"] = 2.into();
    assert!(too_few.warning().contains("accessors[4] has 2 elements for 4 vertices"));
    assert_directions(&too_few, DVec3::X, DVec3::Y);
    // Without a normal map they are not read at all.
    too_few.json["materials"][0]["normalTexture"] = Value::Null;
    assert_eq!(too_few.scene().warnings(), [""; 0]);

    let mut no_normals = mapped(Some([0.0, 1.0, 0.0, 1.0]));
    no_normals.json["meshes"][0]["primitives"][0]["attributes"]["NORMAL"] = Value::Null;
    assert_directions(&no_normals, DVec3::X, DVec3::Y);
}

#[test]
fn a_primitive_keeps_its_tangents_among_others_that_have_none() {
    let mut gltf = mapped(Some([0.0, 1.0, 0.0, 1.0]));
    let aside = json!({"attributes": {"POSITION": gltf.floats(&[[2.0, 0.0, 0.0], [3.0, 0.0, 0.0], [2.0, 1.0, 0.0]])}});
    let square = gltf.json["meshes"][0]["primitives"][0].take();
    gltf.json["meshes"][0]["primitives"] = json!([aside, square, aside]);
    assert_directions(&gltf, DVec3::Y, -DVec3::X);
}

#[test]
fn tangents_follow_nodes_mirrors_morphs_and_skins() {
    let mut gltf = mapped(Some([0.6, 0.8, 0.0, -1.0]));
    gltf.json["nodes"][0]["scale"] = json!([-3, 3, 3]);
    assert_directions(&gltf, DVec3::new(-0.6, 0.8, 0.0), DVec3::new(-0.8, -0.6, 0.0));
    // A tangent lies in the surface and stretches with it, unlike a normal.
    gltf.json["nodes"][0]["scale"] = json!([4, 3, 1]);
    assert_directions(&gltf, DVec3::new(1.0, 1.0, 0.0), DVec3::new(1.0, -1.0, 0.0));

    let change = gltf.floats(&[[-1.2, 0.0, 0.0]; 4]);
    gltf.json["meshes"][0]["primitives"][0]["targets"] = json!([{"TANGENT": change}]);
    gltf.json["meshes"][0]["weights"] = json!([0.5]);
    assert_directions(&gltf, DVec3::Y, DVec3::X);

    set_attribute(&mut gltf, "JOINTS_0", [0.0; 4]);
    set_attribute(&mut gltf, "WEIGHTS_0", [1.0, 0.0, 0.0, 0.0]);
    let nodes = json!([{"mesh": 0, "skin": 0}, {"scale": [1, -1, 1]}]);
    assert_directions(
        &gltf.with("skins", json!([{"joints": [1]}])).with("nodes", nodes),
        -DVec3::Y,
        DVec3::X,
    );
}
