//! A draft from polygons whose corners each choose their own normal, texture coordinates and colour.

use glam::{DVec3, Vec2, Vec3, Vec4};

use crate::error::{Error, Result};
use crate::load::geometry::draft::{Draft, Kind};
use crate::load::geometry::normals::{NormalOptions, Smoothing};
use crate::load::geometry::polygon::Splitter;
use crate::load::geometry::positions::Positions;
use crate::load::limits;
use crate::memory;
use crate::scene::{Attribute, Part, VertexColors};

/// Indices into a [`FaceWriter`]'s lists. One past its list's end is no value, except for a position.
#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub position: u32,
    pub normal: u32,
    pub uv: u32,
    pub color: u32,
}

impl Corner {
    pub const NONE: u32 = u32::MAX;

    pub fn at(position: u32) -> Self {
        Self { position, normal: Self::NONE, uv: Self::NONE, color: Self::NONE }
    }
}

/// The lists of values may grow between faces. They hold what [`values`](super::values) gives.
#[derive(Default)]
pub(crate) struct FaceWriter {
    pub positions: Vec<DVec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec4>,
    draft: Draft,
    /// For normals, texture coordinates and colours: empty until a corner has one, and then by triangle.
    indices: [Vec<[u32; 3]>; 3],
    splitter: Splitter,
}

impl FaceWriter {
    /// Adds a polygon, a line of two corners, or a point. Those two take no values but their positions.
    pub fn add(&mut self, corners: &[Corner], material: u32, colors: VertexColors) -> Result<()> {
        let count = self.positions.len();
        if let Some(Corner { position, .. }) = corners.iter().find(|corner| corner.position as usize >= count)
        {
            let cause = format!("vertex index {position} is out of range: the mesh has {count} vertices");
            return Err(Error::invalid(cause));
        }
        let kind = match corners.len() {
            0 => return Ok(()),
            1 => Kind::Points,
            2 => Kind::Lines,
            _ => Kind::Triangles,
        };
        let first = self.draft.counts()[kind as usize];
        limits::check((first + corners.len()) as u64, limits::ELEMENTS, "primitives")?;
        memory::reserve(&mut self.draft.parts[kind as usize], 1)?;
        self.draft.begin_part(kind, Part { first: first as u32, material, object: 0, colors });
        match corners {
            [point] => memory::extend(&mut self.draft.points, [point.position].into_iter()),
            [a, b] => memory::extend(&mut self.draft.lines, [[a.position, b.position]].into_iter()),
            _ => self.add_polygon(corners),
        }
    }

    fn add_polygon(&mut self, corners: &[Corner]) -> Result<()> {
        limits::check(corners.len() as u64, limits::POLYGON_CORNERS, "corners in a polygon")?;
        let Self { positions, draft, indices, splitter, .. } = self;
        let values = |corner: &Corner| [corner.normal, corner.uv, corner.color];
        let (before, more) = (draft.triangles.len(), corners.len() - 2);
        memory::reserve(&mut draft.triangles, more)?;
        let is_listed = [0, 1, 2].map(|kind| {
            !indices[kind].is_empty() || corners.iter().any(|corner| values(corner)[kind] != Corner::NONE)
        });
        for (list, _) in indices.iter_mut().zip(is_listed).filter(|(_, is_listed)| *is_listed) {
            memory::reserve(list, before + more - list.len())?;
            list.resize(before, [Corner::NONE; 3]);
        }
        let has_diagonals = more > 1 || !draft.diagonals.is_empty();
        if has_diagonals {
            let lacking = before + more - draft.diagonals.len();
            memory::reserve(&mut draft.diagonals, lacking)?;
            draft.diagonals.resize(before, 0);
        }

        let mut emit = |places: [usize; 3], diagonals: u8| {
            draft.triangles.push(places.map(|place| corners[place].position));
            draft.diagonals.extend(has_diagonals.then_some(diagonals));
            for kind in (0..3).filter(|&kind| is_listed[kind]) {
                indices[kind].push(places.map(|place| values(&corners[place])[kind]));
            }
        };
        match more {
            1 => emit([0, 1, 2], 0),
            _ => splitter.split(corners.len(), |k| positions[corners[k].position as usize], emit),
        }
        Ok(())
    }

    /// Its parts are of object 0. Triangles that lack a normal get smooth ones.
    pub fn finish(self, options: NormalOptions) -> Result<Draft> {
        let Self { positions, normals, uvs, colors, mut draft, indices, .. } = self;
        let [normal_indices, uv_indices, color_indices] = indices;
        limits::check(positions.len() as u64, limits::ELEMENTS, "vertices")?;
        draft.positions = Positions::Wide(positions);
        draft.normals = attribute(normals, normal_indices, Vec3::ZERO)?;
        draft.uvs[0] = attribute(uvs, uv_indices, Vec2::ZERO)?;
        add_missing_normals(&mut draft, options)?;
        color_corners(&mut draft, &attribute(colors, color_indices, Vec4::ONE)?)?;
        if draft.colors.is_empty() {
            draft.parts.iter_mut().flatten().for_each(|part| part.colors = VertexColors::Unused);
        }
        Ok(draft)
    }
}

/// Corners without a value get `missing`.
fn attribute<T>(mut values: Vec<T>, mut corners: Vec<[u32; 3]>, missing: T) -> Result<Attribute<T>> {
    if corners.is_empty() || values.is_empty() {
        return Ok(Attribute::default());
    }
    limits::check(values.len() as u64, limits::ELEMENTS, "values at vertices")?;
    let end = values.len() as u32;
    corners.as_flattened_mut().iter_mut().for_each(|index| *index = end.min(*index));
    memory::extend(&mut values, [missing].into_iter())?;
    Ok(Attribute { values, corners })
}

fn add_missing_normals(draft: &mut Draft, options: NormalOptions) -> Result<()> {
    let Attribute { values, corners } = &draft.normals;
    if values.is_empty() {
        return draft.add_normals(&[Smoothing::CREASE], options);
    }
    let smoothing = memory::collect(corners.iter().map(|corners| {
        let is_given = corners.iter().all(|&index| values[index as usize] != Vec3::ZERO);
        if is_given { Smoothing::NONE } else { Smoothing::CREASE }
    }))?;
    draft.add_normals(&smoothing, options)
}

/// A mesh keeps colours by vertex, so a corner whose colour is not its vertex's gets a copy of that.
fn color_corners(draft: &mut Draft, colors: &Attribute<Vec4>) -> Result<()> {
    if colors.values.is_empty() {
        return Ok(());
    }
    draft.normals.list_corners(&draft.triangles)?;
    let shared = draft.positions.len();
    let mut is_colored: Vec<bool> = memory::zeros(shared)?;
    draft.colors = memory::collect(std::iter::repeat_n(Vec4::ONE, shared))?;
    for (vertex, &index) in draft.triangles.as_flattened_mut().iter_mut().zip(colors.corners.as_flattened()) {
        let color = colors.values[index as usize];
        if !std::mem::replace(&mut is_colored[*vertex as usize], true) {
            draft.colors[*vertex as usize] = color;
        } else if draft.colors[*vertex as usize] != color {
            draft.positions.reserve(1)?;
            *vertex = draft.positions.repeat(*vertex);
            memory::extend(&mut draft.colors, [color].into_iter())?;
        }
    }
    draft.copied_vertices += draft.positions.len() - shared;
    limits::check(draft.positions.len() as u64, limits::ELEMENTS, "vertices")
}
