//! One vase in six of glTF's materials, on a tiled shelf.

use std::path::Path;

use frusta::glam::{DVec2, DVec3};
use serde_json::{Value, json};

use crate::model::circle;

const RINGS: u16 = 36;
const SIDES: u16 = 40;

/// A position, a normal, texture coordinates and a tangent.
type Vertex = [f32; 12];

fn vertex(position: DVec3, normal: DVec3, uv: DVec2, tangent: DVec3) -> Vertex {
    let ([x, y, z], [across, up, out]) = (position.to_array(), normal.normalize().to_array());
    [x, y, z, across, up, out, uv.x, uv.y, tangent.x, tangent.y, tangent.z, 1.0].map(|number| number as f32)
}

/// The radius and the height, from the foot's middle at 0 to the stopper's top at 1.
fn outline(along: f64) -> DVec2 {
    let turned = circle(along / 2.0);
    let height = 1.0 - turned.x;
    let waist = 1.0 / (1.0 + 9.0 * (height - 1.55) * (height - 1.55));
    DVec2::new(turned.y * 0.72 * (1.0 - 0.72 * waist), height)
}

fn vase() -> (Vec<Vertex>, Vec<u16>) {
    let at = |ring: u16, side: u16| {
        let uv = DVec2::new(f64::from(side) / f64::from(SIDES), f64::from(ring) / f64::from(RINGS));
        let (around, point) = (circle(uv.x), outline(uv.y));
        let outward = -(outline(uv.y + 1e-4) - outline(uv.y - 1e-4)).perp();
        let turn = |flat: DVec2| DVec3::new(around.x * flat.x, flat.y, -around.y * flat.x);
        vertex(turn(point), turn(outward), uv, DVec3::new(-around.y, 0.0, -around.x))
    };
    let vertices = (0..=RINGS).flat_map(|ring| (0..=SIDES).map(move |side| at(ring, side)));
    let firsts = (0..RINGS).flat_map(|ring| (0..SIDES).map(move |side| ring * (SIDES + 1) + side));
    let indices =
        firsts.flat_map(|first| [0, 1, SIDES + 2, 0, SIDES + 2, SIDES + 1].map(|step| first + step));
    (vertices.collect(), indices.collect())
}

/// A floor, and a low wall behind it.
fn shelf() -> (Vec<Vertex>, Vec<u16>) {
    let edges = [(0.0, 1.3, DVec3::Y), (0.0, -1.1, DVec3::Y), (0.0, -1.1, DVec3::Z), (2.4, -1.1, DVec3::Z)];
    let ends = |(y, z, normal)| {
        [-4.8, 4.8].map(|x| vertex(DVec3::new(x, y, z), normal, DVec2::new(x, z - y + 1.1) / 1.2, DVec3::X))
    };
    (edges.into_iter().flat_map(ends).collect(), vec![0, 1, 3, 0, 3, 2, 4, 5, 7, 4, 7, 6])
}

fn material(name: &str, color: [f64; 3], metallic: f64, roughness: f64, extensions: Value) -> Value {
    let [red, green, blue] = color;
    let core = json!({"baseColorFactor": [red, green, blue, 1], "metallicFactor": metallic, "roughnessFactor": roughness});
    json!({"name": name, "pbrMetallicRoughness": core, "extensions": extensions})
}

fn materials() -> Vec<Value> {
    let glass = |color: [f64; 3]| {
        json!({
            "KHR_materials_transmission": {"transmissionFactor": 1},
            "KHR_materials_volume": {"thicknessFactor": 0.6, "attenuationColor": color, "attenuationDistance": 1},
        })
    };
    let coat = json!({"KHR_materials_clearcoat": {"clearcoatFactor": 1}});
    let sheen =
        json!({"KHR_materials_sheen": {"sheenColorFactor": [0.25, 0.45, 1], "sheenRoughnessFactor": 0.5}});
    let grain = json!({"KHR_materials_anisotropy": {"anisotropyStrength": 0.8, "anisotropyRotation": 1.57}});
    let film = json!({"KHR_materials_iridescence": {"iridescenceFactor": 1, "iridescenceIor": 1.5, "iridescenceThicknessMaximum": 420}});
    vec![
        material("brushed gold", [1.0, 0.72, 0.3], 1.0, 0.2, grain),
        material("glass", [1.0; 3], 0.0, 0.0, glass([0.6, 0.95, 0.8])),
        material("lacquer", [0.55, 0.01, 0.01], 0.3, 0.45, coat),
        material("frosted glass", [1.0; 3], 0.0, 0.4, glass([1.0, 0.75, 0.4])),
        material("velvet", [0.005, 0.01, 0.06], 0.0, 0.9, sheen),
        material("tempered steel", [0.45; 3], 1.0, 0.05, film),
    ]
}

pub fn save(folder: &Path) -> std::io::Result<()> {
    let (mut bytes, mut views, mut accessors) = (Vec::new(), Vec::new(), Vec::new());
    let [vase, shelf] = [vase(), shelf()].map(|(vertices, indices)| {
        let (view, first, count) = (views.len(), accessors.len(), vertices.len());
        views.push(json!({"buffer": 0, "byteOffset": bytes.len(), "byteLength": 48 * count, "byteStride": 48}));
        bytes.extend(vertices.as_flattened().iter().flat_map(|number| number.to_le_bytes()));
        views.push(json!({"buffer": 0, "byteOffset": bytes.len(), "byteLength": 2 * indices.len()}));
        bytes.extend(indices.iter().flat_map(|index| index.to_le_bytes()));

        for (offset, kind) in [(0, "VEC3"), (12, "VEC3"), (24, "VEC2"), (32, "VEC4")] {
            accessors.push(json!({"bufferView": view, "byteOffset": offset, "componentType": 5126, "type": kind, "count": count}));
        }
        for (key, pick) in [("min", f32::min as fn(f32, f32) -> f32), ("max", f32::max)] {
            accessors[first][key] = json!([0, 1, 2].map(|axis| vertices.iter().map(|vertex| vertex[axis]).reduce(pick)));
        }
        accessors.push(json!({"bufferView": view + 1, "componentType": 5123, "type": "SCALAR", "count": indices.len()}));
        json!({"attributes": {"POSITION": first, "NORMAL": first + 1, "TEXCOORD_0": first + 2, "TANGENT": first + 3}, "indices": first + 4})
    });

    let mut materials = materials();
    let vases = materials.len();
    let mut extensions: Vec<String> = materials
        .iter()
        .filter_map(|material| material["extensions"].as_object())
        .flat_map(|own| own.keys().cloned())
        .collect();
    extensions.sort();
    extensions.dedup();
    materials.push(json!({"name": "tiles", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0}}));

    let mesh = |number: usize| {
        let mut primitive = if number < vases { vase.clone() } else { shelf.clone() };
        primitive["material"] = number.into();
        json!({"primitives": [primitive]})
    };
    let node = |number: usize| {
        let x = if number < vases { 1.5 * number as f64 - 3.75 } else { 0.0 };
        json!({"name": materials[number]["name"], "mesh": number, "translation": [x, 0, 0]})
    };
    let document = json!({
        "asset": {"version": "2.0", "generator": "examples/assets"},
        "extensionsUsed": extensions,
        "scene": 0,
        "scenes": [{"nodes": Vec::from_iter(0..=vases)}],
        "nodes": Vec::from_iter((0..=vases).map(node)),
        "meshes": Vec::from_iter((0..=vases).map(mesh)),
        "materials": materials,
        "textures": [{"source": 0}],
        "images": [{"uri": "floor.png"}],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"uri": "vases.bin", "byteLength": bytes.len()}],
    });
    std::fs::write(folder.join("vases.bin"), bytes)?;
    std::fs::write(folder.join("vases.gltf"), format!("{document}\n"))
}
