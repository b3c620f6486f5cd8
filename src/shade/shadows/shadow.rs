//! Soft shadows from the key light.
//!
//! The method is Fernando's percentage-closer soft shadows: find how far the blockers are, then
//! filter over the penumbra that they cast. Every length is in texels of the light's own picture,
//! so nothing depends on the model's scale.

use glam::{DVec3, DVec4, Vec3, Vec4};

use super::depth_image::DepthImage;
use super::receiver::Receiver;
use super::spiral::{Tap, Taps, turned_spiral};
use crate::pipeline::View;
use crate::simd::*;

/// The tangent of the light's angular radius.
const LIGHT_RADIUS: f32 = 0.07;
/// In texels: the least penumbra, which hides their steps, and the greatest as a share of the map.
const LEAST_RADIUS: f32 = 1.5;
const WIDEST_SHARE: f32 = 1.0 / 20.0;
/// How far a receiver is lifted off its surface, in texels.
const LIFT: f32 = 1.5;
/// A blocker must rise above the receiver's plane by this slope, or a curved surface would shade itself.
const CONE: f32 = 0.25;
/// The steepest receiver plane that is followed.
const STEEPEST: f32 = 6.0;

pub(crate) struct Shadows<'a> {
    map: &'a DepthImage,
    /// From the camera's local space to the map's texels. The third is height toward the light.
    rows: [Vec4; 3],
    /// The map's axes in world space.
    axes: [Vec3; 3],
    height_per_nearness: f32,
    /// The greatest height of any blocker.
    top: f32,
    /// A texel's side in local space.
    pub(super) texel: f32,
}

/// Lengths are in texels.
pub(super) struct Penumbra<S: Simd> {
    /// The share of the light that is.
    pub blocked: Floats<S>,
    pub radius: Floats<S>,
    /// How many taps found a blocker, and how far they looked.
    blockers: Floats<S>,
    widest: Floats<S>,
}

impl<'a> Shadows<'a> {
    /// `light` is the orthographic view that drew `map`, and nothing is nearer to it than `summit`,
    /// in its stage space.
    pub fn new(view: &View, light: &View, map: &'a DepthImage, summit: DVec3) -> Self {
        let half = light.half.as_dvec2();
        let height_per_nearness = 1.0 / f64::from(light.pixel_size);
        let [x, y, t, _] = light.exact_rows;
        let from_stage = [(x + DVec4::W) * half.x, (DVec4::W - y) * half.y, t * height_per_nearness];

        Self {
            map,
            rows: from_stage.map(|row| view.row_from_local(light, row)),
            axes: from_stage.map(|row| row.truncate().normalize().as_vec3()),
            height_per_nearness: height_per_nearness as f32,
            top: from_stage[2].dot(summit.extend(1.0)) as f32,
            texel: light.pixel_size / light.unit * view.unit,
        }
    }

    #[inline(always)]
    pub(super) fn is_faced_by<S: Simd>(&self, normal: Vec3s<S>) -> Mask<S> {
        normal.along(self.axes[2]).simd_gt(0.0)
    }

    /// The share of the key light that reaches each point, from many taps of its own and with a fine grain.
    pub fn light_on<S: Simd>(&self, simd: S, receiver: &Receiver<S>) -> Floats<S> {
        kernel!(simd, {
            let (one, taps) = (Floats::splat(simd, 1.0), &mut Taps::new());
            turned_spiral(receiver.x, receiver.y, taps);
            let Some(Penumbra { blocked, radius, blockers, widest }) =
                self.penumbra(simd, receiver, self.is_faced_by(receiver.normal), taps)
            else {
                return one;
            };

            // The next pixel may well miss a blocker that only one tap found, so that counts for less.
            let is_close = radius.simd_lt(widest * 0.25);
            1.0 - blocked * (blockers * 0.5).at_least(is_close.select(one, 0.0)).at_most(1.0)
        })
    }

    /// `None` if nothing shades any of the `wanted` points. It means nothing for the others.
    pub(super) fn penumbra<S: Simd>(
        &self,
        simd: S,
        receiver: &Receiver<S>,
        wanted: Mask<S>,
        taps: &[Tap<S>],
    ) -> Option<Penumbra<S>> {
        kernel!(simd, {
            let zero = Floats::splat(simd, 0.0);
            let one = Floats::splat(simd, 1.0);

            // The receiver in the map, and the widest penumbra that can fall on it.
            let face = Vec3s(each!(k < 3 => receiver.face_normal.along(self.axes[k])));
            let position = Vec3s(each!(k < 3 => receiver.position.times_row(self.rows[k])));
            let [x, y, height] = (position + face * LIFT).0;
            let widest = ((self.top - height) * LIGHT_RADIUS).at_most(self.map.width as f32 * WIDEST_SHARE);
            let widest = widest.at_least(LEAST_RADIUS);

            let is_near_in_x = x.simd_gt(-widest) & x.simd_lt(widest + self.map.width as f32);
            let is_near_in_y = y.simd_gt(-widest) & y.simd_lt(widest + self.map.height as f32);
            if !(is_near_in_x & is_near_in_y & wanted).any() {
                return None;
            }
            let slope = each!(k < 2 => -face.0[k] / face.0[2].at_least(1.0 / STEEPEST));
            let probe = Probe { shadows: self, x, y, height, slope };

            // Search for blockers, most closely near the centre, where even a thin one matters.
            let mut blockers = zero;
            let mut total_gap = zero;
            for tap in taps {
                let Blocker { gap, aside } = probe.blocker_at(tap.times(widest * tap.inward));
                let hides_light = aside.simd_lt(gap * (2.0 * LIGHT_RADIUS) + 2.0 * LEAST_RADIUS);
                let counts = gap.simd_gt(0.0) & hides_light;
                blockers += counts.select(one, zero);
                total_gap += counts.select(gap, zero);
            }
            let found = blockers.simd_gt(0.0);
            if !(found & wanted).any() {
                return None;
            }

            // Filter over their penumbra.
            let mean_gap = total_gap / blockers.at_least(1.0);
            let radius = (mean_gap * LIGHT_RADIUS).at_most(widest).at_least(LEAST_RADIUS);
            let mut blocked = zero;
            for tap in taps {
                blocked += probe.blocker_at(tap.times(radius)).gap.saturate();
            }
            let blocked = found.select(blocked * (1.0 / taps.len() as f32), zero);
            Some(Penumbra { blocked, radius, blockers, widest })
        })
    }
}

/// Sixteen receivers in the map's texels.
struct Probe<'a, S: Simd> {
    shadows: &'a Shadows<'a>,
    x: Floats<S>,
    y: Floats<S>,
    height: Floats<S>,
    /// Of the receiver's plane, along x and y.
    slope: [Floats<S>; 2],
}

struct Blocker<S: Simd> {
    /// How far it rises above the receiver's cone. Where that is not positive, it blocks nothing.
    gap: Floats<S>,
    /// How far it lies from the ray to the light's centre.
    aside: Floats<S>,
}

impl<S: Simd> Probe<'_, S> {
    #[inline(always)]
    fn blocker_at(&self, offset: [Floats<S>; 2]) -> Blocker<S> {
        let seen = self.shadows.map.read(self.x + offset[0], self.y + offset[1]);
        let (across, down) = (seen.x - self.x, seen.y - self.y);
        let aside = (across * across + down * down).sqrt();
        let plane = across * self.slope[0] + down * self.slope[1];
        let gap = seen.nearness * self.shadows.height_per_nearness - (self.height + plane + aside * CONE);
        Blocker { gap: seen.nearness.simd_gt(0.0).select(gap, 0.0), aside }
    }
}
