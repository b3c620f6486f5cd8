pub mod animations;
mod codecs;
#[cfg(feature = "draco")]
mod draco;
mod extensions;
mod filters;
mod materials;
#[cfg(feature = "meshopt")]
mod meshopt;
mod motion_faults;
mod motion_framing;
mod nodes;
mod normal_maps;
mod scenes;
mod skins;
mod syntax;
pub mod variants;

use base64::Engine;
use frusta::{ErrorKind, Scene};
use serde_json::{Value, json};

use crate::support::*;

/// Writes small glTF files.
#[derive(Clone, Default)]
pub struct Gltf {
    json: serde_json::Map<String, Value>,
    data: Vec<u8>,
}

impl Gltf {
    fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.json.entry(list).or_insert(json!([])).as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.data.len(), "byteLength": bytes.len()});
        self.data.extend(bytes);
        self.data.resize(self.data.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    pub fn accessor(&mut self, bytes: &[u8], component: u32, shape: &str, count: usize) -> usize {
        let view = self.view(bytes);
        self.push(
            "accessors",
            json!({"bufferView": view, "componentType": component, "type": shape, "count": count}),
        )
    }

    pub fn floats<const N: usize>(&mut self, values: &[[f32; N]]) -> usize {
        self.accessor(
            bytemuck::cast_slice(values.as_flattened()),
            5126,
            &if N == 16 { "MAT4".into() } else { format!("VEC{N}") },
            values.len(),
        )
    }

    pub fn single(&mut self, primitive: Value) {
        let mesh = self.push("meshes", json!({"primitives": [primitive]}));
        self.push("nodes", json!({"mesh": mesh}));
    }

    /// From -1 to 1, with the quadrants as texture 0 and a second set of coordinates that is mirrored.
    pub fn square(material: Value) -> Self {
        let mut gltf = Self::default();
        let attributes = json!({
            "POSITION": gltf.floats(&[[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]]),
            "TEXCOORD_0": gltf.floats(&[[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]]),
            "TEXCOORD_1": gltf.floats(&[[1.0, 1.0], [0.0, 1.0], [0.0, 0.0], [1.0, 0.0]]),
        });
        let image = gltf.view(&quadrants().to_png().unwrap());
        gltf.push("images", json!({"bufferView": image, "mimeType": "image/png"}));
        gltf.push("textures", json!({"source": 0}));
        gltf.push("materials", material);
        gltf.single(json!({"attributes": attributes, "mode": 6, "material": 0}));
        gltf
    }

    fn text(&self, uri: Option<&str>) -> Vec<u8> {
        let mut json = Value::Object(self.json.clone());
        json["asset"] = json!({"version": "2.0"});
        // Any buffers that a test sets come after the one with the data.
        let mut buffers = vec![json!({"byteLength": self.data.len(), "uri": uri})];
        buffers.extend(json["buffers"].as_array().into_iter().flatten().cloned());
        json["buffers"] = buffers.into();
        json.to_string().into_bytes()
    }

    pub fn embedded(&self) -> Vec<u8> {
        self.text(Some(&format!(
            "data:application/octet-stream;base64,{}",
            base64::engine::general_purpose::STANDARD.encode(&self.data)
        )))
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut text = self.text(None);
        text.resize(text.len().next_multiple_of(4), b' ');
        let [two, total, json, binary] = [2, 28 + text.len() + self.data.len(), text.len(), self.data.len()]
            .map(|n| (n as u32).to_le_bytes());
        [b"glTF", &two[..], &total, &json, b"JSON", &text, &binary, b"BIN\0", &self.data].concat()
    }

    fn scene(&self) -> Scene {
        parse(self.glb()).unwrap()
    }

    /// Its one cause of warning.
    #[track_caller]
    fn warning(&self) -> String {
        let scene = self.scene();
        assert_eq!(scene.warnings().len(), 1, "{:?}", scene.warnings());
        scene.warnings()[0].clone()
    }

    #[track_caller]
    fn refusal(&self) -> String {
        parse(self.glb()).unwrap_err().to_string()
    }

    fn with(mut self, key: &str, value: Value) -> Self {
        self.json.insert(key.to_owned(), value);
        self
    }
}

pub fn sample() -> Gltf {
    Gltf::square(json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}))
}

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const YELLOW: [u8; 4] = [255, 255, 0, 255];

/// Holds for a model that looks like [`sample`], and that has no warning.
#[track_caller]
fn assert_is_sample(file: impl AsRef<[u8]>) {
    let scene = parse(file).unwrap();
    assert_eq!(scene.warnings(), [""; 0]);
    assert_eq!(scene.triangle_count(), 2);
    assert_eq!([probe(&scene, -0.5, 0.5), probe(&scene, 0.5, -0.5)], [RED, YELLOW]);
}

#[test]
fn textures_follow_their_coordinates_transform_and_sampler() {
    let top_left = |texture: Value, wrap: u32| {
        let gltf = Gltf::square(json!({"pbrMetallicRoughness": {"baseColorTexture": texture}}));
        probe(
            &gltf
                .with("samplers", json!([{"wrapS": wrap}]))
                .with("textures", json!([{"source": 0, "sampler": 0}]))
                .scene(),
            -0.5,
            0.5,
        )
    };
    let moved = |transform: Value| json!({"index": 0, "extensions": {"KHR_texture_transform": transform}});
    let [repeat, clamp, mirror] = [10497, 33071, 33648];
    assert_eq!(top_left(json!({"index": 0}), repeat), RED);
    assert_eq!(top_left(json!({"index": 0, "texCoord": 1}), repeat), GREEN);
    assert_eq!(top_left(moved(json!({"offset": [0, 0.5]})), repeat), BLUE);
    assert_eq!(top_left(moved(json!({"scale": [3, 3]})), repeat), YELLOW);
    // A quarter turn takes (u, v) to (v, -u).
    assert_eq!(top_left(moved(json!({"rotation": std::f64::consts::FRAC_PI_2})), repeat), BLUE);
    assert_eq!(
        [repeat, clamp, mirror].map(|wrap| top_left(moved(json!({"offset": [1, 0]})), wrap)),
        [RED, GREEN, GREEN]
    );
    assert_eq!(
        [repeat, clamp, mirror].map(|wrap| top_left(moved(json!({"offset": [1.5, 0]})), wrap)),
        [GREEN, GREEN, RED]
    );
}

#[test]
fn factors_are_linear_and_alpha_follows_its_mode() {
    let color = |mode: &str, cutoff: f64| {
        let material = json!({"alphaMode": mode, "alphaCutoff": cutoff, "pbrMetallicRoughness": {"baseColorFactor": [0.5, 0, 1, 0.4]}});
        probe(&Gltf::square(material).scene(), 0.2, 0.1)
    };
    assert_eq!(
        [color("OPAQUE", 0.5), color("MASK", 0.5), color("MASK", 0.3), color("BLEND", 0.5)],
        [[188, 0, 255, 255], [0; 4], [188, 0, 255, 255], [188, 0, 255, 102]]
    );
    let scene = Gltf::square(json!({"extensions": {"KHR_materials_unlit": {}}, "pbrMetallicRoughness": {"baseColorFactor": [0.5, 0, 1, 1]}})).scene();
    assert_eq!(framed(&scene).pixel(48, 36), [188, 0, 255, 255]);
}

#[test]
fn nodes_compose_and_a_mirror_keeps_the_front_in_front() {
    let nodes = json!([{"translation": [3, 0, 0], "scale": [-1, 1, 1], "children": [1]}, {"mesh": 0, "translation": [0, 2, 0], "name": "sheet"}]);
    let scene = sample().with("nodes", nodes).scene();
    assert_eq!((probe(&scene, 3.5, 2.5), scene.objects()), (RED, &["sheet".to_owned()][..]));
    let turned_away = |gltf: Gltf| {
        probe(&gltf.with("nodes", json!([{"mesh": 0, "rotation": [0, 1, 0, 0]}])).scene(), 0.5, 0.5)[3]
    };
    assert_eq!([turned_away(sample()), turned_away(Gltf::square(json!({"doubleSided": true})))], [0, 255]);
}

#[test]
fn every_primitive_mode_makes_its_primitives() {
    for (mode, wanted) in
        [[0, 0, 4], [0, 2, 0], [0, 4, 0], [0, 3, 0], [1, 0, 0], [2, 0, 0], [2, 0, 0]].into_iter().enumerate()
    {
        let (mut gltf, folder) = (sample(), Folder::new());
        gltf.json["meshes"][0]["primitives"][0]["mode"] = mode.into();
        folder.write("m.glb", gltf.glb());
        let info: Value = serde_json::from_str(&folder.ok("info m.glb --json")).unwrap();
        assert_eq!([&info["triangles"], &info["lines"], &info["points"]], wanted.map(Value::from).each_ref());
    }
}

#[test]
fn quantized_interleaved_sparse_morphed_and_skinned_positions_land_where_they_should() {
    let mut gltf = Gltf::default();
    let positions = gltf.accessor(
        bytemuck::cast_slice::<i16, u8>(&[0, 0, 0, 999, 32767, 0, 0, 999, 0, -32768, 0, 999]),
        5122,
        "VEC3",
        3,
    );
    (gltf.json["accessors"][0]["normalized"], gltf.json["bufferViews"][0]["byteStride"]) =
        (true.into(), 8.into());
    let (index, value) = (gltf.view(&[1]), gltf.view(bytemuck::cast_slice(&[4.0_f32, 0.0, 0.0])));
    let sparse = json!({"count": 1, "indices": {"bufferView": index, "componentType": 5121}, "values": {"bufferView": value}});
    let target =
        gltf.push("accessors", json!({"componentType": 5126, "type": "VEC3", "count": 3, "sparse": sparse}));
    let (joints, weights) =
        (gltf.accessor(&[0; 12], 5121, "VEC4", 3), gltf.floats(&[[1.0, 0.0, 0.0, 0.0]; 3]));
    let bind = gltf.floats(&[frusta::glam::Mat4::from_translation([0.0, 0.0, -2.0].into()).to_cols_array()]);
    gltf.single(json!({"attributes": {"POSITION": positions, "JOINTS_0": joints, "WEIGHTS_0": weights}, "targets": [{"POSITION": target}]}));
    gltf.json["meshes"][0]["weights"] = json!([0.5]);
    // A skinned mesh's own node does not move it.
    let nodes = json!([{"mesh": 0, "skin": 0, "translation": [50, 0, 0]}, {"translation": [0, 0, 7]}]);
    let bounds = gltf
        .with("nodes", nodes)
        .with("skins", json!([{"joints": [1], "inverseBindMatrices": bind}]))
        .scene()
        .bounds();
    assert_eq!([bounds.min.to_array(), bounds.max.to_array()], [[0.0, -1.0, 5.0], [3.0, 0.0, 5.0]]);
}

#[test]
fn buffers_come_from_files_and_never_from_the_network() {
    let (gltf, folder) = (sample(), Folder::new());
    folder.write("inside/my data.bin", &gltf.data);
    folder.write("inside/m.gltf", gltf.text(Some("my%20data.bin")));
    assert_eq!(probe(&folder.scene("inside/m.gltf"), 0.5, 0.5), GREEN);
    folder.write("other/m.gltf", gltf.text(Some("../inside/my%20data.bin")));
    folder.ok("info other/m.gltf");
    folder.fails("info other/m.gltf --confine other", "confined");
    assert!(
        parse(gltf.text(Some("https://example.invalid/data.bin")))
            .unwrap_err()
            .to_string()
            .contains("network")
    );
}

#[test]
fn cycles_instancing_and_unsupported_extensions_are_refused_by_name() {
    let refusal = |gltf: Gltf| parse(gltf.glb()).unwrap_err();
    assert!(
        refusal(sample().with("nodes", json!([{"mesh": 0, "children": [1]}, {"children": [0]}])))
            .to_string()
            .contains("cycle")
    );
    assert!(
        refusal(sample().with("extensionsRequired", json!(["EXT_texture_avif"])))
            .to_string()
            .contains("EXT_texture_avif")
    );
    let mut crowd = Gltf::default();
    let positions = crowd.floats(&[[0.0; 3]; 30_000]);
    crowd.single(json!({"attributes": {"POSITION": positions}}));
    assert_eq!(
        refusal(crowd.with("nodes", vec![json!({"mesh": 0}); 1_000_000].into())).kind(),
        ErrorKind::Limit
    );
    let mut lying = sample();
    lying.json["accessors"][0]["count"] = 50_000_000.into();
    assert!(refusal(lying).to_string().contains("past the end"));
}
