//! Materials beyond the plain metallic-roughness one, and faults in them.

use frusta::Picture;
use serde_json::json;

use super::{Gltf, RED, assert_is_sample, sample};
use crate::support::*;

impl Gltf {
    /// Makes texture 0 one texel of this colour.
    pub fn with_texel(mut self, texel: [u8; 4]) -> Self {
        let view = self.view(&Picture::from_rgba(1, 1, texel.to_vec()).unwrap().to_png().unwrap());
        self.with("images", json!([{"bufferView": view}]))
    }
}

#[test]
fn a_cutoff_of_zero_shows_the_colour_of_clear_texels() {
    let mut gltf = sample().with_texel([255, 0, 0, 0]);
    gltf.json["materials"][0]["alphaMode"] = "MASK".into();
    assert_eq!(probe(&gltf.scene(), 0.2, 0.1), [0; 4]);
    gltf.json["materials"][0]["alphaCutoff"] = 0.into();
    assert_eq!(probe(&gltf.scene(), 0.2, 0.1), RED);
}

#[test]
fn a_fault_in_a_material_is_a_warning_and_the_rest_shows() {
    for (key, value, cause) in [
        ("alphaMode", json!("blend"), "materials[0].alphaMode must be OPAQUE, MASK or BLEND"),
        ("emissiveFactor", json!([1, 1]), "materials[0].emissiveFactor must be an array of 3 numbers"),
        ("normalTexture", json!({"index": 4}), "materials[0].normalTexture.index names textures[4]"),
    ] {
        let mut gltf = sample();
        gltf.json["materials"][0][key] = value;
        assert!(gltf.warning().contains(cause), "{}", gltf.warning());
        assert_eq!(probe(&gltf.scene(), -0.5, 0.5), RED);
    }
}

const SPECULAR_GLOSSINESS: &str = "KHR_materials_pbrSpecularGlossiness";

#[test]
fn the_diffuse_colour_is_the_base_colour_and_beats_the_fallback() {
    let textured =
        Gltf::square(json!({"extensions": {SPECULAR_GLOSSINESS: {"diffuseTexture": {"index": 0}}}}));
    assert_is_sample(textured.with("extensionsRequired", json!([SPECULAR_GLOSSINESS])).glb());

    let mut both = sample();
    both.json["materials"][0]["alphaMode"] = "BLEND".into();
    both.json["materials"][0]["extensions"] =
        json!({SPECULAR_GLOSSINESS: {"diffuseFactor": [0.5, 0.1, 1, 0.4]}});
    assert_close(probe(&both.scene(), -0.5, 0.5), [byte(0.5), byte(0.1), 255.0, 0.4 * 255.0], 0.6);
}

#[test]
fn damaged_coordinates_matter_only_to_a_texture_that_uses_them() {
    let mut gltf = sample();
    gltf.json["accessors"][2]["count"] = 3.into();
    assert_is_sample(gltf.glb());
    gltf.json["materials"][0]["emissiveTexture"] = json!({"index": 0, "texCoord": 1});
    assert!(gltf.refusal().ends_with("accessors[2] has 3 elements for 4 vertices"));
}

#[test]
fn an_image_that_is_not_drawn_is_not_overwritten() {
    let mut gltf = sample();
    gltf.push("images", json!({"uri": "coat.png"}));
    let folder = Folder::with(&[("coat.png", "a clear coat's map")]);
    folder.write("m.glb", gltf.glb());
    folder.fails("m.glb -o coat.png", "coat.png");
    assert_eq!(folder.read("coat.png"), b"a clear coat's map");
}

#[test]
fn specular_glossiness_is_lit_as_the_same_metallic_roughness_material() {
    // From this side, the square mirrors the key light nearly, so its roughness shows.
    let lit = |gltf: Gltf| {
        let scene = gltf.scene();
        let camera = frusta::Camera::builder(9, 9).eye([3.0, -3.0, 10.0]).build(&scene).unwrap();
        render(&scene, &camera, &frusta::Settings::default()).pixel(4, 4)
    };
    let core = |color: [f64; 3], metallic: f64| {
        let [red, green, blue] = color;
        let factors = json!({"baseColorFactor": [red, green, blue, 1], "metallicFactor": metallic, "roughnessFactor": 0.6});
        lit(Gltf::square(json!({"pbrMetallicRoughness": factors}))).map(f64::from)
    };
    let older = |extension| Gltf::square(json!({"extensions": {SPECULAR_GLOSSINESS: extension}}));

    let gold = [255.0, 200.0, 100.0].map(|byte| linear(byte / 255.0));
    let by_factors = json!({"diffuseFactor": [0, 0, 0, 1], "specularFactor": gold, "glossinessFactor": 0.4});
    assert_close(lit(older(by_factors)), core(gold, 1.0), 1.0);
    // The diffuse colour is white, but a full reflectance leaves none of it.
    let by_texture = json!({"specularGlossinessTexture": {"index": 0}, "glossinessFactor": 0.5});
    assert_close(lit(older(by_texture).with_texel([255, 200, 100, 204])), core(gold, 1.0), 1.0);
    let plastic = json!({"diffuseFactor": [0.5, 0.25, 0, 1], "specularFactor": [0.04, 0.04, 0.04], "glossinessFactor": 0.4});
    assert_close(lit(older(plastic)), core([0.5, 0.25, 0.0], 0.0), 1.0);
}

#[test]
fn one_colour_for_the_model_also_replaces_that_of_a_specular_metal() {
    let painted = |specular: [f64; 3]| {
        let finish =
            json!({"diffuseFactor": [0, 0, 0, 1], "specularFactor": specular, "glossinessFactor": 0.4});
        let scene = Gltf::square(json!({"extensions": {SPECULAR_GLOSSINESS: finish}})).scene();
        let mut settings = frusta::Settings::default();
        settings.color = Some("blue".parse().unwrap());
        render(&scene, &front_camera(&scene, 9, 0.5), &settings).pixel(4, 4)
    };
    assert_eq!(painted([1.0, 0.8, 0.3]), painted([0.04; 3]));
}
