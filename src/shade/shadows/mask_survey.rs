//! Noisy estimates of shadow and occlusion, from a few taps for each pixel of a depth image.

use std::sync::LazyLock;

use super::depth_image::DepthImage;
use super::floor::Floor;
use super::occlusion::Occlusion;
use super::receiver::Receiver;
use super::shadow::Shadows;
use super::spiral::{SharedSpiral, Taps};
use crate::pipeline::View;
use crate::simd::*;

static OF_SHADOWS: LazyLock<SharedSpiral> = LazyLock::new(|| SharedSpiral::new(8));
static OF_OCCLUSION: LazyLock<SharedSpiral> = LazyLock::new(|| SharedSpiral::new(10));

/// The range of a pixel that sees nothing.
pub(super) const FAR_AWAY: f32 = 1e30;

/// What is measured, and where.
pub(crate) struct Survey<'a> {
    /// The view that drew the depth.
    pub view: &'a View,
    pub depth: &'a DepthImage,
    pub floor: Option<Floor>,
    pub shadows: Option<&'a Shadows<'a>>,
    pub occlusion: Option<&'a Occlusion<'a>>,
}

/// For sixteen pixels of a row.
pub(super) struct Estimate<S: Simd> {
    pub depth: Depth<S>,
    /// Finite numbers that can be averaged: the occlusion, 1 if it faces the light, that times the share of the light
    /// that is blocked, and that times the penumbra's radius in pixels.
    pub values: [Floats<S>; 4],
}

/// What tells whether two pixels see the same surface.
#[derive(Clone, Copy)]
pub(super) struct Depth<S: Simd> {
    /// Along the ray.
    pub range: Floats<S>,
    /// One over how much that may change from one pixel to the next.
    pub strictness: Floats<S>,
}

impl<S: Simd> Depth<S> {
    /// `pixel` is the height of one at the receiver.
    #[inline(always)]
    pub fn of(view: &View, receiver: &Receiver<S>, pixel: Floats<S>) -> Self {
        // The first allows for creases, and the second bounds the slope of a surface that is seen edge on.
        const LEAST_CHANGE: f32 = 2.0;
        const LEAST_COSINE: f32 = 0.03;
        let eye = view.toward_eye(pixel.simd(), receiver.x, receiver.y);
        let cosine = receiver.face_normal.dot(eye).abs().at_least(LEAST_COSINE);
        Self {
            range: -receiver.position.dot(eye),
            strictness: cosine / (madd(cosine, LEAST_CHANGE, 1.0) * pixel),
        }
    }

    /// The change to another range, in units of what one pixel allows.
    #[inline(always)]
    pub fn steps_to(&self, range: Floats<S>) -> Floats<S> {
        (range - self.range).abs() * self.strictness
    }
}

impl Survey<'_> {
    /// Gives each sixteen pixels of a row to `keep`, by their first column, unless they see nothing.
    pub(super) fn row<S: Simd>(&self, simd: S, y: usize, keep: &mut dyn FnMut(usize, &Estimate<S>)) {
        kernel!(simd, {
            let (for_shadows, for_occlusion) = (&mut Taps::new(), &mut Taps::new());
            OF_SHADOWS.deal(simd, y, for_shadows);
            OF_OCCLUSION.deal(simd, y, for_occlusion);
            for x in (0..self.depth.width).step_by(LANES) {
                let Some((receiver, is_seen)) = &self.receivers(simd, x, y) else { continue };
                let pixel = self.view.pixel_size_at(simd, receiver.position);

                let mut values = [Floats::splat(simd, 0.0); 4];
                if let Some(occlusion) = self.occlusion {
                    values[0] = occlusion.estimate(simd, receiver, for_occlusion);
                }
                if let Some(shadows) = self.shadows {
                    let is_lit = *is_seen & shadows.is_faced_by(receiver.normal);
                    values[1] = is_lit.select(Floats::splat(simd, 1.0), 0.0);
                    if let Some(penumbra) = shadows.penumbra(simd, receiver, is_lit, for_shadows) {
                        values[2] = is_lit.select(penumbra.blocked, 0.0);
                        values[3] =
                            values[2] * (penumbra.radius * shadows.texel / pixel).at_least(0.0).at_most(64.0);
                    }
                }

                let depth = Depth::of(self.view, receiver, pixel);
                keep(
                    x,
                    &Estimate {
                        depth: Depth { range: is_seen.select(depth.range, FAR_AWAY), ..depth },
                        values,
                    },
                );
            }
        });
    }

    /// What sixteen pixels see, and which of them see anything.
    #[inline(always)]
    fn receivers<S: Simd>(&self, simd: S, column: usize, row: usize) -> Option<(Receiver<S>, Mask<S>)> {
        let (x, y) =
            (Ints::ramp(simd).to_floats() + (column as f32 + 0.5), Floats::splat(simd, row as f32 + 0.5));
        let nearness = self.depth.sixteen(simd, column as isize, row as isize);
        let is_model = nearness.simd_gt(0.0);
        if self.floor.is_none() && !is_model.any() {
            return None;
        }

        let mut position = self.view.unproject(simd, x, y, nearness);
        let mut normal = position;
        if is_model.any() {
            let [across, down] = each!(axis < 2 => {
                let (side, beside) = self.smoother_side(nearness, [column, row], axis);
                let (x, y) = if axis == 0 { (x + side, y) } else { (x, y + side) };
                self.view.unproject(simd, x, y, beside) - position
            });
            normal = across.normalize().cross(down.normalize()).normalize();
            normal = normal * normal.dot(self.view.toward_eye(simd, x, y)).sign();
        }
        let mut is_seen = is_model;
        if let Some(floor) = self.floor {
            let (ground, is_ground) = floor.at(self.view, x, y);
            position = is_model.select(position, ground.position);
            normal = is_model.select(normal, ground.normal);
            is_seen |= is_ground;
        }
        is_seen.any().then_some((Receiver { x, y, position, normal, face_normal: normal }, is_seen))
    }

    /// -1 or 1 along an axis, toward the neighbour that is more surely on the same plane, and the nearness there.
    /// On a plane, nearness is linear.
    #[inline(always)]
    fn smoother_side<S: Simd>(
        &self,
        own: Floats<S>,
        [x, y]: [usize; 2],
        axis: usize,
    ) -> (Floats<S>, Floats<S>) {
        let simd = own.simd();
        let [before, after] = each!(side < 2 => each!(k < 2 => {
            let step = (2 * side as isize - 1) * (k as isize + 1);
            self.depth.sixteen(simd, x as isize + step * (1 - axis as isize), y as isize + step * axis as isize)
        }));
        let bends = each!(side < 2 => {
            let [near, far] = [before, after][side];
            near.simd_gt(0.0).select((near * 2.0 - far - own).abs(), f32::MAX)
        });
        let is_before = bends[0].simd_lt(bends[1]);
        let beside = is_before.select(before[0], after[0]);
        (is_before.select(Floats::splat(simd, -1.0), 1.0), beside.simd_gt(0.0).select(beside, own))
    }
}
