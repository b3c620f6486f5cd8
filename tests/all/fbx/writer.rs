//! Writing text FBX, and what the tests ask of the result.

use frusta::Scene;

use crate::support::{parse, warned};

/// From 0 to 1 in x and y, facing +z.
pub const SQUARE: &str = "Vertices: *12 { a: 0,0,0, 1,0,0, 1,1,0, 0,1,0 }
    PolygonVertexIndex: *4 { a: 0,1,2,-4 }";

/// Objects are numbered from 1 as they are added, and 0 is the root.
#[derive(Default)]
pub struct Fbx {
    pub creator: &'static str,
    pub settings: &'static str,
    objects: Vec<String>,
    connections: String,
}

/// From `Name=1,2,3; Other=4`.
pub fn properties(list: &str) -> String {
    let pairs = list.split(';').filter_map(|pair| pair.trim().split_once('='));
    let lines = pairs.map(|(name, value)| format!("P: \"{name}\", \"\", \"\", \"\", {value}\n"));
    format!("Properties70: {{\n{}}}", lines.collect::<String>())
}

/// A layer with a value for each corner, face or vertex. `arrays` may add indices.
pub fn layer(kind: &str, mapping: &str, arrays: &str) -> String {
    format!("LayerElement{kind} {{\nMappingInformationType: \"{mapping}\"\n{arrays}\n}}\n")
}

impl Fbx {
    /// Node 1 draws geometry 2, the square with these layers.
    pub fn square(node: &str, layers: &str) -> Self {
        let mut file = Self::default();
        let node = file.node(0, node);
        file.add("Geometry", "Mesh", node, &format!("{SQUARE}\n{layers}"));
        file
    }

    pub fn add(&mut self, kind: &str, subtype: &str, owner: usize, body: &str) -> usize {
        let id = self.define(kind, subtype, body);
        self.connect(id, owner);
        id
    }

    pub fn define(&mut self, kind: &str, subtype: &str, body: &str) -> usize {
        let id = self.objects.len() + 1;
        self.objects.push(format!("{kind}: {id}, \"{kind}::n{id}\", \"{subtype}\" {{\n{body}\n}}\n"));
        id
    }

    pub fn connect(&mut self, part: usize, owner: usize) {
        self.connections += &format!("C: \"OO\", {part}, {owner}\n");
    }

    pub fn connect_to(&mut self, part: usize, owner: usize, property: &str) {
        self.connections += &format!("C: \"OP\", {part}, {owner}, \"{property}\"\n");
    }

    pub fn node(&mut self, parent: usize, list: &str) -> usize {
        self.add("Model", "Mesh", parent, &properties(list))
    }

    pub fn material(&mut self, node: usize, model: &str, list: &str) -> usize {
        self.add("Material", "", node, &format!("ShadingModel: \"{model}\"\n{}", properties(list)))
    }

    pub fn texture(&mut self, material: usize, slot: &str, name: &str, list: &str) -> usize {
        let texture =
            self.define("Texture", "", &format!("RelativeFilename: \"{name}\"\n{}", properties(list)));
        self.connect_to(texture, material, slot);
        texture
    }

    pub fn text(&self) -> String {
        let Self { creator, settings, objects, connections } = self;
        format!(
            "; FBX 7.4.0 project file\nFBXHeaderExtension: {{\nFBXVersion: 7400\nCreator: \"{creator}\"\n}}\n\
             GlobalSettings: {{\n{}\n}}\nDocuments: {{\n}}\nDefinitions: {{\n}}\n\
             Objects: {{\n{}}}\nConnections: {{\n{connections}}}\n",
            properties(settings),
            objects.concat()
        )
    }

    /// It must load without a warning.
    #[track_caller]
    pub fn scene(&self) -> Scene {
        let scene = parse(self.text()).unwrap();
        assert_eq!(scene.warnings(), [""; 0]);
        scene
    }

    #[track_caller]
    pub fn warned(&self, cause: &str) -> Scene {
        warned(self.text(), cause)
    }

    #[track_caller]
    pub fn spans(&self, min: [f64; 3], max: [f64; 3]) {
        let bounds = self.scene().bounds();
        let is_close = bounds.min.abs_diff_eq(min.into(), 1e-5) && bounds.max.abs_diff_eq(max.into(), 1e-5);
        assert!(is_close, "{bounds:?} is not from {min:?} to {max:?}");
    }
}
