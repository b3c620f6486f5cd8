//! Ambient occlusion, estimated for each fragment from the depth of the whole picture.
//!
//! It follows McGuire and others' Alchemy estimator. Nothing is blurred afterwards and distant
//! occluders fade out, so there are no halos, and no tile knows where it ends.

use super::depth_image::DepthImage;
use super::receiver::Receiver;
use super::spiral::{Spiral, TAPS};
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
    pub(super) fn openness<S: Simd>(&self, simd: S, receiver: &Receiver<S>) -> Floats<S> {
        let view = self.view;
        kernel!(simd, {
            // The size of a pixel at the receiver, and the reach in pixels.
            let pixel = view.pixel_size_at(simd, receiver.position);
            let widest = view.width.max(view.height) as f32 * WIDEST_SHARE;
            let radius = (self.reach / pixel).at_most(widest).at_least(0.0);
            let per_reach_squared = 1.0 / (radius * pixel * (radius * pixel));

            // Lifted by a pixel, so that the rounding of near samples does not count.
            let position = receiver.position + receiver.face_normal * pixel;
            let spiral = Spiral::new(receiver.x, receiver.y);
            let mut occluded = Floats::splat(simd, 0.0);
            for tap in 0..TAPS {
                let [across, down] = spiral.point(tap, radius * ((tap as f32 + 1.0) / TAPS as f32).sqrt());
                let seen = self.depth.read(receiver.x + across, receiver.y + down);
                let toward = view.unproject(simd, seen.x, seen.y, seen.nearness) - position;
                let squared = toward.dot(toward);
                let height = toward.dot(receiver.normal).at_most(toward.dot(receiver.face_normal));
                let rise = (height / squared.sqrt() - BIAS).at_least(0.0);
                let closeness = (1.0 - squared * per_reach_squared).at_least(0.0);
                occluded += seen.nearness.simd_gt(0.0).select(rise * closeness, 0.0);
            }

            let open = 1.0 / (occluded * (STRENGTH / TAPS as f32) + 1.0);
            open * open
        })
    }
}
