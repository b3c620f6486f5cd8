//! Lines, points and wireframe edges. Each is a rectangle on the screen, of a fixed width in pixels.

use std::ops::Range;

use glam::{DVec2, Vec2, Vec4Swizzles};

use super::clip::{ClipVertex, clip_segment};
use super::lens::{DepthCut, Lens, Piece};
use super::pass::{Pass, Subject};
use super::rect::{Footprint, Rect};
use super::tile::{BLOCK, BLOCKS_ACROSS, TILE};
use super::units::{Nearness, Spot, Subpixels};
use super::view::View;
use super::visibility::{OptionalTest, SampleGroup, VisibilityBuffer};
use crate::scene::{Coverage, RasterState};
use crate::simd::*;

/// In pixels. A wireframe has many more lines, so they are thinner.
const LINE_WIDTH: f32 = 1.5;
const WIRE_WIDTH: f32 = 1.0;

/// How far a stroke is lifted toward the eye, in pixels, so that it shows on a sloping surface
/// that it lies in.
const LIFT: f32 = 2.0;

/// Lengths are in pixels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stroke {
    id: i32,
    start: Vec2,
    direction: Vec2,
    length: f32,
    half_width: f32,
    /// How far it reaches past each end.
    caps: [f32; 2],
    start_nearness: f32,
    end_nearness: f32,
}

/// How many pixels a stroke can reach past its ends.
#[inline(always)]
pub(crate) fn stroke_reach(point_size: f32) -> f32 {
    (point_size / 2.0).max(LINE_WIDTH)
}

#[inline(always)]
pub(super) fn lifted(view: &View, nearness: f32) -> f32 {
    nearness + (LIFT * view.lift[0] + LIFT * view.lift[1] * nearness).max(0.0)
}

/// Transforms and clips a cluster's lines and points, or the edges of its polygons.
pub(super) fn for_each_stroke(
    pass: &Pass,
    subject: Subject,
    slots: Range<usize>,
    state: RasterState,
    emit: &mut dyn FnMut(Stroke, Footprint),
) {
    let Subject { draw, mesh, clusters, .. } = subject;
    let rows = pass.exact_rows(subject);
    let vertex = |index: u32| ClipVertex::exact(&rows, mesh.positions[index as usize]);
    for slot in slots {
        let id = clusters.id(slot);
        let mut emit_segment = |ends: [ClipVertex; 2], width: f32| {
            let id = draw.first_id + id as i32;
            if let Some(lens) = &pass.view.lens {
                emit_curve(pass, lens, (id, state.coverage), ends, width, emit);
            } else if let Some((stroke, footprint)) = Stroke::clipped(pass, id, ends, width) {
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
            let [a, b, c] = corners.map(|corner| corner.point.xyw());
            // Camera space has y down, where clip space has it up.
            let winding = if pass.view.lens.is_some() { -draw.winding } else { draw.winding };
            if state.wireframe && !pass.sides(state).has(a.dot(b.cross(c)) * f64::from(winding) > 0.0) {
                continue;
            }
            for k in (0..3).filter(|k| mesh.diagonals_of(id) >> k & 1 == 0) {
                emit_segment([corners[k], corners[(k + 1) % 3]], WIRE_WIDTH);
            }
        }
    }
}

/// Emits the pieces of a segment through a lens.
#[inline(never)]
fn emit_curve(
    pass: &Pass,
    lens: &Lens,
    (id, coverage): (i32, Coverage),
    ends: [ClipVertex; 2],
    width: f32,
    emit: &mut dyn FnMut(Stroke, Footprint),
) {
    let [near, far] = pass.view.t_range.map(f64::from);
    let half = pass.view.half.as_dvec2();
    let draw = &mut |piece: Piece| {
        // Sub-pixels could not count to a piece that is far outside.
        let [start, end] = piece.ends.map(|end| end - half);
        if start.min(end).max(-start.max(end)).cmplt(half + DVec2::splat(width.into())).all() {
            // Pieces overlap, which leaves no gap at a bend. One that is see-through would show twice.
            let has_caps = piece.is_outer.map(|is_outer| is_outer || coverage != Coverage::Blended);
            if let Some((stroke, footprint)) =
                Stroke::new(pass, id, Piece { is_outer: has_caps, ..piece }, width)
            {
                emit(stroke, footprint);
            }
        }
    };
    lens.for_each_piece(ends.map(|end| end.point.xyz()), DepthCut { near, far }, draw);
}

impl Stroke {
    fn clipped(pass: &Pass, id: i32, ends: [ClipVertex; 2], width: f32) -> Option<(Self, Footprint)> {
        let [start, end] = clip_segment(pass.view, ends)?;
        let (start, start_nearness) = start.divide(pass.view);
        let (end, end_nearness) = end.divide(pass.view);
        let whole =
            Piece { ends: [start, end], nearness: [start_nearness, end_nearness], is_outer: [true; 2] };
        Self::new(pass, id, whole, width)
    }

    #[inline]
    fn new(pass: &Pass, id: i32, piece: Piece, width: f32) -> Option<(Self, Footprint)> {
        let [start, end] = piece.ends.map(DVec2::as_vec2);
        let [start_nearness, end_nearness] = piece.nearness;
        let direction = (end - start).try_normalize();
        let stroke = Self {
            id,
            start,
            direction: direction.unwrap_or(Vec2::X),
            length: if direction.is_some() { start.distance(end) } else { 0.0 },
            half_width: width / 2.0,
            caps: piece.is_outer.map(|is_outer| if is_outer { width / 2.0 } else { 0.0 }),
            start_nearness: lifted(pass.view, start_nearness),
            end_nearness: lifted(pass.view, end_nearness),
        };

        // A little over, so that rounding leaves no covered sample outside the footprint.
        let to_corner = stroke.half_width * stroke.direction.abs().element_sum() + 1.0 / 32.0;
        let min = (start.min(end) - to_corner).to_array().map(Subpixels::truncating);
        let max = (start.max(end) + to_corner).to_array().map(Subpixels::truncating);
        let nearest = Nearness::of(stroke.start_nearness.max(stroke.end_nearness));
        Some((stroke, Footprint { rect: pass.pixels_in(min, max)?, nearest }))
    }

    /// Draws it within a part of a tile.
    pub fn draw<S: Simd>(
        &self,
        simd: S,
        offsets: &[Spot],
        rect: Rect,
        buffer: &mut VisibilityBuffer,
        test: &mut OptionalTest<S>,
    ) {
        kernel!(simd, {
            let Self { id, start, direction, length, half_width, caps, start_nearness, end_nearness } = *self;
            let rise = if length > 0.0 { (end_nearness - start_nearness) / length } else { 0.0 };
            let farthest = start_nearness.min(end_nearness);
            let nearest = start_nearness.max(end_nearness);
            for row in rect.block_rows() {
                for column in self.block_columns(rect, row) {
                    let block = row * BLOCKS_ACROSS + column;
                    for (sample, (plane, &offset)) in buffer.planes.iter_mut().zip(offsets).enumerate() {
                        let [x, y] = (Ints::corners_of(simd, block) + offset).in_picture(rect.tile_corner());
                        let (across, down) = (x - start.x, y - start.y);
                        let along = across * direction.x + down * direction.y;
                        let aside = down * direction.x - across * direction.y;

                        let is_between_ends = along.simd_ge(-caps[0]) & along.simd_lt(length + caps[1]);
                        let is_between_sides = aside.simd_ge(-half_width) & aside.simd_lt(half_width);
                        let nearness = (along * rise + start_nearness).at_least(farthest).at_most(nearest);
                        let group = SampleGroup { id, sample, block };
                        plane.plot(group, nearness.to_nearness(), is_between_ends & is_between_sides, test);
                    }
                }
            }
        });
    }

    /// The columns of blocks within `rect` that the stroke may touch in one row of blocks.
    #[inline(always)]
    fn block_columns(&self, rect: Rect, row: usize) -> Range<usize> {
        if rect.width() <= 2 * BLOCK || self.direction.y.abs() < 1.0 / TILE as f32 {
            return rect.block_columns();
        }
        let top = rect.tile_corner()[1] + (row * BLOCK) as i32;
        let to_middle_row = top as f32 + BLOCK as f32 / 2.0 - self.start.y;
        let middle = self.start.x + to_middle_row * self.direction.x / self.direction.y;
        let spread = (self.half_width + BLOCK as f32 / 2.0) / self.direction.y.abs() + 1.0;
        let left = i32::from(rect.left).max((middle - spread) as i32);
        let right = i32::from(rect.right).min((middle + spread) as i32);
        if left > right {
            return 0..0;
        }
        Rect { left: left as u16, right: right as u16, ..rect }.block_columns()
    }
}
