//! Normals from smoothing groups, where the file gives none.

use super::outline::Outline;
use crate::error::Result;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::normals::{NormalOptions, Smoothing};
use crate::memory;
use crate::parallel;

/// Computes normals for each triangle that lacks a usable one at any corner.
pub(super) fn add_normals(draft: &mut Draft, outline: &Outline, options: NormalOptions) -> Result<()> {
    let normals = &draft.normals;
    let groups = if options.crease.is_some() { &[(0, Smoothing::CREASE)] } else { &outline.smoothing[..] };
    let smoothing: Vec<Smoothing> = match groups {
        [(_, only)] if normals.values.is_empty() => vec![*only],
        _ if !normals.values.is_empty() && !normals.values.contains(&glam::Vec3::ZERO) => {
            return Ok(());
        }
        _ => {
            let of = |number: usize, corners: &[u32; 3]| {
                let given = corners.iter().all(|&index| {
                    normals.values.get(index as usize).is_some_and(|&normal| normal != glam::Vec3::ZERO)
                });
                if given {
                    Smoothing::NONE
                } else {
                    groups[groups.partition_point(|&(first, _)| first <= number) - 1].1
                }
            };
            let mut each = memory::zeros(draft.triangles.len())?;
            let corners = normals.indices(&draft.triangles);
            parallel::update(&mut each, |number, smoothing| *smoothing = of(number, &corners[number]));
            each
        }
    };
    draft.add_normals(&smoothing, options)
}
