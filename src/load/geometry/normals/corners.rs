//! A normal for each face's corner, where one for the vertex will not do.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use glam::Vec3;

use super::faces::{Corner, Faces};
use super::smoothing::Smoothing;
use crate::error::Result;
use crate::load::geometry::positions::{Positions, position_key};
use crate::memory;
use crate::parallel::{self, ITEMS_A_TASK};
use crate::simd::{Isa, LANES, dispatch};

/// Where more faces than this meet, each is compared with an even sample of them.
const MOST_COMPARED: usize = 256;

/// The key of a corner's position, and its number: 3 × triangle + k.
pub(super) type KeyedCorner = (u64, u32);

/// The smoothed corners at special vertices, with those at one position together.
pub(super) fn special_corners(
    faces: &Faces,
    positions: &Positions,
    is_special: &[AtomicBool],
) -> Result<Vec<KeyedCorner>> {
    let indices = faces.triangles.as_flattened();
    let pieces = parallel::map(parallel::pieces(indices.len(), 3 * ITEMS_A_TASK), |corners| {
        let mut found = Vec::new();
        for corner in corners {
            let index = indices[corner];
            if is_special[index as usize].load(Relaxed) && faces.smoothing_of(corner / 3) != Smoothing::NONE {
                memory::reserve(&mut found, 1)?;
                found.push((position_key(positions.get(index)), corner as u32));
            }
        }
        Ok(found)
    });
    let pieces = pieces.into_iter().collect::<Result<Vec<Vec<KeyedCorner>>>>()?;
    let mut corners = memory::with_capacity(pieces.iter().map(Vec::len).sum())?;
    pieces.into_iter().for_each(|piece| corners.extend(piece));
    parallel::sort(&mut corners);
    Ok(corners)
}

/// The normal of each of the [`special_corners`]. `crease` is in radians.
pub(super) fn corner_normals(
    isa: Isa,
    faces: &Faces,
    corners: &[KeyedCorner],
    crease: f32,
) -> Result<Vec<Vec3>> {
    let least_cosine = libm::cosf(crease.min(std::f32::consts::PI)) - 1e-5;
    let mut normals: Vec<Vec3> = memory::zeros(corners.len())?;
    let mut rest = &mut normals[..];
    let tasks = whole_positions(corners).map(|corners| (corners, rest.split_off_mut(..corners.len())));
    let done = parallel::map(tasks, |(corners, normals)| {
        let described = describe(isa, faces, corners)?;
        let normals = normals.unwrap_or_default();
        let mut first = 0;
        for together in corners.chunk_by(|a, b| a.0 == b.0) {
            let neighbours = &described[first..][..together.len()];
            for (normal, corner) in normals[first..].iter_mut().zip(neighbours) {
                *normal = smoothed(corner, neighbours, least_cosine);
            }
            first += together.len();
        }
        Ok(())
    });
    done.into_iter().collect::<Result<()>>().map(|()| normals)
}

/// A task's worth at a time, never parting the corners at one position.
fn whole_positions(mut corners: &[KeyedCorner]) -> impl Iterator<Item = &[KeyedCorner]> {
    const CORNERS_A_TASK: usize = 4096;
    std::iter::from_fn(move || {
        let &(last_key, _) = corners.get(CORNERS_A_TASK).or(corners.last())?;
        corners.split_off(..corners.partition_point(|&(key, _)| key <= last_key))
    })
}

fn describe(isa: Isa, faces: &Faces, corners: &[KeyedCorner]) -> Result<Vec<Corner>> {
    let blank = Corner { normal: Vec3::ZERO, angle: 0.0, smoothing: Smoothing::NONE };
    let mut described = memory::collect(std::iter::repeat_n(blank, corners.len()))?;
    for (corners, described) in corners.chunks(LANES).zip(described.chunks_mut(LANES)) {
        dispatch!(isa, simd => faces.describe(simd, corners, described));
    }
    Ok(described)
}

/// The mean of those of a corner's neighbours that no crease or group's border parts it from.
fn smoothed(corner: &Corner, neighbours: &[Corner], least_cosine: f32) -> Vec3 {
    // Even in a smoothing group, a face's own back is no neighbour.
    let least_cosine = if corner.smoothing == Smoothing::CREASE { least_cosine } else { -0.999 };
    let joins = |other: &&Corner| {
        other.smoothing == corner.smoothing && other.normal.dot(corner.normal) >= least_cosine
    };
    let compared = neighbours.iter().step_by(neighbours.len().div_ceil(MOST_COMPARED));
    compared.filter(joins).map(|other| other.normal * other.angle).sum::<Vec3>().normalize_or_zero()
}
