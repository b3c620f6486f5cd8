//! Normals for the triangles that have none.
//!
//! Most vertices lie inside a smooth patch and get one normal, the mean of their faces weighted by
//! angle. Only the rest are sorted by position and given a normal for each face: those on a crease,
//! between smoothing groups, or on an open rim, which is often a seam of repeated vertices.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::draft::{Draft, ITEMS_A_TASK};

/// Keeps a 45° chamfer sharp, and makes a cylinder of ten sides round.
const DEFAULT_CREASE: f32 = 40.0;

/// Where more faces than this meet, each is compared with an even sample of them.
const MOST_COMPARED: usize = 256;

/// Which neighbours a triangle shares its normals with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Smoothing(u32);

impl Smoothing {
    /// None: it is flat, or has normals from the file.
    pub const NONE: Self = Self(0);
    /// Those within the crease angle.
    pub const CREASE: Self = Self(u32::MAX);

    /// Those of the same number, at any angle. Group 0 is no group.
    pub fn group(number: u32) -> Self {
        Self(number.min(u32::MAX - 1))
    }
}

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Vertex {
    sum: Vec3,
    /// Each face adds a hash of its next corner and takes one of its previous, so a closed ring gives 0.
    rim: u32,
}

struct Faces<'a, G> {
    positions: &'a [DVec3],
    triangles: &'a [[u32; 3]],
    smoothing: G,
}

impl<G: Fn(usize) -> Smoothing + Sync> Faces<'_, G> {
    /// The unit normal, and at each corner a number that grows as the angle does. Zeros if it has no area.
    #[inline]
    fn measure(&self, triangle: [u32; 3]) -> (Vec3, [f32; 3]) {
        let [a, b, c] = triangle.map(|index| self.positions[index as usize]);
        let (e, f) = (b - a, c - a);
        let cross = e.cross(f);
        let area = cross.length();
        if !(area > 0.0 && area.is_finite()) {
            return (Vec3::ZERO, [0.0; 3]);
        }
        let (per_area, shared) = (1.0 / area, e.dot(f));
        let cotangents = [shared, e.length_squared() - shared, f.length_squared() - shared]
            .map(|dot| (dot * per_area).clamp(-1e9, 1e9) as f32);
        ((cross * per_area).as_vec3(), cotangents.map(|cotangent| 1.0 - cotangent / (cotangent.abs() + 1.0)))
    }

    /// Each task owns a range of vertices and adds their faces in the file's order, so the sums
    /// are the same on any number of threads.
    fn sum_at_vertices(&self) -> Vec<Vertex> {
        let mut vertices: Vec<Vertex> = bytemuck::zeroed_vec(self.positions.len());
        let share = vertices.len().div_ceil(rayon::current_num_threads().min(8)).max(ITEMS_A_TASK);
        let hash = |index: u32| {
            (u64::from(index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_pow(2) >> 32) as u32
        };
        vertices.par_chunks_mut(share).enumerate().for_each(|(task, owned)| {
            for (number, triangle) in self.triangles.iter().enumerate() {
                let places = triangle.map(|index| (index as usize).wrapping_sub(task * share));
                if places.iter().all(|&place| place >= owned.len())
                    || (self.smoothing)(number) == Smoothing::NONE
                {
                    continue;
                }
                let ((normal, angles), hashes) = (self.measure(*triangle), triangle.map(hash));
                for k in 0..3 {
                    if let Some(vertex) = owned.get_mut(places[k]) {
                        vertex.sum += normal * angles[k];
                        vertex.rim =
                            vertex.rim.wrapping_add(hashes[(k + 1) % 3]).wrapping_sub(hashes[(k + 2) % 3]);
                    }
                }
            }
        });
        vertices
    }

    /// Marks the vertices where faces of different smoothing meet.
    fn mark_borders(&self, special: &[AtomicBool]) {
        let mut seen = vec![Smoothing::NONE.0; special.len()];
        for (number, triangle) in self.triangles.iter().enumerate() {
            let Smoothing(group) = (self.smoothing)(number);
            for &index in triangle.iter().filter(|_| group != Smoothing::NONE.0) {
                if ![group, Smoothing::NONE.0].contains(&std::mem::replace(&mut seen[index as usize], group))
                {
                    special[index as usize].store(true, Relaxed);
                }
            }
        }
    }

    /// For corners that share a position, numbered 3 × triangle + k: the normal of each.
    fn normals_around(
        &self,
        corners: &[(u64, u32)],
        least_cosine: f32,
        normals: &mut [Vec3],
        faces: &mut Vec<Face>,
    ) {
        faces.clear();
        faces.extend(corners.iter().map(|&(_, corner)| {
            let (number, k) = (corner as usize / 3, corner as usize % 3);
            let (normal, angles) = self.measure(self.triangles[number]);
            Face { normal, angle: angles[k], smoothing: (self.smoothing)(number) }
        }));
        let compared = faces.iter().step_by(faces.len().div_ceil(MOST_COMPARED));
        for (face, normal) in faces.iter().zip(normals) {
            // Even in a group, a face's own back is no neighbour.
            let least_cosine = if face.smoothing == Smoothing::CREASE { least_cosine } else { -0.999 };
            let joins = |other: &&Face| {
                other.smoothing == face.smoothing && other.normal.dot(face.normal) >= least_cosine
            };
            *normal = compared
                .clone()
                .filter(joins)
                .map(|other| other.normal * other.angle)
                .sum::<Vec3>()
                .normalize_or_zero();
        }
    }
}

struct Face {
    normal: Vec3,
    angle: f32,
    smoothing: Smoothing,
}

impl Draft {
    /// `smoothing` has an entry for each triangle, or one for all.
    pub fn add_normals(&mut self, smoothing: &[Smoothing], crease: Option<f32>) {
        if self.triangles.is_empty() || smoothing.iter().all(|&smoothing| smoothing == Smoothing::NONE) {
            return;
        }
        let of = |number: usize| smoothing[number.min(smoothing.len() - 1)];
        let faces = Faces { positions: &self.positions, triangles: &self.triangles, smoothing: of };
        // A hair over, so that a limit of exactly a cube's or a chamfer's angle includes it.
        let crease = crease.unwrap_or(DEFAULT_CREASE).to_radians() + 1e-3;

        let vertices = faces.sum_at_vertices();
        let each_vertex = || vertices.par_iter().with_min_len(ITEMS_A_TASK);
        let mut values: Vec<Vec3> = each_vertex().map(|vertex| vertex.sum.normalize_or_zero()).collect();
        let special: Vec<AtomicBool> = each_vertex().map(|vertex| AtomicBool::new(vertex.rim != 0)).collect();
        drop(vertices);
        if smoothing.len() > 1 {
            faces.mark_borders(&special);
        }
        // Faces within half the crease angle of their mean are within all of it of each other.
        let least_cosine = libm::cosf(crease / 2.0);
        let each_triangle = || {
            self.triangles
                .par_iter()
                .enumerate()
                .with_min_len(ITEMS_A_TASK)
                .filter(|&(number, _)| of(number) != Smoothing::NONE)
        };
        each_triangle().for_each(|(number, &triangle)| {
            let normal = faces.measure(triangle).0;
            let least_cosine = if of(number) == Smoothing::CREASE { least_cosine } else { f32::MIN_POSITIVE };
            for index in triangle.map(|index| index as usize) {
                if normal != Vec3::ZERO && values[index].dot(normal) < least_cosine {
                    special[index].store(true, Relaxed);
                }
            }
        });

        let (positions, special) = (&self.positions, &special);
        let special_corners = each_triangle().flat_map_iter(|(number, triangle)| {
            let corners = triangle
                .iter()
                .zip(3 * number as u32..)
                .filter(|&(&index, _)| special[index as usize].load(Relaxed));
            corners.map(|(&index, corner)| (position_key(positions[index as usize]), corner))
        });
        let mut corners: Vec<(u64, u32)> = special_corners.collect();
        corners.par_sort_unstable();
        let shared_count = values.len();
        values.resize(shared_count + corners.len(), Vec3::ZERO);
        let mut rest = &mut values[shared_count..];
        let groups = corners
            .chunk_by(|a, b| a.0 == b.0)
            .map(|group| (group, rest.split_off_mut(..group.len()).unwrap_or_default()));
        let least_cosine = libm::cosf(crease.min(std::f32::consts::PI)) - 1e-6;
        groups.collect::<Vec<_>>().into_par_iter().with_min_len(1024).for_each_init(
            Vec::new,
            |scratch, (group, normals)| {
                faces.normals_around(group, least_cosine, normals, scratch);
            },
        );

        if smoothing.len() == 1 && corners.is_empty() {
            self.normals = crate::scene::Attribute { values, corners: Vec::new() };
            return;
        }
        self.normals.spell_out(&self.triangles);
        let first = self.normals.values.len() as u32;
        self.normals.values.append(&mut values);
        let triangles =
            self.normals.corners.par_iter_mut().zip(&self.triangles).enumerate().with_min_len(ITEMS_A_TASK);
        triangles.filter(|(number, _)| of(*number) != Smoothing::NONE).for_each(
            |(_, (corners, triangle))| {
                *corners = triangle.map(|index| first + index);
            },
        );
        for (index, &(_, corner)) in (first + shared_count as u32..).zip(&corners) {
            self.normals.corners.as_flattened_mut()[corner as usize] = index;
        }
    }
}

/// Equal for equal positions, and for others once in 2^64.
#[inline]
pub(super) fn position_key(position: DVec3) -> u64 {
    position.to_array().into_iter().fold(0, |key: u64, coordinate| {
        // Adding zero turns -0 into 0.
        let mixed =
            u128::from(key ^ (coordinate + 0.0).to_bits() ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
        mixed as u64 ^ (mixed >> 64) as u64
    })
}
