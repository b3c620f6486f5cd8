//! A mesh while it is read: positions at full precision, and parts that can still be added to.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use glam::{DVec3, Vec2, Vec3, Vec4};

use crate::error::Result;
use crate::load::geometry::positions::{Positions, origin_for};
use crate::load::geometry::strays::{Primitives, find_bulk};
use crate::memory;
use crate::parallel::{self, ITEMS_A_TASK};
use crate::scene::{Attribute, Bounds, Geometry, Material, Padded, Part, Shape, VertexColors};

/// Which of a draft's lists of `parts`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Triangles,
    Lines,
    Points,
}

/// The fields are those of [`Geometry`], under the same guarantees.
pub(crate) struct Draft {
    pub positions: Positions,
    pub triangles: Vec<[u32; 3]>,
    pub lines: Vec<[u32; 2]>,
    pub points: Vec<u32>,
    pub normals: Attribute<Vec3>,
    pub tangents: Attribute<Vec4>,
    pub uvs: [Attribute<Vec2>; 2],
    pub colors: Vec<Vec4>,
    pub diagonals: Vec<u8>,
    pub reversed: Vec<Range<u32>>,
    /// For each [`Kind`], with `first` counted within that kind.
    pub parts: [Vec<Part>; 3],
    pub materials: Vec<Material>,
    pub objects: Vec<String>,
    /// How many of the positions are copies, made to carry a corner's own colour or normal.
    pub copied_vertices: usize,
    /// How many materials the file itself defines.
    pub material_count: usize,
    pub up: DVec3,
    /// What [`Self::measure`] and [`Self::bulk`] found, which holds until positions or primitives are added.
    pub measured: Option<(Bounds, bool)>,
    pub known_bulk: Option<Option<Bounds>>,
}

impl Default for Draft {
    fn default() -> Self {
        Self {
            positions: Positions::default(),
            triangles: Vec::new(),
            lines: Vec::new(),
            points: Vec::new(),
            normals: Attribute::default(),
            tangents: Attribute::default(),
            uvs: Default::default(),
            colors: Vec::new(),
            diagonals: Vec::new(),
            reversed: Vec::new(),
            parts: Default::default(),
            materials: Vec::new(),
            objects: Vec::new(),
            copied_vertices: 0,
            material_count: 0,
            up: DVec3::Y,
            measured: None,
            known_bulk: None,
        }
    }
}

impl Draft {
    pub fn counts(&self) -> [usize; 3] {
        [self.triangles.len(), self.lines.len(), self.points.len()]
    }

    /// Starts a part, unless it only continues the last. It must get at least one primitive.
    pub fn begin_part(&mut self, kind: Kind, part: Part) {
        let parts = &mut self.parts[kind as usize];
        if parts.last().is_none_or(|last| Part { first: part.first, ..*last } != part) {
            parts.push(part);
        }
    }

    /// Puts every primitive in one part.
    pub fn set_single_part(&mut self, material: u32, object: u32, colors: VertexColors) {
        let colors = if self.colors.is_empty() { VertexColors::Unused } else { colors };
        self.parts = self
            .counts()
            .map(|count| Vec::from_iter((count > 0).then_some(Part { first: 0, material, object, colors })));
    }

    /// The box around the vertices that are used, and whether all those are finite.
    pub fn measure(&mut self) -> Result<(Bounds, bool)> {
        if let Some(measured) = self.measured {
            return Ok(measured);
        }
        let used = memory::flags(self.positions.len())?;
        let lists = [self.triangles.as_flattened(), self.lines.as_flattened(), &self.points];
        for indices in lists {
            parallel::for_each(indices.chunks(ITEMS_A_TASK), |indices| {
                indices.iter().for_each(|&index| used[index as usize].store(true, Relaxed));
            });
        }
        Ok(*self.measured.insert(self.positions.measure(|index| used[index].load(Relaxed))))
    }

    /// The box around all but the strays, or `None` if there are none that matter.
    pub fn bulk(&mut self) -> Result<Option<Bounds>> {
        let bounds = self.measure()?.0;
        let bulk = self.known_bulk.unwrap_or_else(|| find_bulk(&self.primitives(), bounds));
        Ok(*self.known_bulk.insert(bulk))
    }

    fn primitives(&self) -> Primitives<'_> {
        Primitives {
            positions: &self.positions,
            triangles: &self.triangles,
            lines: &self.lines,
            points: &self.points,
        }
    }

    /// Its parts index these materials, and not its own.
    pub fn into_shape(mut self, materials: Arc<[Material]>) -> Result<Shape> {
        let bounds = self.measure()?.0;
        let bulk = self.bulk()?;
        let origin = origin_for(bounds, bulk);
        let [triangles, lines, _] = self.counts().map(|count| count as u32);
        let firsts = [0, triangles, triangles + lines];
        let parts = self.parts.iter().zip(firsts).flat_map(|(parts, first)| {
            parts.iter().map(move |part| Part { first: first + part.first, ..*part })
        });
        let vertex_count = self.positions.len() - self.copied_vertices;
        let [first_uvs, second_uvs] = self.uvs;
        let geometry = Geometry {
            origin,
            parts: parts.collect(),
            positions: Padded::new(self.positions.into_relative_to(origin)?)?,
            triangles: Padded::new(self.triangles)?,
            lines: self.lines,
            points: self.points,
            normals: self.normals.with_spares()?,
            tangents: self.tangents.with_spares()?,
            uvs: [first_uvs.with_spares()?, second_uvs.with_spares()?],
            colors: self.colors,
            diagonals: self.diagonals,
            materials,
            reversed: self.reversed,
        };
        Ok(Shape::new(geometry, bounds, bulk, vertex_count))
    }
}
