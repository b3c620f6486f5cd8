//! Rasterizing one triangle with exact edge functions, eight pixels of a row at a time.

use super::raster::Sides;
use super::tile::Plane;
use super::transform::Snapped;
use super::{Pass, Pen, Rect, SUBPIXEL_BITS, SUBPIXELS, Span, Visibility};
use crate::simd::*;

/// An edge function this far from zero cannot change sign within a tile, or overflow.
const EDGE_LIMIT: i64 = 1 << 30;

/// Below this width, testing 8×8 blocks costs more than it saves.
const WIDE: usize = 2 * LANES;

/// A back face is moved away by this share of its nearness, and by as much as snapping can have
/// moved it. So a front face wins wherever the two lie in one plane, however each was triangulated.
pub(super) const BACK_BIAS: f32 = 4.0 * f32::EPSILON;
const BACK_BIAS_SUBPIXELS: f32 = 2.0;

pub(super) struct Triangle {
    id: i32,
    /// Edge k is a x + b y + c, not negative exactly where the top-left rule includes (x, y).
    a: [i32; 3],
    b: [i32; 3],
    c: [i64; 3],
    /// The farthest corner. Nearness grows from there, so distant samples keep their precision.
    origin: Snapped,
    /// The change of nearness for a sub-pixel in x and in y.
    slope: [f32; 2],
    /// The bits of the least and the greatest nearness.
    range: [i32; 2],
}

impl Triangle {
    /// `None` if it has no area or is culled.
    #[inline(always)]
    pub fn new(corners: [Snapped; 3], id: i32, sides: Sides) -> Option<Self> {
        let mut a = each!(k < 3 => corners[(k + 1) % 3].y - corners[(k + 2) % 3].y);
        let mut b = each!(k < 3 => corners[(k + 2) % 3].x - corners[(k + 1) % 3].x);
        let area = i64::from(a[1]) * i64::from(b[2]) - i64::from(a[2]) * i64::from(b[1]);
        // The screen's y points down, so counter-clockwise is negative.
        let front = area < 0;
        if area == 0 || !(if front { sides.front } else { sides.back }) {
            return None;
        }
        let sign = if front { -1 } else { 1 };
        (a, b) = (each!(k < 3 => a[k] * sign), each!(k < 3 => b[k] * sign));
        let c = each!(k < 3 => {
            let top_left = (a[k] > 0) | ((a[k] == 0) & (b[k] > 0));
            let on_edge = corners[(k + 1) % 3];
            -i64::from(a[k]) * i64::from(on_edge.x) - i64::from(b[k]) * i64::from(on_edge.y) - i64::from(!top_left)
        });

        // One rise is zero and the origin is chosen by position, so the order of the corners
        // changes no bit, and a repeated triangle ties with itself.
        let [first, second, third] = each!(k < 3 => sort_key(corners[k]));
        let farthest = if first < second.min(third) { 0 } else { 1 + usize::from(third < second) };
        let mut origin = corners[farthest];
        let rise = each!(k < 3 => corners[k].nearness - origin.nearness);
        let per_area = 1.0 / area.abs() as f32;
        let slope = each!(axis < 2 => {
            let step = [a, b][axis];
            (rise[0] * step[0] as f32 + rise[1] * step[1] as f32 + rise[2] * step[2] as f32) * per_area
        });
        let nearest = (first.max(second).max(third) >> 64) as i32;
        let snapping = ((slope[0].abs() + slope[1].abs()) * BACK_BIAS_SUBPIXELS).min(origin.nearness / 64.0);
        origin.nearness -= if front { 0.0 } else { snapping + origin.nearness * BACK_BIAS };
        Some(Self { id, a, b, c, origin, slope, range: [origin.nearness.to_bits() as i32, nearest] })
    }

    #[inline(always)]
    pub fn draw<S: Simd>(
        &self,
        simd: S,
        pass: &Pass,
        visibility: &mut Visibility,
        rect: Rect,
        pen: &mut impl Pen<S>,
    ) {
        let (width, height) = (rect.width(), rect.height());
        for (sample, (plane, offset)) in visibility.planes.iter_mut().zip(pass.pattern.offsets).enumerate() {
            let x = i32::from(rect.left) * SUBPIXELS + offset[0];
            let y = i32::from(rect.top) * SUBPIXELS + offset[1];
            // From one pixel to the next an edge changes by whole multiples of 256, so dropping
            // the low bits keeps its sign everywhere.
            let edges = each!(k < 3 => {
                let exact = i64::from(self.a[k]) * i64::from(x) + i64::from(self.b[k]) * i64::from(y) + self.c[k];
                (exact >> SUBPIXEL_BITS).clamp(-EDGE_LIMIT, EDGE_LIMIT) as i32
            });
            let (left, top) = rect.start_in_tile();
            let start = Start { span: Span { id: self.id, sample, x: left, y: top }, x, y, edges };

            if width <= WIDE {
                for column in (0..width).step_by(LANES) {
                    self.draw_block(simd, plane, &start, [column, 0], height, pen);
                }
                continue;
            }
            let columns = ramp(simd) * LANES as i32;
            for row in (0..height).step_by(LANES) {
                let rows = LANES.min(height - row);
                let [p, q, r] = each!(k < 3 => {
                    let (a, b) = (self.a[k], self.b[k]);
                    let best_corner = a.max(0) * (LANES as i32 - 1) + b.max(0) * (rows as i32 - 1);
                    columns * a + (edges[k] + b * row as i32 + best_corner)
                });
                for block in SetLanes::of((p | q | r).simd_gt(-1) & columns.simd_lt(width as i32)) {
                    self.draw_block(simd, plane, &start, [block * LANES, row], rows, pen);
                }
            }
        }
    }

    /// Draws some rows of eight pixels, from a column and a row counted from `start`.
    #[inline(always)]
    fn draw_block<S: Simd>(
        &self,
        simd: S,
        plane: &mut Plane,
        start: &Start,
        [column, row]: [usize; 2],
        rows: usize,
        pen: &mut impl Pen<S>,
    ) {
        let columns = ramp(simd) + column as i32;
        let mut edges = each!(k < 3 => columns * self.a[k] + (start.edges[k] + self.b[k] * row as i32));
        let across = float((columns << SUBPIXEL_BITS) + (start.x - self.origin.x));
        let along_origin_row = across * self.slope[0] + self.origin.nearness;
        let mut down = splat(simd, (start.y + row as i32 * SUBPIXELS - self.origin.y) as f32);
        for y in start.span.y + row..start.span.y + row + rows {
            let covered = (edges[0] | edges[1] | edges[2]).simd_gt(-1);
            let nearness: I<S> = (along_origin_row + down * self.slope[1]).bitcast();
            let span = Span { x: start.span.x + column, y, ..start.span };
            plane.plot(pen, span, nearness.max(self.range[0]).min(self.range[1]), covered);
            edges = each!(k < 3 => edges[k] + self.b[k]);
            down += SUBPIXELS as f32;
        }
    }
}

/// One sample of the top-left pixel of the box being drawn.
struct Start {
    span: Span,
    /// In sub-pixels.
    x: i32,
    y: i32,
    edges: [i32; 3],
}

#[inline(always)]
fn sort_key(corner: Snapped) -> u128 {
    u128::from(corner.nearness.to_bits()) << 64
        | u128::from(corner.x as u32) << 32
        | u128::from(corner.y as u32)
}
