//! glTF's material extensions under one lamp, against the formulas of their specifications.

use std::f64::consts::PI;

use frusta::glam::DQuat;
use frusta::{LayerMap, Light, TextureMap};

use super::*;

const BASE: DVec3 = DVec3::new(0.6, 0.3, 0.1);
const LAMP: DVec3 = DVec3::new(0.36, 0.48, 0.8);

fn paint() -> MaterialBuilder {
    Material::builder().base_color(BASE.as_vec3().extend(1.0)).roughness(0.5)
}

/// Holds a square, seen from several sides, against a BRDF of the direction to the eye.
#[track_caller]
fn assert_brdf(material: MaterialBuilder, within: f64, brdf: impl Fn(DVec3) -> DVec3) {
    let mut scene = placed([(square(material), DMat4::IDENTITY)]);
    scene.add(Light::directional(1.0), DMat4::from_quat(DQuat::from_rotation_arc(DVec3::Z, LAMP))).unwrap();
    for eye in [[0.0, 0.0, 1.0], [-0.4, -0.45, 0.8], [-0.1, -0.6, 0.7], [0.9, 0.0, 0.3], [0.0, -0.95, 0.2]] {
        let eye = DVec3::from(eye).normalize();
        let camera = Camera::builder(1, 1).eye(eye * 5.0).fov(0.5).build(&scene).unwrap();
        let (got, wanted) = (rgb(measure(&scene, &camera, &studio()).linear[0]), brdf(eye) * LAMP.z);
        assert!((got / wanted - 1.0).abs().max_element() < within, "{got} is not {wanted} from {eye}");
    }
}

/// GGX and Smith's masking, with an α along each of two axes.
fn ggx(axes: [DVec3; 2], alphas: [f64; 2], eye: DVec3) -> f64 {
    let h = (eye + LAMP).normalize();
    let slopes = (h.dot(axes[0]) / alphas[0]).powi(2) + (h.dot(axes[1]) / alphas[1]).powi(2) + h.z * h.z;
    let smith =
        |w: DVec3| w.z + DVec3::new(w.dot(axes[0]) * alphas[0], w.dot(axes[1]) * alphas[1], w.z).length();
    1.0 / (PI * alphas[0] * alphas[1] * slopes * slopes * smith(eye) * smith(LAMP))
}

fn round(roughness: f64, eye: DVec3) -> f64 {
    ggx([DVec3::X, DVec3::Y], [roughness * roughness; 2], eye)
}

fn schlick(head_on: DVec3, cosine: f64) -> DVec3 {
    head_on + (1.0 - head_on) * (1.0 - cosine).powi(5)
}

fn dielectric(head_on: DVec3, strength: f64, eye: DVec3) -> DVec3 {
    let fresnel = schlick(head_on, eye.dot((eye + LAMP).normalize())) * strength;
    BASE / PI * (1.0 - fresnel.max_element()) + fresnel * round(0.5, eye)
}

fn plastic(eye: DVec3) -> DVec3 {
    dielectric(DVec3::splat(0.04), 1.0, eye)
}

#[test]
fn the_index_and_the_specular_factors_set_the_reflectance() {
    let head_on = DVec3::new(0.25, 0.125, 1.0);
    assert_brdf(paint().ior(3.0).specular(0.6, [1.0, 0.5, 8.0]), 1e-3, |eye| dielectric(head_on, 0.6, eye));
}

#[test]
fn a_clear_coat_adds_its_own_highlight_and_dims_what_is_under_it() {
    assert_brdf(paint().clearcoat(0.8, 0.15), 0.03, |eye| {
        let fresnel = schlick(DVec3::splat(0.04), eye.z) * 0.8;
        plastic(eye) * (1.0 - fresnel) + fresnel * round(0.15, eye)
    });
}

#[test]
fn anisotropy_widens_the_lobe_along_the_turned_tangent() {
    let (sin, cos) = 0.5_f64.sin_cos();
    let axes = [DVec3::new(cos, sin, 0.0), DVec3::new(-sin, cos, 0.0)];
    let brushed = |eye: DVec3| {
        schlick(BASE, eye.dot((eye + LAMP).normalize())) * ggx(axes, [0.25 + 0.75 * 0.64, 0.25], eye)
    };
    assert_brdf(paint().metallic(1.0).anisotropy(0.8, 0.5), 1e-3, brushed);

    // The map points along +v at full strength, and the rotation turns that back.
    let map = TextureMap::new(Picture::from_rgba(1, 1, vec![128, 255, 255, 255]).unwrap());
    let turned = paint().metallic(1.0).anisotropy(0.8, 0.5 - std::f32::consts::FRAC_PI_2);
    assert_brdf(turned.layer_map(LayerMap::Anisotropy, &map), 0.02, brushed);
}

#[test]
fn sheen_adds_charlies_lobe_and_takes_its_albedo_from_the_base() {
    let (color, alpha) = (DVec3::new(0.1, 0.3, 0.9), 0.36);
    let sheen = |light: DVec3, eye: DVec3| {
        let sine = (light + eye).normalize().truncate().length();
        (2.0 + 1.0 / alpha) * sine.powf(1.0 / alpha)
            / (2.0 * PI)
            / (4.0 * (light.z + eye.z - light.z * eye.z))
    };
    assert_brdf(paint().sheen(color.as_vec3(), 0.6), 0.02, |eye| {
        let lights = (0..10_000).map(|index| {
            let (height, turn) = ((f64::from(index / 100) + 0.5) / 100.0, f64::from(index % 100) * PI / 50.0);
            DVec3::new(turn.cos(), turn.sin(), 0.0) * (1.0 - height * height).sqrt() + DVec3::Z * height
        });
        let albedo = lights.map(|light| sheen(light, eye) * light.z).sum::<f64>() * 2.0 * PI / 10_000.0;
        color * sheen(LAMP, eye) + plastic(eye) * (1.0 - 0.9 * albedo)
    });
}

/// Airy's formula at the middle of each channel's band, for a film of index 2 on glass.
#[test]
fn a_thin_film_reflects_the_colours_that_interfere() {
    for thickness in [40.0, 70.0, 135.0, 170.0, 200.0] {
        let material = Material::builder().base_color([0.0, 0.0, 0.0, 1.0]).roughness(0.0);
        let scene =
            placed([(square(material.iridescence(1.0, 2.0, [0.0, thickness as f32])), DMat4::IDENTITY)]);
        let got = rgb(measure(&scene, &front_camera(&scene, 1, 0.1), &even_light(1.0)).linear[0]);
        let wanted = DVec3::from([612.0, 540.0, 452.0].map(|wavelength| {
            let (outer, inner) = (-1.0 / 3.0, 1.0 / 7.0_f64);
            let mixed = 2.0 * outer * inner * (4.0 * PI * 2.0 * thickness / wavelength).cos();
            (outer * outer + inner * inner + mixed) / (1.0 + (outer * inner).powi(2) + mixed)
        }));
        assert!(got.abs_diff_eq(wanted, 0.035), "{got} is not {wanted} at {thickness} nm");
    }
}

/// Each is once a factor, and once a factor of 1 times a texture that has it in its own channel.
#[test]
fn a_gltf_gives_the_material_that_its_factors_times_its_textures_describe() {
    use base64::Engine;
    let picture = Picture::from_rgba(1, 1, vec![204, 102, 153, 51]).unwrap();
    let [red, green, blue] = [204.0, 102.0, 153.0].map(|level| linear(level / 255.0) as f32);
    let encoded =
        |bytes: &[u8]| format!("data:;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes));
    let corners = [-1.0_f32, -1.0, 0.0, 1.0, -1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0, 0.5, 0.0];
    let texture = serde_json::json!({"index": 0});
    let document = serde_json::json!({
        "asset": {"version": "2.0"},
        "buffers": [{"uri": encoded(bytemuck::cast_slice(&corners)), "byteLength": 60}],
        "bufferViews": [{"buffer": 0, "byteLength": 60}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3},
            {"bufferView": 0, "byteOffset": 36, "componentType": 5126, "type": "VEC2", "count": 3},
        ],
        "images": [{"uri": encoded(&picture.to_png().unwrap())}],
        "textures": [{"source": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}],
        "nodes": [{"mesh": 0, "scale": [2, 2, 2]}],
        "materials": [{
            "pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.4},
            "extensions": {
                "KHR_materials_ior": {"ior": 1.8},
                "KHR_materials_specular": {"specularTexture": texture, "specularColorTexture": texture},
                "KHR_materials_transmission": {"transmissionFactor": 1, "transmissionTexture": texture},
                "KHR_materials_volume": {
                    "thicknessFactor": 1, "thicknessTexture": texture, "attenuationColor": [0.9, 0.5, 0.2], "attenuationDistance": 0.7,
                },
                "KHR_materials_clearcoat": {
                    "clearcoatFactor": 1, "clearcoatTexture": texture, "clearcoatRoughnessFactor": 1, "clearcoatRoughnessTexture": texture,
                },
                "KHR_materials_sheen": {
                    "sheenColorFactor": [1, 1, 1], "sheenColorTexture": texture, "sheenRoughnessFactor": 1, "sheenRoughnessTexture": texture,
                },
                "KHR_materials_anisotropy": {"anisotropyStrength": 1, "anisotropyRotation": 1, "anisotropyTexture": texture},
                "KHR_materials_iridescence": {
                    "iridescenceFactor": 1, "iridescenceTexture": texture, "iridescenceIor": 1.4,
                    "iridescenceThicknessMinimum": 200, "iridescenceThicknessMaximum": 700, "iridescenceThicknessTexture": texture,
                },
            },
        }],
    });
    let read = parse(document.to_string()).unwrap();
    assert_eq!(read.warnings().len(), 0);

    let material =
        Material::builder().roughness(0.4).ior(1.8).specular(0.2, [red, green, blue]).transmission(0.8);
    let material = material
        .thickness(0.4)
        .attenuation([0.9, 0.5, 0.2], 0.7)
        .clearcoat(0.8, 0.4)
        .sheen([red, green, blue], 0.2);
    let material = material.anisotropy(0.6, 1.0 + (-0.2_f32).atan2(0.6)).iridescence(0.8, 1.4, [0.0, 400.0]);
    let made = placed([(square(material), DMat4::from_scale(DVec3::splat(2.0)))]);
    let settings = studio().with_background(Background::Solid(Color::rgb(200, 200, 200)));
    for eye in [[0.0, 0.0, 5.0], [2.0, -3.0, 3.0], [-5.0, 1.0, 1.0]] {
        let [got, wanted] = [&read, &made].map(|scene| {
            rgb(measure(scene, &Camera::builder(1, 1).eye(eye).fov(0.5).build(scene).unwrap(), &settings)
                .linear[0])
        });
        assert!(got.abs_diff_eq(wanted, 2e-3), "{got} is not {wanted}");
    }
}
