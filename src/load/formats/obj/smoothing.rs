//! Normals from smoothing groups, where the file gives none.

use rayon::prelude::*;

use super::outline::Outline;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::normals::{NormalOptions, Smoothing};

/// Computes normals for each triangle that lacks a usable one at any corner.
pub(super) fn add_normals(draft: &mut Draft, outline: &Outline, options: NormalOptions) {
    let normals = &draft.normals;
    let groups = if options.crease.is_some() { &[(0, Smoothing::CREASE)] } else { &outline.smoothing[..] };
    let smoothing: Vec<Smoothing> = match groups {
        [(_, only)] if normals.values.is_empty() => vec![*only],
        _ if !normals.values.is_empty()
            && !normals.values.par_iter().any(|&normal| normal == glam::Vec3::ZERO) =>
        {
            return;
        }
        _ => {
            let of = |(number, corners): (usize, &[u32; 3])| {
                let given = corners.iter().all(|&index| {
                    normals.values.get(index as usize).is_some_and(|&normal| normal != glam::Vec3::ZERO)
                });
                if given {
                    Smoothing::NONE
                } else {
                    groups[groups.partition_point(|&(first, _)| first <= number) - 1].1
                }
            };
            normals.indices(&draft.triangles).par_iter().enumerate().map(of).collect()
        }
    };
    draft.add_normals(&smoothing, options);
}
