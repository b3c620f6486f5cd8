//! An invisible floor, which shows only the shadows that fall on it.

use super::lamp::Lamps;
use crate::pipeline::View;
use crate::shade::shadows::{Floor, MaskReader, Shadows};
use crate::simd::*;

/// How much of the background a full shadow takes away, unless an environment says.
const DARKNESS: f32 = 0.6;

/// The shares of the picture's width and height over which shadows fade out toward its edges. The framing leaves
/// little room under the model.
const FADES: [f32; 2] = [0.14, 0.07];

pub(crate) struct Ground<'a> {
    pub view: &'a View,
    pub floor: Floor,
    pub shade: GroundShade<'a>,
}

pub(crate) enum GroundShade<'a> {
    /// Under studio shading. Lamps take the place of the mask's shadows.
    Smooth { mask: Option<MaskReader<'a>>, lamps: Option<&'a Lamps<'a>>, darkness: Option<f32> },
    /// Under the others, whose pixels never change.
    Fixed(&'a Shadows<'a>),
}

impl Ground<'_> {
    /// The share of the background that it leaves at these pixel positions.
    pub fn light<S: Simd>(&self, simd: S, x: Floats<S>, y: Floats<S>) -> Floats<S> {
        kernel!(simd, {
            let mut light = Floats::splat(simd, 1.0);
            let (receiver, is_seen) = &self.floor.at(self.view, x, y);
            if !is_seen.any() {
                return light;
            }
            match self.shade {
                GroundShade::Fixed(shadows) => {
                    light = 1.0 - (1.0 - shadows.light_on(simd, receiver)) * DARKNESS
                }
                GroundShade::Smooth { mask, lamps, darkness } => {
                    let darkness = darkness.unwrap_or(DARKNESS);
                    if let Some(mask) = mask {
                        let (key, ambient) = mask.read(simd, receiver);
                        light = madd(key - 1.0, darkness, 1.0) * ambient;
                    }
                    if let Some(lamps) = lamps {
                        light *= madd(lamps.unshadowed(simd, receiver) - 1.0, darkness, 1.0);
                    }
                    light = madd(light - 1.0, self.fade(x, y), 1.0);
                }
            }
            is_seen.select(light, 1.0)
        })
    }

    /// 0 in the outermost pixels, and 1 well inside.
    #[inline(always)]
    fn fade<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> Floats<S> {
        let [across, down] = each!(k < 2 => {
            let half = self.view.half[k];
            let inside = ((half - 1.0 - ([x, y][k] - half).abs()) * (0.5 / (half * FADES[k]))).saturate();
            inside * inside * madd(inside, -2.0, 3.0)
        });
        across * down
    }
}
