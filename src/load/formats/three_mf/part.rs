//! One model part, read as a stream: its objects, their properties, and what it builds.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use glam::DAffine3;

use super::mesh::Mesh;
use super::properties::Properties;
use crate::error::{Error, ErrorKind, Result};
use crate::load::files::text::quoted;
use crate::load::files::xml::{self, Attributes, Reader, Tag};
use crate::memory;

#[derive(Default)]
pub(super) struct Part {
    pub path: PathBuf,
    /// In metres.
    pub unit: Option<f64>,
    pub objects: Vec<Object>,
    pub by_id: HashMap<u32, usize>,
    pub properties: Properties,
    pub items: Vec<Reference>,
    /// Warnings of what it has that is not drawn.
    pub omissions: BTreeSet<String>,
}

#[derive(Default)]
pub(super) struct Object {
    pub id: u32,
    pub name: String,
    /// The group and the index for triangles that have none.
    pub property: Option<(u32, u32)>,
    pub mesh: Option<Mesh>,
    pub components: Vec<Reference>,
    /// It only marks a region for Cura's settings.
    pub is_modifier: bool,
}

/// A build item or a component.
pub(super) struct Reference {
    pub object: u32,
    /// Of the part that has the object, if that is another.
    pub path: Option<String>,
    pub transform: DAffine3,
    pub line: u64,
}

impl Part {
    pub fn read(bytes: Vec<u8>, path: PathBuf) -> Result<Self> {
        let text = xml::decode(bytes)?;
        let mut reader = Reader::new(&text);
        let mut part = Self { path, ..Self::default() };
        part.read_model(&mut reader).map_err(|error| error.at_line(reader.line()).in_file(&part.path))?;
        Ok(part)
    }

    pub fn fault(&self, reference: &Reference, cause: String) -> Error {
        Error::invalid(cause).at_line(reference.line).in_file(&self.path)
    }

    fn read_model(&mut self, reader: &mut Reader) -> Result<()> {
        let model = reader.root()?;
        if model.name != "model" {
            return Err(Error::invalid(format!("this is <{:.40}>, and not a 3MF <model>", model.name)));
        }
        self.read_unit(model.attributes);
        self.check_extensions(model.attributes)?;
        while let Some(section) = reader.child(&model)? {
            while let Some(tag) = reader.child(&section)? {
                match (section.name, tag.name) {
                    ("resources", "object") => self.read_object(reader, &tag)?,
                    ("resources", _) => self.properties.read(reader, &tag)?,
                    ("build", "item") => add_reference(&mut self.items, reader, &tag)?,
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn read_unit(&mut self, model: Attributes) {
        let Some(name) = model.get("unit") else { return };
        self.unit = Some(match name.trim().to_ascii_lowercase().as_str() {
            "micron" => 1e-6,
            "millimeter" => 0.001,
            "centimeter" => 0.01,
            "inch" => 0.0254,
            "foot" => 0.3048,
            "meter" => 1.0,
            _ => {
                let name = quoted(name.as_bytes());
                self.omissions.insert(format!("{name} is not a unit, so millimetres are assumed"));
                return;
            }
        });
    }

    fn check_extensions(&mut self, model: Attributes) -> Result<()> {
        /// Those that are read, change no picture, or get a warning where they are used.
        const KNOWN: [&str; 6] = [
            "/core/",
            "/material/",
            "/production/",
            "/trianglesets/",
            "/beamlattice/",
            "/booleanoperations/",
        ];
        const MOST_CHECKED: usize = 32;
        for prefix in
            model.get("requiredextensions").unwrap_or_default().split_whitespace().take(MOST_CHECKED)
        {
            let Some(address) = model.get(&format!("xmlns:{prefix}")) else { continue };
            if address.contains("/securecontent/") {
                return Err(Error::new(ErrorKind::Unsupported, "this 3MF is encrypted"));
            }
            if !KNOWN.iter().any(|known| address.contains(known)) {
                self.omissions.insert(format!(
                    "the required extension '{address:.200}' is not read, so only plain meshes are drawn"
                ));
            }
        }
        Ok(())
    }

    fn read_object(&mut self, reader: &mut Reader, tag: &Tag) -> Result<()> {
        let attributes = tag.attributes;
        let index = attributes.whole("pindex")?.unwrap_or(0);
        let mut object = Object {
            id: attributes.whole("id")?.ok_or_else(|| Error::invalid("an <object> has no id"))?,
            name: attributes.get("name").unwrap_or_default().into_owned(),
            property: attributes.whole("pid")?.map(|group| (group, index)),
            ..Object::default()
        };
        while let Some(child) = reader.child(tag)? {
            match child.name {
                "mesh" | "displacementmesh" => object.mesh = Some(Mesh::read(reader, &child)?),
                "components" => {
                    while let Some(component) = reader.child(&child)? {
                        if component.name == "component" {
                            add_reference(&mut object.components, reader, &component)?;
                        }
                    }
                }
                "booleanshape" => {
                    self.omissions.insert("boolean operations are not applied".to_owned());
                    add_reference(&mut object.components, reader, &child)?;
                }
                "metadatagroup" => object.is_modifier |= marks_modifier(reader, &child)?,
                _ => {}
            }
        }
        if object.mesh.as_ref().is_some_and(|mesh| !mesh.beams.is_empty()) {
            self.omissions.insert("a lattice's beams are drawn as lines, without their thickness".to_owned());
        }
        memory::check_room_for_piece(self.objects.len())?;
        self.by_id.entry(object.id).or_insert(self.objects.len());
        memory::extend(&mut self.objects, [object].into_iter())
    }
}

fn marks_modifier(reader: &mut Reader, group: &Tag) -> Result<bool> {
    let mut is_modifier = false;
    while let Some(entry) = reader.child(group)? {
        let name = entry.attributes.get("name").unwrap_or_default();
        if matches!(name.rsplit(':').next(), Some("infill_mesh" | "cutting_mesh" | "anti_overhang_mesh")) {
            is_modifier |= reader.text()?.eq_ignore_ascii_case("true");
        }
    }
    Ok(is_modifier)
}

fn add_reference(list: &mut Vec<Reference>, reader: &mut Reader, tag: &Tag) -> Result<()> {
    let object = tag.attributes.whole("objectid")?;
    let reference = Reference {
        object: object.ok_or_else(|| Error::invalid(format!("<{}> has no objectid", tag.name)))?,
        path: tag.attributes.get_prefixed("path").filter(|path| !path.is_empty()).map(String::from),
        transform: transform(&tag.attributes.get("transform").unwrap_or_default())?,
        line: reader.line(),
    };
    memory::extend(list, [reference].into_iter())
}

fn transform(text: &str) -> Result<DAffine3> {
    let numbers: Vec<f64> = text.split_ascii_whitespace().take(13).map(xml::number).collect::<Result<_>>()?;
    match numbers.len() {
        0 => Ok(DAffine3::IDENTITY),
        12 => Ok(DAffine3::from_cols_slice(&numbers)),
        _ => Err(Error::invalid("a transform must have 12 numbers")),
    }
}
