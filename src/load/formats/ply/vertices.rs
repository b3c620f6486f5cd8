//! What a vertex's record means.

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::colors::ColorLayout;
use super::header::{Element, Encoding, Type};
use super::record::Scalars;
use crate::error::{Error, Result};
use crate::load::geometry::draft::Draft;
use crate::load::geometry::positions::Positions;
use crate::load::geometry::values::{usable_normal, usable_uv};
use crate::memory::{self, concatenate};

pub(super) struct VertexLayout {
    position: [usize; 3],
    /// Whether the positions are binary floats of 32 bits.
    pub is_narrow: bool,
    normal: Option<[usize; 3]>,
    uv: Option<[usize; 2]>,
    pub color: Option<ColorLayout>,
}

impl VertexLayout {
    pub fn of(element: &Element, encoding: Encoding) -> Result<Self> {
        let position = element
            .find_all([&["x"], &["y"], &["z"]])
            .ok_or_else(|| Error::invalid("the vertices lack x, y or z"))?;
        Ok(Self {
            position,
            is_narrow: encoding != Encoding::Text
                && position.iter().all(|&place| element.properties[place].value == Type::F32),
            normal: element.find_all([&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]),
            uv: element
                .find_all([&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]]),
            color: ColorLayout::of(element),
        })
    }
}

pub(super) struct Vertices {
    /// One of these two holds the positions.
    pub narrow: Vec<Vec3>,
    pub wide: Vec<DVec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    /// As written.
    pub colors: Vec<Vec4>,
}

impl Vertices {
    pub fn with_capacity(layout: &VertexLayout, count: usize) -> Result<Self> {
        let count_if = |is_present: bool| if is_present { count } else { 0 };
        Ok(Self {
            narrow: memory::with_capacity(count_if(layout.is_narrow))?,
            wide: memory::with_capacity(count_if(!layout.is_narrow))?,
            normals: memory::with_capacity(count_if(layout.normal.is_some()))?,
            uvs: memory::with_capacity(count_if(layout.uv.is_some()))?,
            colors: memory::with_capacity(count_if(layout.color.is_some()))?,
        })
    }

    #[inline]
    pub fn add(&mut self, layout: &VertexLayout, record: &impl Scalars) {
        let vector = |places: [usize; 3]| DVec3::from(places.map(|place| record.scalar(place)));
        match layout.is_narrow {
            true => self.narrow.push(vector(layout.position).as_vec3()),
            false => self.wide.push(vector(layout.position)),
        }
        self.normals.extend(layout.normal.map(|places| usable_normal(vector(places))));
        self.uvs.extend(
            layout.uv.map(|places| usable_uv(places.map(|place| record.scalar(place) as f32).into())),
        );
        self.colors.extend(layout.color.as_ref().map(|color| color.read(record)));
    }
}

/// Joins the batches.
pub(super) fn set_vertices(draft: &mut Draft, layout: &VertexLayout, batches: &[Vertices]) -> Result<()> {
    draft.positions = match layout.is_narrow {
        true => Positions::Narrow(concatenate(batches.iter().map(|batch| &batch.narrow).collect())?),
        false => Positions::Wide(concatenate(batches.iter().map(|batch| &batch.wide).collect())?),
    };
    draft.normals.values = concatenate(batches.iter().map(|batch| &batch.normals).collect())?;
    draft.uvs[0].values = concatenate(batches.iter().map(|batch| &batch.uvs).collect())?;
    draft.colors = concatenate(batches.iter().map(|batch| &batch.colors).collect())?;
    Ok(())
}
