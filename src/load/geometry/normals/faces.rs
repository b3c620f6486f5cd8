//! The passes over every triangle that computing normals takes, sixteen triangles at a time.

use std::ops::Range;

use glam::Vec3;

use super::smoothing::Smoothing;
use crate::error::Result;
use crate::memory::written_zeros;
use crate::simd::*;

/// How many triangles ahead their vertices are fetched into cache.
const LOOK_AHEAD: usize = 3 * LANES;

/// Below this, the square of a scaled triangle's cross product is only rounding.
const LEAST_SQUARED_AREA: f32 = 1e-14;

pub(super) struct Faces<'a> {
    pub positions: &'a [[f32; 3]],
    pub triangles: &'a [[u32; 3]],
    /// One for each triangle, or one for all.
    pub smoothing: &'a [Smoothing],
}

/// Sixteen triangles' unit normals, and at each corner a number that grows as the angle does.
/// Zeros where a triangle has no area.
struct Shapes<S: Simd> {
    normal: Vec3s<S>,
    angles: [Floats<S>; 3],
}

#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub normal: Vec3,
    pub angle: f32,
    pub smoothing: Smoothing,
}

impl Faces<'_> {
    #[inline(always)]
    pub fn smoothing_of(&self, number: usize) -> Smoothing {
        self.smoothing[number.min(self.smoothing.len() - 1)]
    }

    #[inline(always)]
    fn fetch_ahead<S: Simd>(&self, simd: S, first: usize, sums: &[[f32; 4]]) {
        // Neighbouring triangles share their other corners.
        for &[index, ..] in self.triangles.iter().skip(first + LOOK_AHEAD).take(LANES) {
            simd.prefetch(self.positions, index as usize);
            simd.prefetch(sums, index as usize);
        }
    }

    fn measure<S: Simd>(&self, simd: S, triangles: &[[u32; 3]; LANES]) -> Shapes<S> {
        kernel!(simd, {
            // The edges from the first corner, scaled to about 1 so that squares neither overflow nor vanish.
            let [a, b, c] = gather_listed_corners(simd, self.positions, triangles);
            let to_second = Vec3s::of(b) - Vec3s::of(a);
            let to_third = Vec3s::of(c) - Vec3s::of(a);
            let scale = 1.0 / Vec3s(each!(k < 3 => to_second.0[k].abs() + to_third.0[k].abs())).peak();
            let (to_second, to_third) = (to_second * scale, to_third * scale);

            let cross = to_second.cross(to_third);
            let squared = cross.dot(cross);
            let has_area = squared.simd_gt(LEAST_SQUARED_AREA);
            let per_area = reciprocal_root(squared);

            // At each corner, the dot product of its two edges.
            let shared = to_second.dot(to_third);
            let dots = [shared, to_second.dot(to_second) - shared, to_third.dot(to_third) - shared];
            let angles = each!(k < 3 => {
                let cotangent = dots[k] * per_area;
                has_area.select(1.0 - cotangent / (cotangent.abs() + 1.0), 0.0)
            });
            Shapes { normal: has_area.select(cross * per_area, Vec3s::splat(simd, Vec3::ZERO)), angles }
        })
    }

    /// For each vertex, the sum of these triangles' normals, and a number that is 0 if they close
    /// around it: each adds a hash of its next corner, and takes away one of its previous.
    pub fn sum_at_vertices<S: Simd>(&self, simd: S, numbers: Range<usize>) -> Result<Vec<[f32; 4]>> {
        let mut sums = written_zeros(self.positions.len())?;
        kernel!(simd, {
            let sums = &mut sums[..];
            for first in numbers.clone().step_by(LANES) {
                self.fetch_ahead(simd, first, sums);
                let triangles = sixteen(&self.triangles[first..]);
                let Shapes { normal, angles } = self.measure(simd, &triangles);

                let corners = gather_triangles(self.triangles, Ints::ramp(simd) + first as i32);
                let hashes = each!(k < 3 => hash(corners[k]));
                let terms = each!(k < 3 => {
                    let closure = hashes[(k + 1) % 3] - hashes[(k + 2) % 3];
                    let quads = transpose((normal * angles[k]).extend(closure));
                    each!(quarter < 4 => quads[quarter].to_array())
                });

                for (lane, triangle) in triangles.iter().enumerate().take(numbers.end - first) {
                    if self.smoothing_of(first + lane) != Smoothing::NONE {
                        each!(k < 3 => {
                            let term = &terms[k][lane % 4].as_chunks().0[lane / 4];
                            add_quad(simd, &mut sums[triangle[k] as usize], term);
                        });
                    }
                }
            }
        });
        Ok(sums)
    }

    /// Calls `mark` with each vertex of these triangles whose normal is too far from its face's.
    pub fn find_creases<S: Simd>(
        &self,
        simd: S,
        numbers: Range<usize>,
        normals: &[[f32; 3]],
        least_cosine: f32,
        mark: impl Fn(u32),
    ) {
        kernel!(simd, {
            for first in numbers.step_by(LANES) {
                self.fetch_ahead(simd, first, &[]);
                let triangles = sixteen(&self.triangles[first..]);
                let face = self.measure(simd, &triangles).normal;
                let has_area = face.dot(face).simd_gt(0.0);
                let at_corners = gather_listed_corners(simd, normals, &triangles);
                for (k, &normal) in at_corners.iter().enumerate() {
                    let cosine = face.dot(Vec3s::of(normal));
                    let points_away = cosine.simd_le(0.0).lanes();
                    for lane in (has_area & cosine.simd_lt(least_cosine)).lanes() {
                        let is_too_far = match self.smoothing_of(first + lane) {
                            Smoothing::NONE => false,
                            Smoothing::CREASE => true,
                            _ => points_away.contains(lane),
                        };
                        if is_too_far {
                            mark(triangles[lane][k]);
                        }
                    }
                }
            }
        });
    }

    /// The shape at up to sixteen corners, numbered 3 × triangle + k.
    pub fn describe<S: Simd>(&self, simd: S, corners: &[(u64, u32)], described: &mut [Corner]) {
        let triangles = std::array::from_fn(|lane| {
            corners.get(lane).map_or([0; 3], |&(_, corner)| self.triangles[corner as usize / 3])
        });
        let shapes = self.measure(simd, &triangles);
        let normals = shapes.normal.to_array();
        let angles = shapes.angles.map(Floats::to_array);
        for (lane, (&(_, corner), described)) in corners.iter().zip(described).enumerate() {
            let angle = angles[corner as usize % 3][lane];
            *described =
                Corner { normal: normals[lane], angle, smoothing: self.smoothing_of(corner as usize / 3) };
        }
    }
}

/// Of 20 bits, so that floats add them exactly.
#[inline(always)]
fn hash<S: Simd>(index: Ints<S>) -> Floats<S> {
    let mixed = (index + 1) * 0x2c1b_3c6d;
    (((mixed ^ (mixed >> 15)) * 0x297a_2d39) >> 12).to_floats()
}
