//! Lines, points and wireframe edges. Each is a rectangle on the screen, of a fixed width in pixels.

use glam::Vec2;

use super::clip::{ClipVertex, clip_segment};
use super::cull::Footprint;
use super::{BLOCK, BLOCKS_ACROSS, Pass, Pen, Rect, SUBPIXELS, Span, TILE, View, Visibility, pixels_of};
use crate::simd::*;

/// In pixels. A wireframe has many more lines, so they are thinner.
const LINE_WIDTH: f32 = 1.5;
const WIRE_WIDTH: f32 = 1.0;

/// How far a stroke is lifted toward the eye, in pixels, so that it shows on a sloping surface
/// that it lies in.
const LIFT: f32 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Stroke {
    id: i32,
    /// In pixels.
    start: Vec2,
    direction: Vec2,
    length: f32,
    half_width: f32,
    /// At the start and at the end.
    nearness: [f32; 2],
}

/// How many pixels a stroke can reach past its ends.
#[inline(always)]
pub(super) fn reach(pass: &Pass) -> f32 {
    (pass.point_size / 2.0).max(LINE_WIDTH)
}

#[inline(always)]
pub(super) fn lifted(view: &View, nearness: f32) -> f32 {
    nearness + LIFT * view.pixel_size * if view.orthographic { 1.0 } else { nearness }
}

/// Transforms and clips a cluster's lines and points, or the edges of its polygons.
pub(super) fn for_each_stroke(
    pass: &Pass,
    slots: std::ops::Range<usize>,
    mut emit: impl FnMut(Stroke, Footprint),
) {
    let mesh = pass.mesh;
    let vertex = |index: u32| ClipVertex::exact(pass.view, mesh.positions[index as usize]);
    for slot in slots {
        let id = pass.clusters.id(slot);
        let mut emit_segment = |ends: [ClipVertex; 2], width: f32| {
            if let Some((stroke, footprint)) = Stroke::new(pass, id, ends, width) {
                emit(stroke, footprint);
            }
        };
        let indices = mesh.corners(id);
        if id as usize >= mesh.triangles.len() + mesh.lines.len() {
            emit_segment([vertex(indices[0]); 2], pass.point_size);
        } else if id as usize >= mesh.triangles.len() {
            emit_segment([vertex(indices[0]), vertex(indices[1])], LINE_WIDTH);
        } else {
            let corners = indices.map(vertex);
            for k in (0..3).filter(|k| mesh.diagonals_of(id) >> k & 1 == 0) {
                emit_segment([corners[k], corners[(k + 1) % 3]], WIRE_WIDTH);
            }
        }
    }
}

impl Stroke {
    fn new(pass: &Pass, id: u32, ends: [ClipVertex; 2], width: f32) -> Option<(Self, Footprint)> {
        let [(start, at_start), (end, at_end)] =
            clip_segment(pass.view, ends)?.map(|end| end.divide(pass.view));
        let (start, end) = (start.as_vec2(), end.as_vec2());
        let nearness = [at_start, at_end].map(|nearness| lifted(pass.view, nearness));
        let (direction, length) =
            (end - start).try_normalize().map_or((Vec2::X, 0.0), |unit| (unit, start.distance(end)));
        let half_width = width / 2.0;

        // A little over, so that rounding leaves no covered sample outside the footprint.
        let corner = half_width * direction.abs().element_sum() + 1.0 / 32.0;
        let in_subpixels = |pixels: Vec2| (pixels * SUBPIXELS as f32).to_array().map(|sub| sub as i32);
        let (low, high) = (in_subpixels(start.min(end) - corner), in_subpixels(start.max(end) + corner));
        let footprint =
            Footprint { rect: Rect::of_samples(pass, low, high)?, nearest: nearness[0].max(nearness[1]) };
        Some((Self { id: id as i32, start, direction, length, half_width, nearness }, footprint))
    }

    pub fn draw<S: Simd>(
        &self,
        simd: S,
        pass: &Pass,
        visibility: &mut Visibility,
        rect: Rect,
        pen: &mut impl Pen<S>,
    ) {
        let [at_start, at_end] = self.nearness;
        let rise = if self.length > 0.0 { (at_end - at_start) / self.length } else { 0.0 };
        let corner = rect.tile_corner();
        kernel!(simd, {
            for row in rect.blocks()[1].clone() {
                let top = corner[1] + (row * BLOCK) as i32;
                let (left, right) = self.columns(rect, top);
                let columns =
                    (left - corner[0]) as usize / BLOCK..=(right.max(left) - corner[0]) as usize / BLOCK;
                for block in columns.filter(|_| left <= right).map(|column| row * BLOCKS_ACROSS + column) {
                    let pixels = pixels_of(simd, block);
                    for (sample, plane) in visibility.planes.iter_mut().enumerate() {
                        let offset = pass.pattern.in_pixels(sample);
                        let [across, down] =
                            each!(k < 2 => float(pixels[k] + corner[k]) + offset[k] - self.start[k]);
                        let along = across * self.direction.x + down * self.direction.y;
                        let aside = down * self.direction.x - across * self.direction.y;
                        let covered = along.simd_ge(-self.half_width)
                            & along.simd_lt(self.length + self.half_width)
                            & aside.simd_ge(-self.half_width)
                            & aside.simd_lt(self.half_width);
                        let nearness = (along * rise + at_start).at_least(at_start.min(at_end));
                        let span = Span { id: self.id, sample, block };
                        plane.plot(pen, span, nearness.at_most(at_start.max(at_end)).bitcast(), covered);
                    }
                }
            }
        });
    }

    /// The first and the last column of `rect` that the stroke may touch in the blocks from row `top`.
    #[inline(always)]
    fn columns(&self, rect: Rect, top: i32) -> (i32, i32) {
        let (left, right) = (i32::from(rect.left), i32::from(rect.right));
        if rect.width() <= 2 * BLOCK || self.direction.y.abs() < 1.0 / TILE as f32 {
            return (left, right);
        }
        let middle = self.start.x
            + (top as f32 + BLOCK as f32 / 2.0 - self.start.y) * self.direction.x / self.direction.y;
        let spread = (self.half_width + BLOCK as f32 / 2.0) / self.direction.y.abs() + 1.0;
        (left.max((middle - spread) as i32), right.min((middle + spread) as i32))
    }
}
