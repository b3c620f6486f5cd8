//! The tone curve of studio shading.

use crate::shade::surface::Color;
use crate::simd::*;

const KNEE: f32 = 0.76;
const HEADROOM: f32 = 1.0 - KNEE;
const PALING: f32 = 0.2;

pub(crate) fn apply_tone_curve<S: Simd>(simd: S, colors: &mut [Color<S>]) {
    kernel!(simd, {
        for color in colors {
            color.rgb = tone(color.rgb);
        }
    });
}

/// Leaves colours alone up to a knee, and above it eases the brightest channel toward 1. Scaling
/// all three together keeps the hue. Only what is far too bright also pales toward white.
#[inline(always)]
fn tone<S: Simd>(color: Vec3s<S>) -> Vec3s<S> {
    let peak = color.peak();
    if !peak.simd_gt(KNEE).any() {
        return color.saturate();
    }
    let excess = (peak - KNEE).at_least(0.0);
    let lost = excess * excess / (excess + HEADROOM);
    let eased = color * (1.0 - lost / peak.at_least(KNEE));
    let paleness = lost * PALING / (lost * PALING + 1.0);
    eased.mix(Vec3s([peak - lost; 3]), paleness).saturate()
}
