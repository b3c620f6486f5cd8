//! Normals for the triangles that have none.
//!
//! Most vertices lie inside a smooth patch and get one normal, the mean of their faces weighted by
//! angle. Only the rest are sorted by position and given a normal for each face: those on a crease,
//! between smoothing groups, or on an open rim, which is often a seam of repeated vertices.

mod corners;
mod faces;
mod shared;
mod smoothing;

use glam::Vec3;

use crate::error::{Error, ErrorKind, Result};
use crate::load::geometry::draft::Draft;
use crate::load::geometry::positions::origin_for;
use crate::memory;
use crate::parallel;
use crate::scene::Attribute;
use crate::simd::Isa;
use corners::{KeyedCorner, corner_normals, special_corners};
use faces::Faces;
use shared::shared_normals;
pub(crate) use smoothing::Smoothing;

/// Keeps a 45° chamfer sharp, and makes a cylinder of ten sides round.
const DEFAULT_CREASE: f32 = 40.0;

/// How missing normals are computed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NormalOptions {
    /// In degrees.
    pub crease: Option<f32>,
    pub isa: Isa,
}

pub(crate) fn check_crease(crease: Option<f32>) -> Result<()> {
    let Some(degrees) = crease.filter(|degrees| !(0.0..=180.0).contains(degrees)) else { return Ok(()) };
    Err(Error::new(
        ErrorKind::Usage,
        format!("the crease angle must be from 0 to 180 degrees, not {degrees}"),
    ))
}

impl Draft {
    /// For normals by vertex. Those that are all zero were written and never set.
    pub fn add_normals_if_none(&mut self, options: NormalOptions) -> Result<()> {
        if self.normals.values.iter().any(|&normal| normal != Vec3::ZERO) {
            return Ok(());
        }
        self.normals.values.clear();
        self.add_normals(&[Smoothing::CREASE], options)
    }

    /// `smoothing` has an entry for each triangle, or one for all.
    pub fn add_normals(&mut self, smoothing: &[Smoothing], options: NormalOptions) -> Result<()> {
        if self.triangles.is_empty() || smoothing.iter().all(|&smoothing| smoothing == Smoothing::NONE) {
            return Ok(());
        }
        // A hair over, so that a limit of exactly a cube's or a chamfer's angle includes it.
        let crease = options.crease.unwrap_or(DEFAULT_CREASE).to_radians() + 1e-3;
        let origin = origin_for(self.measure()?.0, self.bulk()?);
        let positions = self.positions.relative_to(origin)?;
        let faces =
            Faces { positions: bytemuck::cast_slice(&positions), triangles: &self.triangles, smoothing };

        let (shared, is_special) = shared_normals(options.isa, &faces, crease)?;
        let corners = special_corners(&faces, &self.positions, &is_special)?;
        let own = corner_normals(options.isa, &faces, &corners, crease)?;
        if smoothing.len() == 1 && corners.len() < self.positions.len() / 4 {
            self.normals = Attribute { values: shared, corners: Vec::new() };
            self.split_corners(&corners, own)
        } else {
            self.list_normals(smoothing, shared)?;
            self.list_corner_normals(&corners, own)
        }
    }

    /// Gives each corner a vertex of its own. For a few, that is less than indices for every normal.
    fn split_corners(&mut self, corners: &[KeyedCorner], normals: Vec<Vec3>) -> Result<()> {
        let indices = self.triangles.as_flattened_mut();
        let copied = memory::collect(corners.iter().map(|&(_, corner)| indices[corner as usize]))?;
        memory::extend(&mut self.normals.values, normals.into_iter())?;
        self.tangents.repeat_at(&copied)?;
        for uvs in &mut self.uvs {
            uvs.repeat_at(&copied)?;
        }
        if !self.colors.is_empty() {
            memory::reserve(&mut self.colors, copied.len())?;
            copied.iter().for_each(|&index| self.colors.push(self.colors[index as usize]));
        }

        self.positions.reserve(copied.len())?;
        for (&(_, corner), &index) in corners.iter().zip(&copied) {
            indices[corner as usize] = self.positions.repeat(index);
        }
        self.copied_vertices += copied.len();
        Ok(())
    }

    /// Points the smoothed triangles at their vertices' normals.
    fn list_normals(&mut self, smoothing: &[Smoothing], shared: Vec<Vec3>) -> Result<()> {
        self.normals.spell_out(&self.triangles)?;
        let first = self.normals.values.len() as u32;
        memory::extend(&mut self.normals.values, shared.into_iter())?;
        parallel::update(&mut self.normals.corners, |number, corners| {
            if smoothing[number.min(smoothing.len() - 1)] != Smoothing::NONE {
                *corners = self.triangles[number].map(|index| first + index);
            }
        });
        Ok(())
    }

    fn list_corner_normals(&mut self, corners: &[KeyedCorner], normals: Vec<Vec3>) -> Result<()> {
        let first = self.normals.values.len() as u32;
        for (&(_, corner), index) in corners.iter().zip(first..) {
            self.normals.corners.as_flattened_mut()[corner as usize] = index;
        }
        memory::extend(&mut self.normals.values, normals.into_iter())
    }
}
