//! What shows through glass: a picture of the scene without its glass, bent and blurred.

use super::bsdf::{Bsdf, Transmission};
use super::lookup::look_up;
use crate::pipeline::View;
use crate::pyramid::Pyramid;
use crate::shade::shadows::Receiver;
use crate::shade::surface::Color;
use crate::simd::*;

/// The width of the blur where α is 1, as a share of the picture's longer side.
const WIDEST_BLUR: f32 = 0.12;

/// In widths of the blur. A few reads of a finer level, whose squared texel is this share, hide its squares.
const TAPS: [[f32; 2]; 4] = [[0.5, 0.2], [-0.2, 0.5], [-0.5, -0.2], [0.2, -0.5]];
const LEVEL_OF_BLUR: f32 = 0.5;

/// Gives the scene's light that passes. Then the background's, which takes no tone curve, with the opacity that is
/// left. `share` is what passes of white light.
///
/// `backdrop` is in linear light, times its alpha. To that alpha is added the share that is a flat background.
pub(super) fn look_through<S: Simd>(
    view: &View,
    backdrop: &Pyramid,
    (bsdf, glass, ior): (&Bsdf<S>, &Transmission<S>, f32),
    receiver: &Receiver<S>,
    share: Vec3s<S>,
) -> (Vec3s<S>, Color<S>) {
    kernel!(glass.share.simd(), {
        let mut pixel = [receiver.x, receiver.y];
        if glass.thickness.simd_gt(0.0).any() {
            // Snell's law.
            let (normal, ratio) = (bsdf.surface.normal, 1.0 / ior.max(1.0));
            let facing = normal.dot(bsdf.eye);
            let inside = madd(facing * facing - 1.0, ratio * ratio, 1.0).at_least(0.0).sqrt();
            let bent = normal * (facing * ratio - inside) - bsdf.eye * ratio;
            let exit = bent.madd(glass.thickness * view.unit, receiver.position);
            let (from, to) = (view.project(receiver.position), view.project(exit));
            pixel = each!(k < 2 => pixel[k] + (to[k] - from[k]));
        }

        let blur = glass.alpha * (WIDEST_BLUR * view.width.max(view.height) as f32);
        let level = coarse_log2(madd(blur, blur * LEVEL_OF_BLUR, 1.0)) * 0.5;
        let taps = if blur.simd_gt(0.0).any() { &TAPS[..] } else { &[[0.0; 2]] };
        let per_side = [view.width, view.height].map(|side| 1.0 / side as f32);
        let mut behind = [Floats::splat(level.simd(), 0.0); 4];
        for tap in taps {
            let texel = look_up(backdrop, each!(k < 2 => madd(blur, tap[k], pixel[k]) * per_side[k]), level);
            behind = each!(k < 4 => madd(texel[k], 1.0 / taps.len() as f32, behind[k]));
        }

        // One alpha cannot hold a tint, so the colour carries the rest of it. That is exact over white.
        let empty = (1.0 - behind[3]).saturate();
        let least = share.0[0].at_most(share.0[1]).at_most(share.0[2]);
        let passed = share * Vec3s::of(behind);
        let flat = passed * (behind[3] - 1.0).saturate();
        (passed - flat, Color { rgb: (share - least).madd(empty, flat), alpha: 1.0 - least * empty })
    })
}
