//! Triangles on the screen, sixteen at a time, and their boxes.

use super::pattern::Pattern;
use super::rect::Rect;
use super::units::{NOTHING, Nearness, Subpixels};
use crate::simd::*;

/// For each corner, sub-pixels from the picture's top-left corner, and nearness.
#[derive(Clone, Copy, Debug)]
pub(super) struct Packet {
    pub x: [Lanes<Subpixels>; 3],
    pub y: [Lanes<Subpixels>; 3],
    pub nearness: [Lanes<Nearness>; 3],
    /// [`NOTHING`] in an unused lane.
    pub ids: Lanes<i32>,
}

/// One corner of a [`Packet`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ScreenVertex {
    pub x: Subpixels,
    pub y: Subpixels,
    pub nearness: Nearness,
}

/// The pixels of sixteen triangles' boxes, with all four sides inclusive.
pub(super) struct Boxes<S: Simd> {
    pub left: Ints<S>,
    pub top: Ints<S>,
    pub right: Ints<S>,
    pub bottom: Ints<S>,
    /// The longer side, before it is cut to any rectangle.
    pub extent: Ints<S, Subpixels>,
    /// Which hold a sample.
    pub live: Mask<S>,
}

impl Packet {
    pub const EMPTY: Self = Self {
        x: [Lanes::filled(Subpixels(0)); 3],
        y: [Lanes::filled(Subpixels(0)); 3],
        nearness: [Lanes::filled(Nearness::NONE); 3],
        ids: Lanes::filled(NOTHING),
    };

    pub fn vertex(&self, lane: usize, k: usize) -> ScreenVertex {
        ScreenVertex { x: self.x[k][lane], y: self.y[k][lane], nearness: self.nearness[k][lane] }
    }

    pub fn set_triangle(&mut self, lane: usize, id: i32, corners: [ScreenVertex; 3]) {
        self.ids.0[lane] = id;
        for (k, corner) in corners.into_iter().enumerate() {
            self.x[k].0[lane] = corner.x;
            self.y[k].0[lane] = corner.y;
            self.nearness[k].0[lane] = corner.nearness;
        }
    }

    /// Makes fronts of backs, and backs of fronts.
    #[inline(always)]
    pub fn turn_over(&mut self) {
        self.x.swap(1, 2);
        self.y.swap(1, 2);
        self.nearness.swap(1, 2);
    }

    #[inline(always)]
    pub fn boxes<S: Simd>(&self, simd: S, pattern: Pattern, within: Rect) -> Boxes<S> {
        let x = each!(k < 3 => self.x[k].load(simd));
        let y = each!(k < 3 => self.y[k].load(simd));
        Boxes::new([least(x), least(y)], [greatest(x), greatest(y)], self.ids.load(simd), pattern, within)
    }
}

impl<S: Simd> Boxes<S> {
    #[inline(always)]
    pub fn new(
        [min_x, min_y]: [Ints<S, Subpixels>; 2],
        [max_x, max_y]: [Ints<S, Subpixels>; 2],
        ids: Ints<S>,
        pattern: Pattern,
        within: Rect,
    ) -> Self {
        let left = min_x.first_pixel(pattern.greatest).max(i32::from(within.left));
        let top = min_y.first_pixel(pattern.greatest).max(i32::from(within.top));
        let right = max_x.last_pixel(pattern.least).min(i32::from(within.right));
        let bottom = max_y.last_pixel(pattern.least).min(i32::from(within.bottom));

        let extent = (max_x - min_x).max(max_y - min_y);
        let dead = left.simd_gt(right) | top.simd_gt(bottom) | ids.simd_eq(NOTHING);
        Self { left, top, right, bottom, extent, live: !dead }
    }

    /// The rectangle around those that are live, if any are.
    #[inline(always)]
    pub fn union(&self) -> Option<Rect> {
        let live = self.live;
        if !live.any() {
            return None;
        }
        let left = live.select(self.left, i32::MAX).least();
        let top = live.select(self.top, i32::MAX).least();
        let right = live.select(self.right, 0).greatest();
        let bottom = live.select(self.bottom, 0).greatest();
        Some(Rect::new([left, top], [right, bottom]))
    }
}

/// Of a triangle's three corners.
#[inline(always)]
pub(super) fn least<S: Simd, U: Unit>([a, b, c]: [Ints<S, U>; 3]) -> Ints<S, U> {
    a.min(b).min(c)
}

#[inline(always)]
pub(super) fn greatest<S: Simd, U: Unit>([a, b, c]: [Ints<S, U>; 3]) -> Ints<S, U> {
    a.max(b).max(c)
}
