//! Normals for the triangles that have none.
//!
//! Most vertices lie inside a smooth patch and get one normal, the mean of their faces weighted by
//! angle. Only the rest are sorted by position and given a normal for each face: those on a crease,
//! between smoothing groups, or on an open rim, which is often a seam of repeated vertices.

mod faces;
mod smoothing;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use crate::load::geometry::draft::Draft;
use crate::load::geometry::positions::{origin_for, position_key};
use crate::parallel::ITEMS_A_TASK;
use crate::simd::{Isa, LANES, dispatch};
use faces::{Corner, Faces};
pub(crate) use smoothing::Smoothing;

/// Keeps a 45° chamfer sharp, and makes a cylinder of ten sides round.
const DEFAULT_CREASE: f32 = 40.0;

/// Where more faces than this meet, each is compared with an even sample of them.
const MOST_COMPARED: usize = 256;

/// How missing normals are computed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NormalOptions {
    /// In degrees.
    pub crease: Option<f32>,
    pub isa: Isa,
}

impl Draft {
    /// `smoothing` has an entry for each triangle, or one for all.
    pub fn add_normals(&mut self, smoothing: &[Smoothing], options: NormalOptions) {
        if self.triangles.is_empty() || smoothing.iter().all(|&smoothing| smoothing == Smoothing::NONE) {
            return;
        }
        // A hair over, so that a limit of exactly a cube's or a chamfer's angle includes it.
        let crease = options.crease.unwrap_or(DEFAULT_CREASE).to_radians() + 1e-3;
        let isa = options.isa;
        let bounds = self.measure().0;
        let positions = self.positions.relative_to(origin_for(bounds));
        let faces =
            Faces { positions: bytemuck::cast_slice(&positions), triangles: &self.triangles, smoothing };
        let (shared, special) = shared_normals(isa, &faces, crease);

        let special_corners = |(block, triangles): (usize, &[[u32; 3]])| {
            let corners = triangles.as_flattened().iter().zip((3 * block * ITEMS_A_TASK) as u32..);
            let is_special = |&(&index, corner): &(&u32, u32)| {
                special[index as usize].load(Relaxed)
                    && faces.smoothing_of(corner as usize / 3) != Smoothing::NONE
            };
            corners
                .filter(is_special)
                .map(|(&index, corner)| (position_key(self.positions.get(index)), corner))
                .collect::<Vec<(u64, u32)>>()
        };
        let mut corners: Vec<(u64, u32)> =
            self.triangles.par_chunks(ITEMS_A_TASK).enumerate().flat_map_iter(special_corners).collect();
        corners.par_sort_unstable();
        let own = own_normals(isa, &faces, &corners, crease);
        let own = corners.into_iter().map(|(_, corner)| corner as usize).zip(own);
        if smoothing.len() == 1 && own.len() < self.positions.len() / 4 {
            self.normals = crate::scene::Attribute { values: shared, corners: Vec::new() };
            own.for_each(|(corner, normal)| self.split_corner(corner, normal));
        } else {
            self.list_normals(smoothing, shared, own);
        }
    }

    /// Gives a corner a vertex of its own. For a few, that is less than indices for every normal.
    fn split_corner(&mut self, corner: usize, normal: Vec3) {
        let index = &mut self.triangles.as_flattened_mut()[corner];
        for uvs in self.uvs.iter_mut().filter(|uvs| uvs.corners.is_empty() && !uvs.values.is_empty()) {
            uvs.values.push(uvs.values[*index as usize]);
        }
        self.colors.extend(self.colors.get(*index as usize).copied());
        self.normals.values.push(normal);
        *index = self.positions.repeat(*index);
        self.copied_vertices += 1;
    }

    fn list_normals(
        &mut self,
        smoothing: &[Smoothing],
        shared: Vec<Vec3>,
        own: impl Iterator<Item = (usize, Vec3)>,
    ) {
        self.normals.spell_out(&self.triangles);
        let first = self.normals.values.len() as u32;
        self.normals.values.extend(shared);
        let triangles =
            self.normals.corners.par_iter_mut().zip(&self.triangles).enumerate().with_min_len(ITEMS_A_TASK);
        let smoothed =
            triangles.filter(|(number, _)| smoothing[(*number).min(smoothing.len() - 1)] != Smoothing::NONE);
        smoothed.for_each(|(_, (corners, triangle))| *corners = triangle.map(|index| first + index));
        for (corner, normal) in own {
            self.normals.corners.as_flattened_mut()[corner] = self.normals.values.len() as u32;
            self.normals.values.push(normal);
        }
    }
}

/// A normal for each vertex, and whether that will not do for all its faces.
fn shared_normals(isa: Isa, faces: &Faces, crease: f32) -> (Vec<Vec3>, Vec<AtomicBool>) {
    // Always in the same two halves, so that the sums do not depend on the number of threads.
    let (count, middle) = (faces.triangles.len(), faces.triangles.len() / 2);
    let sum = |numbers: std::ops::Range<usize>| dispatch!(isa, simd => faces.sum_at_vertices(simd, numbers));
    let (early, late) = rayon::join(|| sum(0..middle), || sum(middle..count));
    let totals = early
        .into_par_iter()
        .zip(late)
        .with_min_len(ITEMS_A_TASK)
        .map(|(a, b)| Vec4::from(a) + Vec4::from(b));
    let (normals, special): (Vec<Vec3>, Vec<AtomicBool>) =
        totals.map(|total| (total.truncate().normalize_or_zero(), AtomicBool::new(total.w != 0.0))).unzip();
    let mark = |index: u32| special[index as usize].store(true, Relaxed);

    let mut last_seen = vec![Smoothing::NONE.0; if faces.smoothing.len() > 1 { special.len() } else { 0 }];
    for (triangle, &Smoothing(group)) in
        faces.triangles.iter().zip(faces.smoothing).filter(|_| faces.smoothing.len() > 1)
    {
        for &index in triangle.iter().filter(|_| group != Smoothing::NONE.0) {
            if ![group, Smoothing::NONE.0].contains(&std::mem::replace(&mut last_seen[index as usize], group))
            {
                mark(index);
            }
        }
    }
    // Faces within half the crease angle of their mean are within all of it of each other.
    let least_cosine = libm::cosf(crease / 2.0).max(f32::MIN_POSITIVE);
    (0..count).into_par_iter().step_by(ITEMS_A_TASK).for_each(|first| {
        let numbers = first..count.min(first + ITEMS_A_TASK);
        dispatch!(isa, simd => faces.find_creases(simd, numbers, bytemuck::cast_slice(&normals), least_cosine, mark));
    });
    (normals, special)
}

/// The normal of each corner. They are numbered 3 × triangle + k, and sorted by the keys of their positions.
fn own_normals(isa: Isa, faces: &Faces, corners: &[(u64, u32)], crease: f32) -> Vec<Vec3> {
    let mut described =
        vec![Corner { normal: Vec3::ZERO, angle: 0.0, smoothing: Smoothing::NONE }; corners.len()];
    let packets =
        corners.par_chunks(LANES).zip(described.par_chunks_mut(LANES)).with_min_len(ITEMS_A_TASK / LANES);
    packets.for_each(|(corners, described)| dispatch!(isa, simd => faces.describe(simd, corners, described)));

    let (least_cosine, mut rest) = (libm::cosf(crease.min(std::f32::consts::PI)) - 1e-5, &described[..]);
    let groups: Vec<&[Corner]> =
        corners.chunk_by(|a, b| a.0 == b.0).filter_map(|group| rest.split_off(..group.len())).collect();
    let normal = |corner: &Corner, group: &[Corner]| {
        // Even in a smoothing group, a face's own back is no neighbour.
        let least_cosine = if corner.smoothing == Smoothing::CREASE { least_cosine } else { -0.999 };
        let joins = |other: &&Corner| {
            other.smoothing == corner.smoothing && other.normal.dot(corner.normal) >= least_cosine
        };
        let compared = group.iter().step_by(group.len().div_ceil(MOST_COMPARED));
        compared.filter(joins).map(|other| other.normal * other.angle).sum::<Vec3>().normalize_or_zero()
    };
    groups
        .into_par_iter()
        .with_min_len(1024)
        .flat_map_iter(|group| group.iter().map(move |corner| normal(corner, group)))
        .collect()
}
