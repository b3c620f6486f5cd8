//! The passes over every triangle that computing normals takes, sixteen triangles at a time.

use std::ops::Range;

use fearless_simd::f32x4;
use glam::Vec3;

use super::Smoothing;
use crate::load::geometry::draft::written_zeros;
use crate::simd::*;

/// How many triangles ahead their vertices are fetched into cache.
const LOOK_AHEAD: usize = 3 * LANES;

pub(super) struct Faces<'a> {
    pub positions: &'a [[f32; 3]],
    pub triangles: &'a [[u32; 3]],
    /// One for each triangle, or one for all.
    pub smoothing: &'a [Smoothing],
}

/// Sixteen triangles' unit normals, and at each corner a number that grows as the angle does.
/// Zeros where a triangle has no area.
pub(super) struct Shapes<S: Simd> {
    pub normal: V3<S>,
    pub angles: [F<S>; 3],
}

impl Faces<'_> {
    #[inline(always)]
    pub fn smoothing_of(&self, number: usize) -> Smoothing {
        self.smoothing[number.min(self.smoothing.len() - 1)]
    }

    /// The sixteen triangles from `first` on. Those past the end have no area.
    #[inline(always)]
    fn sixteen(&self, first: usize) -> [[u32; 3]; LANES] {
        match self.triangles[first..].first_chunk() {
            Some(&sixteen) => sixteen,
            None => std::array::from_fn(|lane| self.triangles.get(first + lane).copied().unwrap_or_default()),
        }
    }

    #[inline(always)]
    fn fetch_ahead<S: Simd>(&self, simd: S, first: usize, sums: &[[f32; 4]]) {
        // Neighbouring triangles share their other corners.
        for &[index, ..] in self.triangles.iter().skip(first + LOOK_AHEAD).take(LANES) {
            prefetch(simd, self.positions, index as usize);
            prefetch(simd, sums, index as usize);
        }
    }

    #[inline(always)]
    pub fn measure<S: Simd>(&self, simd: S, triangles: &[[u32; 3]; LANES]) -> Shapes<S> {
        let [a, b, c] = gather_listed_corners(simd, self.positions, triangles);
        let (e, f) = (V3::of(b) - V3::of(a), V3::of(c) - V3::of(a));
        // Scaled to about 1, so that squares neither overflow nor vanish.
        let scale = 1.0 / V3(each!(k < 3 => e.0[k].abs() + f.0[k].abs())).peak();
        let (e, f, zero) = (e * scale, f * scale, splat(simd, 0.0));
        let (cross, shared) = (e.cross(f), e.dot(f));
        let squared = cross.dot(cross);
        // Below this, the cross product is only rounding.
        let (has_area, per_area) = (squared.simd_gt(1e-14), reciprocal_root(squared));
        let angles = each!(k < 3 => {
            let cotangent = [shared, e.dot(e) - shared, f.dot(f) - shared][k] * per_area;
            has_area.select(1.0 - cotangent / (cotangent.abs() + 1.0), zero)
        });
        Shapes { normal: V3::select(has_area, cross * per_area, V3([zero; 3])), angles }
    }

    /// For each vertex, the sum of these triangles' normals, and a number that is 0 if they close
    /// around it: each adds a hash of its next corner, and takes away one of its previous.
    #[inline(always)]
    pub fn sum_at_vertices<S: Simd>(&self, simd: S, numbers: Range<usize>) -> Vec<[f32; 4]> {
        let mut sums = written_zeros(self.positions.len());
        for first in numbers.clone().step_by(LANES) {
            self.fetch_ahead(simd, first, &sums);
            let triangles = self.sixteen(first);
            let Shapes { normal, angles } = self.measure(simd, &triangles);
            let corners = gather_triangles(self.triangles, ramp(simd) + first as i32);
            // Of 20 bits, so that floats add them exactly.
            let hashes = each!(k < 3 => {
                let mixed = (corners[k] + 1) * 0x2c1b_3c6d;
                float(((mixed ^ (mixed >> 15)) * 0x297a_2d39) >> 12)
            });
            let shares = each!(k < 3 => {
                transpose((normal * angles[k]).extend(hashes[(k + 1) % 3] - hashes[(k + 2) % 3])).map(|quads| *quads)
            });
            for (lane, triangle) in triangles
                .iter()
                .take(numbers.end - first)
                .enumerate()
                .filter(|&(lane, _)| self.smoothing_of(first + lane) != Smoothing::NONE)
            {
                each!(k < 3 => {
                    let (sum, share) = (&mut sums[triangle[k] as usize], shares[k][lane % 4].as_chunks().0[lane / 4]);
                    *sum = *(f32x4::load_array(simd, *sum) + f32x4::load_array(simd, share));
                });
            }
        }
        sums
    }

    /// Calls `mark` with each vertex of these triangles whose normal is too far from its face's.
    #[inline(always)]
    pub fn find_creases<S: Simd>(
        &self,
        simd: S,
        numbers: Range<usize>,
        normals: &[[f32; 3]],
        least_cosine: f32,
        mark: impl Fn(u32),
    ) {
        for first in numbers.step_by(LANES) {
            self.fetch_ahead(simd, first, &[]);
            let triangles = self.sixteen(first);
            let (face, corners) =
                (self.measure(simd, &triangles).normal, gather_listed_corners(simd, normals, &triangles));
            let has_area = face.dot(face).simd_gt(0.0);
            each!(k < 3 => {
                let cosine = face.dot(V3::of(corners[k]));
                for lane in SetLanes::of(has_area & cosine.simd_lt(least_cosine)) {
                    // In a group, only a face that points away is too far.
                    match self.smoothing_of(first + lane) {
                        Smoothing::NONE => {}
                        smoothing if smoothing == Smoothing::CREASE || cosine[lane] <= 0.0 => mark(triangles[lane][k]),
                        _ => {}
                    }
                }
            });
        }
    }

    /// The shape at up to sixteen corners, numbered 3 × triangle + k.
    #[inline(always)]
    pub fn describe<S: Simd>(&self, simd: S, corners: &[(u64, u32)], described: &mut [Corner]) {
        let triangles = std::array::from_fn(|lane| {
            corners.get(lane).map_or([0; 3], |&(_, corner)| self.triangles[corner as usize / 3])
        });
        let Shapes { normal, angles } = self.measure(simd, &triangles);
        let (normal, angles) = (each!(k < 3 => *normal.0[k]), each!(k < 3 => *angles[k]));
        for (lane, (&(_, corner), described)) in corners.iter().zip(described).enumerate() {
            let (normal, angle) =
                (Vec3::from(normal.map(|axis| axis[lane])), angles[corner as usize % 3][lane]);
            *described = Corner { normal, angle, smoothing: self.smoothing_of(corner as usize / 3) };
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub normal: Vec3,
    pub angle: f32,
    pub smoothing: Smoothing,
}
