//! Which of the indices in a primitive's lists are a corner's position, normal, texture coordinates and colour.

use std::collections::HashMap;
use std::ops::Range;

use glam::{DVec2, DVec3};

use super::library::{Library, input};
use super::source::Source;
use crate::error::Result;
use crate::load::files::xml::Element;
use crate::load::geometry::faces::{Corner, FaceWriter};
use crate::load::geometry::values::{linear_color, usable_normal, usable_uv};
use crate::load::limits;
use crate::memory;

const SEMANTICS: [&str; 3] = ["NORMAL", "TEXCOORD", "COLOR"];

/// Where each source that has been read lies in the writer's list for one of [`SEMANTICS`].
pub(super) type Loaded = HashMap<(usize, usize), Range<u32>>;

pub(super) struct Inputs {
    /// How many indices a corner has.
    pub stride: usize,
    position: usize,
    /// For each of [`SEMANTICS`], the place of its index, and its values.
    values: [Option<(usize, Range<u32>)>; 3],
}

impl Inputs {
    /// Without a `uv_set`, or if it has no such set, it takes its first.
    pub fn read(
        library: &Library,
        (primitive, vertices): (Element, Element),
        uv_set: Option<u32>,
        writer: &mut FaceWriter,
        loaded: &mut Loaded,
    ) -> Result<Self> {
        library.spend(vertices.bytes())?;
        let position = input(primitive, "VERTEX")?.whole("offset")?.unwrap_or(0) as usize;
        let mut inputs = Self { stride: 1, position, values: [None, None, None] };
        let mut chosen: [Option<(Element, usize, bool)>; 3] = [None; 3];
        for input in primitive.all("input").chain(vertices.all("input")) {
            let is_shared = vertices.holds(input);
            let place = if is_shared { position } else { input.whole("offset")?.unwrap_or(0) as usize };
            inputs.stride = inputs.stride.max(place + 1);
            let semantic = input.get("semantic").unwrap_or_default();
            let Some(kind) = SEMANTICS.iter().position(|known| *known == semantic) else { continue };
            let is_wanted =
                semantic == "TEXCOORD" && uv_set.is_some() && input.whole("set").ok() == Some(uv_set);
            if chosen[kind].is_none_or(|(_, _, was_wanted)| is_wanted && !was_wanted) {
                chosen[kind] = Some((input, place, is_wanted));
            }
        }
        for (kind, chosen) in chosen.into_iter().enumerate() {
            let Some((input, place, _)) = chosen else { continue };
            let source = library.source_of(input)?;
            let range = match loaded.get(&(kind, source.number)) {
                Some(range) => range.clone(),
                None => load(library, source, SEMANTICS[kind], writer)?,
            };
            loaded.insert((kind, source.number), range.clone());
            inputs.values[kind] = Some((place, range)).filter(|(_, range)| !range.is_empty());
        }
        Ok(inputs)
    }

    pub fn has_colors(&self) -> bool {
        self.values[2].is_some()
    }

    pub fn drop_normals(&mut self) {
        self.values[0] = None;
    }

    /// Sets `is_damaged` if an index, other than the position's, is past its source's end.
    #[inline]
    pub fn corner(&self, indices: &[u32], is_damaged: &mut bool) -> Corner {
        let mut value = |kind: usize| match &self.values[kind] {
            Some((place, range)) if indices[*place] < range.end - range.start => {
                range.start + indices[*place]
            }
            Some((place, _)) => {
                *is_damaged |= indices[*place] != u32::MAX;
                Corner::NONE
            }
            None => Corner::NONE,
        };
        Corner { normal: value(0), uv: value(1), color: value(2), ..Corner::at(indices[self.position]) }
    }
}

fn load(library: &Library, source: Element, semantic: &str, writer: &mut FaceWriter) -> Result<Range<u32>> {
    let source = Source::read(library, source, if semantic == "TEXCOORD" { 2 } else { 3 })?;
    let vectors = || source.records().map(DVec3::from);
    let end = match semantic {
        "NORMAL" => {
            memory::extend(&mut writer.normals, vectors().map(usable_normal))?;
            writer.normals.len()
        }
        "TEXCOORD" => {
            memory::extend(&mut writer.uvs, source.records().map(|uv| usable_uv(DVec2::from(uv).as_vec2())))?;
            writer.uvs.len()
        }
        _ => {
            let are_bytes = vectors().any(|color| color.max_element() > 16.0);
            let white = if are_bytes { 255.0 } else { 1.0 };
            let colors = vectors().map(|color| linear_color((color.as_vec3() / white).extend(1.0)));
            memory::extend(&mut writer.colors, colors)?;
            writer.colors.len()
        }
    };
    limits::check(end as u64, limits::ELEMENTS, "values at vertices")?;
    Ok((end - vectors().len()) as u32..end as u32)
}
