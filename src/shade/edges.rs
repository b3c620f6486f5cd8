//! The polygons' edges, drawn over any shading.
//!
//! Each fragment is inked by its distance in pixels from its triangle's edges. Only visible surfaces
//! are shaded, so no hidden line shows and no depth bias is needed.

use glam::Vec3;

use super::surface::{Color, Surface, Table};
use crate::simd::*;

/// The two triangles beside an edge each draw half of it.
const HALF_WIDTH: f32 = 0.6;
const DARK_INK: f32 = 0.1;
const LIGHT_INK: f32 = 0.3;
const TOO_DARK_FOR_DARK_INK: f32 = 0.03;

pub(super) fn ink<S: Simd>(surface: &Surface<S>, table: &Table, colors: &mut [Color<S>]) {
    let simd = surface.simd;
    kernel!(simd, {
        for (packet, color) in colors.iter_mut().enumerate() {
            let ids = surface.batch.ids_of(packet);
            let diagonals = Ints::new(simd, ids.map(|id| i32::from(surface.batch.mesh.diagonals_of(id))));
            let [second, third] = surface.barycentrics[packet].weights;
            let [across, down] = surface.slopes(table, packet);

            // Edge k runs from corner k to the next, and so lies opposite the one before.
            let weights = [third, 1.0 - second - third, second];
            let across = [across[1], across[0] + across[1], across[0]];
            let down = [down[1], down[0] + down[1], down[0]];
            let mut ink = Floats::splat(simd, 0.0);
            for k in 0..3 {
                let pixels = weights[k] / (across[k] * across[k] + down[k] * down[k]).sqrt();
                let share = (HALF_WIDTH + 0.5 - pixels).saturate();
                ink = (diagonals & (1 << k)).simd_eq(0).select(share.at_least(ink), ink);
            }

            let is_dark = color.rgb.peak().simd_lt(TOO_DARK_FOR_DARK_INK);
            let ink_color = is_dark.select(Vec3s::splat(simd, Vec3::splat(LIGHT_INK)), color.rgb * DARK_INK);
            color.rgb = color.rgb.mix(ink_color, ink);
        }
    });
}
