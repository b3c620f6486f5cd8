//! A normal map's directions come from the file's tangents, where it has them.

use frusta::glam::DVec3;
use frusta::{Camera, Settings};
use serde_json::json;

use super::Gltf;
use crate::support::*;

const TEXEL: [u8; 4] = [200, 160, 220, 255];

/// The middle of a square that faces +z, seen from this z.
fn lit(mut gltf: Gltf, normal: DVec3, tangent: Option<[f32; 4]>, from: f64) -> [u8; 4] {
    let normals = gltf.floats(&[normal.as_vec3().to_array(); 4]);
    gltf.json["meshes"][0]["primitives"][0]["attributes"]["NORMAL"] = normals.into();
    if let Some(tangent) = tangent {
        let tangents = gltf.floats(&[tangent; 4]);
        gltf.json["meshes"][0]["primitives"][0]["attributes"]["TANGENT"] = tangents.into();
    }
    gltf.json["materials"][0]["doubleSided"] = true.into();
    gltf.json["materials"][0]["pbrMetallicRoughness"] = json!({"metallicFactor": 0});
    let scene = gltf.scene();
    render(&scene, &Camera::builder(9, 9).eye([0.0, 0.0, from]).build(&scene).unwrap(), &Settings::default())
        .pixel(4, 4)
}

#[test]
fn a_normal_map_lights_as_the_normal_that_its_tangents_give() {
    let [red, green, blue, _] = TEXEL.map(|byte| f64::from(byte) / 255.0 * 2.0 - 1.0);
    for (tangent, along_red, along_green) in [
        (Some([0.0, 1.0, 0.0, 1.0]), DVec3::Y, -DVec3::X),
        (Some([0.0, 1.0, 0.0, -1.0]), DVec3::Y, DVec3::X),
        (Some([-0.6, 0.0, 0.8, 1.0]), -DVec3::X, -DVec3::Y),
        // These follow the texture coordinates.
        (Some([0.0; 4]), DVec3::X, DVec3::Y),
        (None, DVec3::X, DVec3::Y),
    ] {
        let normal = (along_red * red + along_green * green + DVec3::Z * blue).normalize();
        for from in [10.0, -10.0] {
            let mapped = Gltf::square(json!({"normalTexture": {"index": 0}})).with_texel(TEXEL);
            let wanted = lit(Gltf::square(json!({})), normal, None, from);
            assert_close(lit(mapped, DVec3::Z, tangent, from), wanted.map(f64::from), 1.0);
        }
    }
}
