//! Points that fill a disc evenly, turned differently in each pixel so that bands become fine grain.

use std::sync::LazyLock;

use crate::simd::*;

pub(super) const TAPS: usize = 48;

/// Vogel's spiral, within the unit disc.
static POINTS: LazyLock<[[f32; 2]; TAPS]> = LazyLock::new(|| {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    std::array::from_fn(|tap| {
        let radius = ((tap as f32 + 0.5) / TAPS as f32).sqrt();
        let (sin, cos) = libm::sincosf(tap as f32 * GOLDEN_ANGLE);
        [radius * cos, radius * sin]
    })
});

pub(super) struct Spiral<S: Simd> {
    points: &'static [[f32; 2]; TAPS],
    cos: Floats<S>,
    sin: Floats<S>,
}

impl<S: Simd> Spiral<S> {
    /// For the pixels that hold these positions.
    #[inline(always)]
    pub fn new(x: Floats<S>, y: Floats<S>) -> Self {
        // Roberts' R2 sequence over the pixels.
        let noise = x.floor() * 0.754_877_7 + y.floor() * 0.569_840_3;
        let t = (noise - noise.floor()) * 2.0 - 1.0;

        // Up to half a turn by the rational form of the circle, and then doubled.
        let cos = (1.0 - t * t) / (1.0 + t * t);
        let sin = t * 2.0 / (1.0 + t * t);
        Self { points: &POINTS, cos: cos * cos - sin * sin, sin: cos * sin * 2.0 }
    }

    #[inline(always)]
    pub fn point(&self, tap: usize, radius: Floats<S>) -> [Floats<S>; 2] {
        let [x, y] = self.points[tap];
        [(self.cos * x - self.sin * y) * radius, (self.sin * x + self.cos * y) * radius]
    }
}
