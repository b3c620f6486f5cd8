//! The exposure and the tone curve of studio shading.

use crate::settings::Tone;
use crate::shade::surface::Color;
use crate::simd::*;

const KNEE: f32 = 0.76;
const HEADROOM: f32 = 1.0 - KNEE;
const PALING: f32 = 0.2;

/// It stays low enough for the tone curve to square it.
#[inline(always)]
pub(crate) fn exposed<S: Simd>(light: Vec3s<S>, exposure: f32) -> Vec3s<S> {
    Vec3s(each!(k < 3 => (light.0[k] * exposure).at_least(0.0).at_most(1e18)))
}

pub(crate) fn apply_tone_curve<S: Simd>(simd: S, tone: Tone, colors: &mut [Color<S>]) {
    kernel!(simd, {
        for color in colors {
            color.rgb = tone_mapped(tone, color.rgb);
        }
    });
}

#[inline(always)]
pub(crate) fn tone_mapped<S: Simd>(tone: Tone, color: Vec3s<S>) -> Vec3s<S> {
    match tone {
        Tone::Neutral => neutral(color),
        Tone::None => color.saturate(),
    }
}

/// Leaves colours alone up to a knee, and above it eases the brightest channel toward 1. Scaling
/// all three together keeps the hue. Only what is far too bright also pales toward white.
#[inline(always)]
fn neutral<S: Simd>(color: Vec3s<S>) -> Vec3s<S> {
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
