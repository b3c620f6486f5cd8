//! The groups of materials, colours and texture coordinates that triangles choose from.

use std::collections::HashMap;

use glam::{Vec2, Vec4};

use crate::error::{Error, Result};
use crate::load::files::text::quoted;
use crate::load::files::xml::{self, Attributes, Reader, Tag};
use crate::load::geometry::values::{linear_color, usable_uv};
use crate::load::limits;
use crate::memory;
use crate::scene::Wrap;

#[derive(Default)]
pub(super) struct Properties {
    pub groups: HashMap<u32, Group>,
    pub textures: HashMap<u32, Texture>,
    /// Metalness and roughness, for each entry of the groups that name them.
    pub finishes: HashMap<u32, Vec<Vec2>>,
    pub material_count: usize,
}

pub(super) enum Group {
    /// In linear light. Those of materials do not vary across a triangle.
    Colors {
        colors: Vec<Vec4>,
        are_materials: bool,
        finishes: Option<u32>,
    },
    Uvs {
        texture: u32,
        uvs: Vec<Vec2>,
    },
    /// Other groups from the bottom up, each with whether it multiplies what is below, and an index
    /// into each of them for each entry.
    Layers {
        layers: Vec<(u32, bool)>,
        indices: Vec<u32>,
    },
}

pub(super) struct Texture {
    pub path: String,
    /// `None` shows nothing beyond the image.
    pub wrap: [Option<Wrap>; 2],
    pub is_nearest: bool,
}

impl Properties {
    /// Reads any resource that is not an object.
    pub fn read(&mut self, reader: &mut Reader, tag: &Tag) -> Result<()> {
        let Ok(Some(id)) = tag.attributes.whole("id") else { return Ok(()) };
        memory::check_room_for_piece(self.groups.len() + self.textures.len() + self.finishes.len())?;
        let group = match tag.name {
            "basematerials" => read_colors(reader, tag, "base", "displaycolor")?,
            "colorgroup" => read_colors(reader, tag, "color", "color")?,
            "compositematerials" => self.read_mixtures(reader, tag)?,
            "multiproperties" => read_layers(reader, tag)?,
            "texture2dgroup" => Group::Uvs {
                texture: tag.attributes.whole("texid")?.unwrap_or(u32::MAX),
                uvs: read_pairs(reader, tag, "tex2coord", [("u", 0.0), ("v", 0.0)])?,
            },
            "pbmetallicdisplayproperties" => {
                let names = [("metallicness", 0.0), ("roughness", 1.0)];
                self.finishes.insert(id, read_pairs(reader, tag, "pbmetallic", names)?);
                return Ok(());
            }
            "texture2d" => {
                self.textures.insert(id, texture(tag.attributes));
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.material_count += match &group {
            Group::Colors { colors, are_materials: true, .. } => colors.len(),
            Group::Uvs { .. } => 1,
            _ => 0,
        };
        self.groups.insert(id, group);
        Ok(())
    }

    fn read_mixtures(&self, reader: &mut Reader, tag: &Tag) -> Result<Group> {
        let bases = match tag.attributes.whole("matid")?.and_then(|id| self.groups.get(&id)) {
            Some(Group::Colors { colors, .. }) => &colors[..],
            _ => &[],
        };
        let base = |&index: &u32| bases.get(index as usize).copied();
        let bases: Option<Vec<Vec4>> = short_list(tag.attributes, "matindices")?.iter().map(base).collect();
        let bases = bases.unwrap_or_default();
        let mut colors = Vec::new();
        while let Some(entry) = reader.child(tag)?.filter(|_| !bases.is_empty()) {
            let (mut sum, mut total) = (Vec4::ZERO, 0.0);
            let shares = entry.attributes.get("values").unwrap_or_default();
            for (base, share) in bases.iter().zip(shares.split_ascii_whitespace()) {
                let share = xml::number(share)?.clamp(0.0, 1e6) as f32;
                (sum, total) = (sum + *base * share, total + share);
            }
            let color =
                if total > 0.0 { sum / total } else { bases.iter().sum::<Vec4>() / bases.len() as f32 };
            memory::extend(&mut colors, [color].into_iter())?;
        }
        Ok(Group::Colors { colors, are_materials: true, finishes: None })
    }
}

/// `#RRGGBB` or `#RRGGBBAA`.
pub(super) fn parse_color(text: &str) -> Option<Vec4> {
    let digits = text.trim().trim_start_matches('#');
    let value = u32::from_str_radix(digits, 16).ok()?;
    let rgba = match digits.len() {
        6 => value << 8 | 0xff,
        8 => value,
        _ => return None,
    };
    Some(linear_color(Vec4::from(rgba.to_be_bytes().map(|byte| f32::from(byte) / 255.0))))
}

fn read_colors(reader: &mut Reader, tag: &Tag, entry_name: &str, attribute: &str) -> Result<Group> {
    let mut colors = Vec::new();
    while let Some(entry) = reader.child(tag)? {
        if entry.name == entry_name {
            let text = entry.attributes.get(attribute).unwrap_or("#CCCCCC".into());
            let color = parse_color(&text).ok_or_else(|| {
                Error::invalid(format!("{} is not a colour such as #RRGGBB", quoted(text.as_bytes())))
            })?;
            memory::extend(&mut colors, [color].into_iter())?;
        }
    }
    let finishes = tag.attributes.get_prefixed("displaypropertiesid").and_then(|id| id.trim().parse().ok());
    Ok(Group::Colors { colors, are_materials: entry_name == "base", finishes })
}

/// Each of the two attributes comes with its default.
fn read_pairs(
    reader: &mut Reader,
    tag: &Tag,
    entry_name: &str,
    names: [(&str, f64); 2],
) -> Result<Vec<Vec2>> {
    let mut pairs = Vec::new();
    while let Some(entry) = reader.child(tag)? {
        if entry.name == entry_name {
            let [x, y] = names.map(|(name, default)| {
                entry.attributes.get(name).map_or(Ok(default), |text| xml::number(&text))
            });
            memory::extend(&mut pairs, [usable_uv(Vec2::new(x? as f32, y? as f32))].into_iter())?;
        }
    }
    Ok(pairs)
}

fn read_layers(reader: &mut Reader, tag: &Tag) -> Result<Group> {
    let methods = tag.attributes.get("blendmethods").unwrap_or_default();
    let multiplies = methods.split_ascii_whitespace().map(|method| method == "multiply");
    let multiplies = [false].into_iter().chain(multiplies).chain(std::iter::repeat(false));
    let layers: Vec<(u32, bool)> = short_list(tag.attributes, "pids")?.into_iter().zip(multiplies).collect();
    let mut indices = Vec::new();
    while let Some(entry) = reader.child(tag)? {
        let mut own = short_list(entry.attributes, "pindices")?;
        own.resize(layers.len(), 0);
        memory::extend(&mut indices, own.into_iter())?;
    }
    Ok(Group::Layers { layers, indices })
}

fn short_list(attributes: Attributes, name: &str) -> Result<Vec<u32>> {
    let text = attributes.get(name).unwrap_or_default();
    let words = text.split_ascii_whitespace();
    limits::check(words.clone().count() as u64, limits::MIXED_PROPERTIES, "properties in one mixture")?;
    words.map(Attributes::parse_whole).collect()
}

fn texture(attributes: Attributes) -> Texture {
    let wrap = |name| match attributes.get(name).as_deref() {
        Some("mirror") => Some(Wrap::Mirror),
        Some("clamp") => Some(Wrap::Clamp),
        Some("none") => None,
        _ => Some(Wrap::Repeat),
    };
    Texture {
        path: attributes.get("path").unwrap_or_default().into_owned(),
        wrap: ["tilestyleu", "tilestylev"].map(wrap),
        is_nearest: attributes.get("filter").is_some_and(|filter| filter == "nearest"),
    }
}
