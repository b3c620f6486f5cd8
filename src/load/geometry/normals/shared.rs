//! One normal for each vertex, and which vertices need more than one.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use glam::{Vec3, Vec4};

use super::faces::Faces;
use super::smoothing::Smoothing;
use crate::error::Result;
use crate::memory;
use crate::parallel::{self, ITEMS_A_TASK};
use crate::simd::{Isa, dispatch};

/// A normal for each vertex, and whether that will not do for all its faces. `crease` is in radians.
pub(super) fn shared_normals(isa: Isa, faces: &Faces, crease: f32) -> Result<(Vec<Vec3>, Vec<AtomicBool>)> {
    let is_special = memory::flags(faces.positions.len())?;
    let mark = |index: u32| is_special[index as usize].store(true, Relaxed);
    let normals = mean_normals(isa, faces, mark)?;
    if faces.smoothing.len() > 1 {
        find_group_borders(faces, mark)?;
    }

    // Faces within half the crease angle of their mean are within all of it of each other.
    let least_cosine = libm::cosf(crease / 2.0).max(f32::MIN_POSITIVE);
    let means = bytemuck::cast_slice(&normals);
    parallel::for_each(parallel::pieces(faces.triangles.len(), ITEMS_A_TASK), |numbers| {
        dispatch!(isa, simd => faces.find_creases(simd, numbers, means, least_cosine, mark));
    });
    Ok((normals, is_special))
}

/// Calls `mark` with each vertex on an open rim.
fn mean_normals(isa: Isa, faces: &Faces, mark: impl Fn(u32) + Sync) -> Result<Vec<Vec3>> {
    // Always in the same two halves, so that the sums do not depend on the number of threads.
    let count = faces.triangles.len();
    let sum = |numbers: Range<usize>| dispatch!(isa, simd => faces.sum_at_vertices(simd, numbers));
    let (early, late) = parallel::join(|| sum(0..count / 2), || sum(count / 2..count));
    let (early, late) = (early?, late?);

    let mut normals = memory::zeros(faces.positions.len())?;
    parallel::update(&mut normals, |index, normal| {
        let total = Vec4::from(early[index]) + Vec4::from(late[index]);
        *normal = total.truncate().normalize_or_zero();
        if total.w != 0.0 {
            mark(index as u32);
        }
    });
    Ok(normals)
}

/// Calls `mark` with each vertex that lies in two smoothing groups.
fn find_group_borders(faces: &Faces, mark: impl Fn(u32)) -> Result<()> {
    let mut last_seen = memory::collect(std::iter::repeat_n(Smoothing::NONE, faces.positions.len()))?;
    let smoothed =
        faces.triangles.iter().zip(faces.smoothing).filter(|(_, group)| **group != Smoothing::NONE);
    for (triangle, &group) in smoothed {
        for &index in triangle {
            let last = std::mem::replace(&mut last_seen[index as usize], group);
            if last != group && last != Smoothing::NONE {
                mark(index);
            }
        }
    }
    Ok(())
}
