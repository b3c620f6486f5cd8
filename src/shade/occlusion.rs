//! Ambient occlusion, estimated for each fragment from the depth of the whole picture.
//!
//! It follows McGuire and others' Alchemy estimator. Nothing is blurred afterwards and distant
//! occluders fade out, so there are no halos, and no tile knows where it ends.

use super::shadow::{DepthImage, Receiver, Spiral, TAPS};
use crate::pipeline::View;
use crate::simd::*;

/// How far occluders reach, as a share of the scene's diagonal and at most of the picture.
const REACH: f32 = 0.09;
const WIDEST_SHARE: f32 = 0.12;
/// The sine of the angle above the surface below which nothing occludes: facets do not shade each other.
const BIAS: f32 = 0.12;
const STRENGTH: f32 = 3.2;

pub(crate) struct Occlusion<'a> {
    view: &'a View,
    depth: &'a DepthImage,
    /// In local space.
    reach: f32,
}

impl<'a> Occlusion<'a> {
    pub fn new(view: &'a View, depth: &'a DepthImage, scene_diagonal: f64) -> Self {
        Self { view, depth, reach: (scene_diagonal * f64::from(view.unit)) as f32 * REACH }
    }

    /// 1 in the open, and less in creases.
    #[inline(always)]
    pub(super) fn openness<S: Simd>(&self, simd: S, receiver: Receiver<S>) -> F<S> {
        let view = self.view;
        kernel!(simd, {
            let w =
                if view.orthographic { splat(simd, 1.0) } else { receiver.position.along(-view.backward()) };
            let pixel = w * view.pixel_size;
            let radius =
                (self.reach / pixel).at_most(view.width.max(view.height) as f32 * WIDEST_SHARE).at_least(0.0);
            let per_reach_squared = 1.0 / (radius * pixel * (radius * pixel));
            // Lifted by a pixel, so that the rounding of near samples does not count.
            let position = receiver.position + receiver.face_normal * pixel;
            let spiral = Spiral::new(receiver.x, receiver.y);
            let mut occluded = splat(simd, 0.0);
            for k in 0..TAPS {
                let [across, down] = spiral.point(k, radius * ((k as f32 + 1.0) / TAPS as f32).sqrt());
                let (nearness, [x, y]) = self.depth.read(simd, receiver.x + across, receiver.y + down);
                let toward = view.unproject(simd, x, y, nearness) - position;
                let squared = toward.dot(toward);
                let rise =
                    toward.dot(receiver.normal).at_most(toward.dot(receiver.face_normal)) / squared.sqrt();
                let share = (rise - BIAS).at_least(0.0) * (1.0 - squared * per_reach_squared).at_least(0.0);
                occluded += nearness.simd_gt(0.0).select(share, splat(simd, 0.0));
            }
            let open = 1.0 / (occluded * (STRENGTH / TAPS as f32) + 1.0);
            open * open
        })
    }
}
