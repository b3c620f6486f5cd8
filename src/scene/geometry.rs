//! The geometry of one mesh, as flat arrays.
//!
//! Each attribute has its own indices, as in OBJ. Nothing has to be merged into whole vertices
//! while loading, and a frame reads normals and texture coordinates only for visible pixels.
//!
//! Whoever builds a [`Geometry`] guarantees that every index is in range and that every attribute
//! value is finite. Positions may be anything: a primitive with a non-finite one is not drawn.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::material::Material;
use super::padded::Padded;

#[derive(Debug)]
pub(crate) struct Geometry {
    /// What was subtracted from the file's coordinates, so that a model far from the origin keeps
    /// its precision in 32 bits. Zero for a model near the origin.
    pub origin: DVec3,
    pub positions: Padded<Vec3>,
    /// Indices into `positions`, in the file's order, counter-clockwise.
    pub triangles: Padded<[u32; 3]>,
    pub lines: Vec<[u32; 2]>,
    pub points: Vec<u32>,
    /// Of about unit length. Where they are absent or zero, the triangle's own normal is used.
    pub normals: Attribute<Vec3>,
    /// For normal maps: a unit vector along red, and in w the sign, 1 or -1, that turns
    /// cross(normal, tangent) toward green. Where they are absent or zero, both directions come
    /// from the texture coordinates.
    pub tangents: Attribute<Vec4>,
    /// Two sets, with v = 0 on an image's bottom row. An absent set reads as (0, 0).
    pub uvs: [Attribute<Vec2>; 2],
    /// Linear, with straight alpha. One for each position, or none.
    pub colors: Vec<Vec4>,
    /// For each triangle, bit k is set if the edge from corner k to the next is a diagonal inside
    /// one of the file's polygons. Empty if no triangle has one.
    pub diagonals: Vec<u8>,
    /// Runs of primitives, sorted by `first` from 0, none empty, and none of two kinds.
    pub parts: Vec<Part>,
    /// The meshes of one file share its list.
    pub materials: Arc<[Material]>,
    /// Runs of triangles, in order, whose last two corners are not the file's way round: a mirror
    /// was applied to their vertices.
    pub reversed: Vec<Range<u32>>,
}

/// Values at the corners of triangles. Both lists may end in spares, as a [`Padded`] does.
#[derive(Debug)]
pub(crate) struct Attribute<T> {
    /// Empty if the mesh lacks this attribute.
    pub values: Vec<T>,
    /// For each triangle, indices into `values`. Empty if they are the positions' indices.
    pub corners: Vec<[u32; 3]>,
}

impl<T> Default for Attribute<T> {
    fn default() -> Self {
        Self { values: Vec::new(), corners: Vec::new() }
    }
}

impl<T> Attribute<T> {
    /// The indices into `values` for each of the mesh's `triangles`.
    pub fn indices<'a>(&'a self, triangles: &'a [[u32; 3]]) -> &'a [[u32; 3]] {
        if self.corners.is_empty() { triangles } else { &self.corners }
    }
}

/// A run of primitives that ends where the next begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Part {
    /// A primitive id: triangles are numbered first, then lines, then points.
    pub first: u32,
    /// Indices into the mesh's `materials`, and into its model's objects.
    pub material: u32,
    pub object: u32,
    pub colors: VertexColors,
}

/// What a part's vertex colours do to its material's base colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum VertexColors {
    Unused,
    /// They stand in for its red, green and blue, as in OBJ and PLY.
    Replace,
    /// They multiply it, as in glTF.
    Multiply,
}

impl Geometry {
    pub fn primitive_count(&self) -> usize {
        self.triangles.len() + self.lines.len() + self.points.len()
    }

    /// Of triangles, lines and points.
    #[inline]
    pub fn counts(&self) -> [u64; 3] {
        [self.triangles.len(), self.lines.len(), self.points.len()].map(|count| count as u64)
    }

    /// With the spares.
    #[inline]
    pub fn position_arrays(&self) -> &[[f32; 3]] {
        bytemuck::cast_slice(self.positions.with_spares())
    }

    pub fn is_reversed(&self, id: u32) -> bool {
        self.reversed
            .get(self.reversed.partition_point(|run| run.end <= id))
            .is_some_and(|run| run.contains(&id))
    }

    /// A primitive's indices into the positions. A line or a point repeats its last.
    #[inline]
    pub fn corners(&self, id: u32) -> [u32; 3] {
        let Some(line) = (id as usize).checked_sub(self.triangles.len()) else {
            return self.triangles[id as usize];
        };
        match line.checked_sub(self.lines.len()) {
            None => [self.lines[line][0], self.lines[line][1], self.lines[line][1]],
            Some(point) => [self.points[point]; 3],
        }
    }

    /// The bits of `diagonals` for this triangle.
    #[inline]
    pub fn diagonals_of(&self, id: u32) -> u8 {
        self.diagonals.get(id as usize).copied().unwrap_or(0)
    }

    /// The index into `parts` of the part that holds this primitive.
    pub fn part_index(&self, id: u32) -> usize {
        self.parts.partition_point(|part| part.first <= id) - 1
    }

    /// Each part with the ids of its primitives.
    pub fn part_ranges(&self) -> impl Iterator<Item = (&Part, Range<u32>)> {
        let ends = self.parts.iter().skip(1).map(|part| part.first);
        let ends = ends.chain([self.primitive_count() as u32]);
        self.parts.iter().zip(ends).map(|(part, end)| (part, part.first..end))
    }
}
