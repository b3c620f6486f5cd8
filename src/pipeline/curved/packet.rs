//! Triangles in camera space, sixteen at a time, with their boxes on the screen.

use std::ops::Range;

use glam::Vec3;

use crate::pipeline::lens::Lens;
use crate::pipeline::packet::Boxes;
use crate::pipeline::pass::{Pass, Subject};
use crate::pipeline::pattern::Pattern;
use crate::pipeline::rect::{Footprint, Rect};
use crate::pipeline::transform::{corners_in_slots, ids_in_slots};
use crate::pipeline::units::{NOTHING, Nearness, Subpixels};
use crate::simd::*;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CurvedPacket {
    /// For each corner, x, y and z.
    pub(super) corners: [[Lanes<f32>; 3]; 3],
    /// From the picture's top-left corner.
    pub(super) min: [Lanes<Subpixels>; 2],
    pub(super) max: [Lanes<Subpixels>; 2],
    /// [`NOTHING`] in an unused lane.
    pub(super) ids: Lanes<i32>,
}

/// One over a distance that no point between some corners is nearer than, given the least of their
/// products with a direction.
#[inline(always)]
pub(crate) fn nearest_along<S: Simd>(direction: Vec3s<S>, least_product: Floats<S>) -> Floats<S> {
    const ROUNDING: f32 = 1.0 + 8.0 * f32::EPSILON;
    const NEAREST: f32 = 1e30;
    let nearest = (direction.dot(direction).sqrt() * ROUNDING / least_product).at_most(NEAREST);
    least_product.simd_gt(0.0).select(nearest, NEAREST)
}

#[inline(always)]
pub(super) fn nearest_of<S: Simd>([a, b, c]: [Vec3s<S>; 3]) -> Floats<S> {
    let sum = a + b + c;
    nearest_along(sum, sum.dot(a).at_most(sum.dot(b)).at_most(sum.dot(c)))
}

impl CurvedPacket {
    /// Takes the triangles in the first sixteen of these slots.
    pub fn transform<S: Simd>(&mut self, simd: S, lens: &Lens, subject: Subject, slots: Range<usize>) {
        let unbound = kernel!(simd, {
            let positions = corners_in_slots(simd, subject, slots.start);
            let order = if subject.draw.winding < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
            let [a, b, c] = each!(k < 3 => {
                let corner = Vec3s(each!(axis < 3 => Vec3s::of(positions[k]).times_row(subject.draw.rows[axis])));
                self.corners[order[k]] = each!(axis < 3 => corner.0[axis].store());
                lens.outline(corner)
            });

            let (bounds, is_bound) = lens.bounds(a.union(b).union(c));
            let [min, max] = each!(end < 2 => each!(k < 2 => {
                (bounds[end][k] * Subpixels::A_PIXEL as f32).to_ints().with_unit().store()
            }));
            let ids = ids_in_slots(simd, subject, slots);
            self.min = min;
            self.max = max;
            self.ids = ids.store();
            (!is_bound & ids.simd_gt(NOTHING)).lanes()
        });
        for lane in unbound {
            self.set_box(lane, lens.tiles_touching(simd, self.triangle(lane)));
        }
    }

    fn set_box(&mut self, lane: usize, rect: Option<Rect>) {
        let Some(rect) = rect else { return self.ids.0[lane] = NOTHING };
        let [min, max] = subpixels_of(rect);
        for k in 0..2 {
            self.min[k].0[lane] = min[k];
            self.max[k].0[lane] = max[k];
        }
    }

    pub(super) fn triangle(&self, lane: usize) -> [Vec3; 3] {
        each!(k < 3 => Vec3::from(each!(axis < 3 => self.corners[k][axis][lane])))
    }

    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> [Vec3s<S>; 3] {
        each!(k < 3 => Vec3s(each!(axis < 3 => self.corners[k][axis].load(simd))))
    }

    #[inline(always)]
    pub(super) fn boxes<S: Simd>(&self, simd: S, pattern: Pattern, within: Rect) -> Boxes<S> {
        let [min, max] = each!(end < 2 => each!(k < 2 => [&self.min, &self.max][end][k].load(simd)));
        Boxes::new(min, max, self.ids.load(simd), pattern, within)
    }

    /// `None` if no triangle's box holds a sample.
    pub fn place<S: Simd>(&self, simd: S, pass: &Pass) -> Option<Footprint> {
        kernel!(simd, {
            let boxes = self.boxes(simd, pass.pattern, pass.picture());
            let nearest = boxes.live.select(nearest_of(self.load(simd)).to_nearness(), Nearness::NONE);
            Some(Footprint { rect: boxes.union()?, nearest: nearest.greatest() })
        })
    }
}

/// The least and the greatest position in its pixels.
#[inline(always)]
pub(super) fn subpixels_of(rect: Rect) -> [[Subpixels; 2]; 2] {
    let first = |pixel: u16| Subpixels::of_pixels(pixel.into());
    let last = |pixel: u16| first(pixel + 1) - Subpixels(1);
    [[first(rect.left), first(rect.top)], [last(rect.right), last(rect.bottom)]]
}
