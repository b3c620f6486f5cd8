//! Points that fill a disc evenly, for shadows and occlusion to look at.

use std::sync::LazyLock;

use arrayvec::ArrayVec;

use crate::simd::*;

/// The pixels of each square of this side share one spiral among them, so a blur as wide leaves no grain.
pub(super) const PERIOD: usize = 4;

const MOST_TAPS: usize = 48;

/// A point of the unit disc for each of sixteen pixels.
#[derive(Clone, Copy)]
pub(super) struct Tap<S: Simd> {
    offset: [Floats<S>; 2],
    /// A factor that crowds the points toward the centre.
    pub inward: Floats<S>,
}

pub(super) type Taps<S> = ArrayVec<Tap<S>, MOST_TAPS>;

impl<S: Simd> Tap<S> {
    #[inline(always)]
    pub fn times(&self, radius: Floats<S>) -> [Floats<S>; 2] {
        each!(k < 2 => self.offset[k] * radius)
    }
}

/// Of Vogel's spiral: its x, its y and its distance from the centre.
fn point(number: usize, count: usize) -> [f32; 3] {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let radius = ((number as f32 + 0.5) / count as f32).sqrt();
    let (sin, cos) = libm::sincosf(number as f32 * GOLDEN_ANGLE);
    [radius * cos, radius * sin, radius]
}

/// A spiral that is dealt out to the pixels of a square: for each of its rows, each tap's three numbers.
pub(super) struct SharedSpiral([Vec<[[f32; LANES]; 3]>; PERIOD]);

impl SharedSpiral {
    pub fn new(taps: usize) -> Self {
        // Bayer's order, so that any few neighbours also cover the disc.
        const ORDER: [[usize; PERIOD]; PERIOD] =
            [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
        const PIXELS: usize = PERIOD * PERIOD;
        Self(ORDER.map(|row| {
            let tap = |tap: usize| {
                let points = row.map(|place| point(tap * PIXELS + place, taps * PIXELS));
                [0, 1, 2].map(|k| std::array::from_fn(|lane| points[lane % PERIOD][k]))
            };
            (0..taps).map(tap).collect()
        }))
    }

    /// For sixteen pixels of a row, from a multiple of sixteen.
    #[inline(always)]
    pub fn deal<S: Simd>(&self, simd: S, y: usize, taps: &mut Taps<S>) {
        for &[x, y, radius] in &self.0[y % PERIOD] {
            taps.push(Tap {
                offset: [Floats::new(simd, x), Floats::new(simd, y)],
                inward: Floats::new(simd, radius),
            });
        }
    }
}

/// A whole spiral for each pixel that holds one of these positions, turned so that bands become fine grain.
#[inline(always)]
pub(super) fn turned_spiral<S: Simd>(x: Floats<S>, y: Floats<S>, taps: &mut Taps<S>) {
    static POINTS: LazyLock<[[f32; 3]; MOST_TAPS]> =
        LazyLock::new(|| std::array::from_fn(|tap| point(tap, MOST_TAPS)));

    // Roberts' R2 sequence over the pixels.
    let noise = x.floor() * 0.754_877_7 + y.floor() * 0.569_840_3;
    let t = (noise - noise.floor()) * 2.0 - 1.0;

    // Up to half a turn by the rational form of the circle, and then doubled.
    let cos = (1.0 - t * t) / (1.0 + t * t);
    let sin = t * 2.0 / (1.0 + t * t);
    let (cos, sin) = (cos * cos - sin * sin, cos * sin * 2.0);
    for &[x, y, radius] in &*POINTS {
        taps.push(Tap {
            offset: [cos * x - sin * y, sin * x + cos * y],
            inward: Floats::splat(t.simd(), radius),
        });
    }
}
