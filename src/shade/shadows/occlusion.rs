//! Ambient occlusion, estimated from the depth of the whole picture.
//!
//! It follows McGuire and others' Alchemy estimator. Distant occluders fade out, so there are no halos.

use super::depth_image::DepthImage;
use super::floor::Floor;
use super::receiver::Receiver;
use super::spiral::Tap;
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
    /// It occludes too, or a model would be bright where it touches it.
    floor: Option<Floor>,
    /// In local space.
    reach: f32,
}

impl<'a> Occlusion<'a> {
    pub fn new(view: &'a View, depth: &'a DepthImage, floor: Option<Floor>, scene_diagonal: f64) -> Self {
        Self { view, depth, floor, reach: (scene_diagonal * f64::from(view.unit)) as f32 * REACH }
    }

    /// From 0 in the open to 1. The receivers are at pixels of the depth image.
    pub(super) fn estimate<S: Simd>(&self, simd: S, receiver: &Receiver<S>, taps: &[Tap<S>]) -> Floats<S> {
        let view = self.view;
        kernel!(simd, {
            // The size of a pixel at the receiver, and the reach in pixels.
            let pixel = view.pixel_size_at(simd, receiver.position);
            let widest = view.width.max(view.height) as f32 * WIDEST_SHARE;
            let radius = (self.reach / pixel).at_most(widest).at_least(0.0);
            let per_reach_squared = 1.0 / (radius * pixel * (radius * pixel));

            // Lifted by half a pixel, so that the rounding of near samples does not count.
            let position = receiver.face_normal.madd(pixel * 0.5, receiver.position);
            let floor = self.floor.filter(|floor| !floor.is_level_with(receiver.face_normal).all());
            let mut occluded = Floats::splat(simd, 0.0);
            for tap in taps {
                let [across, down] = tap.times(radius * tap.inward);
                let seen = self.depth.read(receiver.x + across, receiver.y + down);
                let mut point = view.unproject(simd, seen.x, seen.y, seen.nearness);
                let mut is_there = seen.nearness.simd_gt(0.0);
                if let Some(floor) = floor {
                    let (ground, is_ground) = floor.at(view, seen.x, seen.y);
                    point = is_there.select(point, ground.position);
                    is_there |= is_ground;
                }
                let toward = point - position;
                let squared = toward.dot(toward);
                let rise =
                    madd(toward.dot(receiver.face_normal), reciprocal_root(squared), -BIAS).at_least(0.0);
                let closeness = (1.0 - squared * per_reach_squared).at_least(0.0);
                occluded += is_there.select(rise * closeness, 0.0);
            }
            (occluded * (1.0 / taps.len() as f32)).saturate()
        })
    }
}

/// The share of the light from all around that an estimate lets in.
#[inline(always)]
pub(super) fn openness<S: Simd>(estimate: Floats<S>) -> Floats<S> {
    let open = 1.0 / madd(estimate, STRENGTH, 1.0);
    open * open
}
