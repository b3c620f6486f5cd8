//! The shading modes that show a number as a colour.

use super::surface::{Color, PerPacket, Surface, Table, interpolate_positions};
use crate::simd::*;

/// Each byte is 255 × (component + 1) / 2.
pub(super) fn show_normals<S: Simd>(simd: S, normals: &[Vec3s<S>], colors: &mut [Color<S>]) {
    kernel!(simd, {
        for (color, normal) in colors.iter_mut().zip(normals) {
            color.rgb = Vec3s(each!(k < 3 => decode_srgb(normal.0[k] * 0.5 + 0.5)));
        }
    });
}

/// White at the nearer of two distances along the view axis in local space, and darkest at the other.
#[inline(never)]
pub(super) fn show_depth<S: Simd>(
    surface: &Surface<S>,
    [nearest, farthest]: [f32; 2],
    table: &mut Table,
    colors: &mut [Color<S>],
) {
    // The farthest surface stays apart from a black background.
    const DARKEST: f32 = 0.1;
    let positions = &mut PerPacket::new();
    interpolate_positions(surface, table, positions);
    let forward = -surface.pass.view.backward();
    kernel!(surface.simd, {
        for (color, position) in colors.iter_mut().zip(positions.iter()) {
            let share = ((position.along(forward) - nearest) / (farthest - nearest)).saturate();
            color.rgb = Vec3s([decode_srgb(1.0 - share * (1.0 - DARKEST)); 3]);
        }
    });
}
