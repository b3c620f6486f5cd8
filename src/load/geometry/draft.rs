//! A mesh while it is read: positions at full precision, and parts that can still be added to.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use glam::{DVec3, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use crate::color::{linear_from_byte, linear_from_srgb};
use crate::error::Result;
use crate::load::geometry::positions::{Positions, origin_for};
use crate::load::limits;
use crate::memory::{extend, reserve};
use crate::parallel::ITEMS_A_TASK;
use crate::scene::{Attribute, Bounds, Material, Mesh, Part, Scene, VertexColors};

/// Which of a draft's lists of `parts`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Triangles,
    Lines,
    Points,
}

/// The fields are those of [`Mesh`], under the same guarantees.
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
    /// For each [`Kind`], with `first` counted within that kind.
    pub parts: [Vec<Part>; 3],
    pub materials: Vec<Material>,
    pub objects: Vec<String>,
    /// How many of the positions are copies, made to carry a corner's own colour or normal.
    pub copied_vertices: usize,
    /// How many materials the file itself defines.
    pub material_count: usize,
    pub up: DVec3,
    /// What [`Self::measure`] found, which holds until positions or primitives are added.
    pub measured: Option<(Bounds, bool)>,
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
            parts: Default::default(),
            materials: Vec::new(),
            objects: Vec::new(),
            copied_vertices: 0,
            material_count: 0,
            up: DVec3::Y,
            measured: None,
        }
    }
}

impl Draft {
    fn counts(&self) -> [usize; 3] {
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

    /// Adds another draft, whose parts use its own materials and objects unless it has none.
    pub fn append(&mut self, other: Self) -> Result<()> {
        let shift = self.positions.len();
        let counts = self.counts();
        let primitives: usize = counts.iter().chain(&other.counts()).sum();
        limits::check((shift + other.positions.len()) as u64, limits::ELEMENTS, "vertices")?;
        limits::check(primitives as u64, limits::ELEMENTS, "primitives")?;

        let ours = (shift, &self.triangles[..]);
        let theirs = (other.positions.len(), &other.triangles[..]);
        self.normals.append(ours, other.normals, theirs)?;
        self.tangents.append(ours, other.tangents, theirs)?;
        for (uvs, others) in self.uvs.iter_mut().zip(other.uvs) {
            uvs.append(ours, others, theirs)?;
        }
        append_padded((&mut self.colors, shift), (other.colors, other.positions.len()), Vec4::ONE)?;
        append_padded((&mut self.diagonals, counts[0]), (other.diagonals, other.triangles.len()), 0)?;

        let offset = |ours: usize, theirs: usize| if theirs == 0 { 0 } else { ours as u32 };
        let first_material = offset(self.materials.len(), other.materials.len());
        let first_object = offset(self.objects.len(), other.objects.len());
        for (kind, parts) in [Kind::Triangles, Kind::Lines, Kind::Points].into_iter().zip(other.parts) {
            reserve(&mut self.parts[kind as usize], parts.len())?;
            for mut part in parts {
                part.first += counts[kind as usize] as u32;
                part.material += first_material;
                part.object += first_object;
                self.begin_part(kind, part);
            }
        }

        let shifted = |index: u32| index + shift as u32;
        extend(&mut self.triangles, other.triangles.iter().map(|triangle| triangle.map(shifted)))?;
        extend(&mut self.lines, other.lines.iter().map(|line| line.map(shifted)))?;
        extend(&mut self.points, other.points.into_iter().map(shifted))?;
        match &mut self.positions {
            Positions::Narrow(ours) => reserve(ours, other.positions.len())?,
            Positions::Wide(ours) => reserve(ours, other.positions.len())?,
        }
        self.positions.append(other.positions);
        extend(&mut self.materials, other.materials.into_iter())?;
        extend(&mut self.objects, other.objects.into_iter())?;
        self.copied_vertices += other.copied_vertices;
        self.material_count += other.material_count;
        self.measured = None;
        Ok(())
    }

    /// The box around the vertices that are used, and whether all those are finite.
    pub fn measure(&mut self) -> (Bounds, bool) {
        *self.measured.get_or_insert_with(|| {
            let used: Vec<AtomicBool> =
                std::iter::repeat_with(AtomicBool::default).take(self.positions.len()).collect();
            for indices in [self.triangles.as_flattened(), self.lines.as_flattened(), &self.points] {
                indices.par_chunks(ITEMS_A_TASK).for_each(|indices| {
                    indices.iter().for_each(|&index| used[index as usize].store(true, Relaxed))
                });
            }
            self.positions.measure(|index| used[index].load(Relaxed))
        })
    }

    pub fn into_scene(mut self) -> Scene {
        let bounds = self.measure().0;
        let origin = origin_for(bounds);
        let [triangles, lines, _] = self.counts().map(|count| count as u32);
        let firsts = [0, triangles, triangles + lines];
        let parts = self.parts.iter().zip(firsts).flat_map(|(parts, first)| {
            parts.iter().map(move |part| Part { first: first + part.first, ..*part })
        });
        let mesh = Mesh {
            origin,
            parts: parts.collect(),
            positions: self.positions.into_relative_to(origin),
            triangles: self.triangles,
            lines: self.lines,
            points: self.points,
            normals: self.normals,
            tangents: self.tangents,
            uvs: self.uvs,
            colors: self.colors,
            diagonals: self.diagonals,
            materials: self.materials,
            objects: self.objects,
        };
        let mut scene = Scene::new(mesh, bounds);
        scene.vertex_count -= self.copied_vertices;
        (scene.up, scene.material_count) = (self.up, self.material_count);
        scene
    }
}

/// Joins two lists that are each either empty or of the given length.
fn append_padded<T: Clone>(
    (ours, length): (&mut Vec<T>, usize),
    (mut theirs, their_length): (Vec<T>, usize),
    padding: T,
) -> Result<()> {
    if !(ours.is_empty() && theirs.is_empty()) {
        reserve(ours, (length + their_length).saturating_sub(ours.len()))?;
        ours.resize(length, padding.clone());
        ours.append(&mut theirs);
        ours.resize(length + their_length, padding);
    }
    Ok(())
}

/// A mesh's number of positions, and its triangles.
type Shape<'a> = (usize, &'a [[u32; 3]]);

impl<T: Clone + Default> Attribute<T> {
    /// Gives it indices of its own, if it has values and shares the positions'.
    pub(crate) fn list_corners(&mut self, triangles: &[[u32; 3]]) {
        if self.corners.is_empty() && !self.values.is_empty() {
            self.corners.extend_from_slice(triangles);
        }
    }

    /// Like [`Self::list_corners`], but an absent attribute becomes a zero at every corner.
    pub(crate) fn spell_out(&mut self, triangles: &[[u32; 3]]) {
        if self.values.is_empty() {
            self.values = vec![T::default()];
            self.corners.clear();
            self.corners.resize(triangles.len(), [0; 3]);
        }
        self.list_corners(triangles);
    }

    fn append(&mut self, ours: Shape, mut other: Self, theirs: Shape) -> Result<()> {
        if self.corners.is_empty() && other.corners.is_empty() {
            return append_padded((&mut self.values, ours.0), (other.values, theirs.0), T::default());
        }
        for (attribute, triangles) in [(&mut *self, ours.1), (&mut other, theirs.1)] {
            if attribute.corners.is_empty() {
                reserve(&mut attribute.corners, triangles.len())?;
            }
            attribute.spell_out(triangles);
        }
        let shift = self.values.len() as u32;
        extend(&mut self.corners, other.corners.iter().map(|corners| corners.map(|index| index + shift)))?;
        extend(&mut self.values, other.values.into_iter())
    }
}

/// Of unit length, or zero where the file's is zero or not a number.
#[inline]
pub(crate) fn usable_normal(normal: DVec3) -> Vec3 {
    normal.normalize_or_zero().as_vec3()
}

#[inline]
pub(crate) fn usable_uv(uv: Vec2) -> Vec2 {
    if uv.is_finite() { uv } else { Vec2::ZERO }
}

/// From sRGB and straight alpha, each from 0 to 1.
pub(crate) fn linear_color(srgb: Vec4) -> Vec4 {
    let [red, green, blue, alpha] =
        srgb.to_array().map(|channel| if channel > 0.0 { channel.min(1.0) } else { 0.0 });
    // Most are bytes, which a table has.
    let linear = |srgb: f32| match (srgb * 255.0 + 0.5) as u8 {
        byte if f32::from(byte) / 255.0 == srgb => linear_from_byte(byte),
        _ => linear_from_srgb(srgb),
    };
    Vec3::from([red, green, blue].map(linear)).extend(alpha)
}
