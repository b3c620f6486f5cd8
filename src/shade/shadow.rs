//! Soft shadows from the key light, and the ground that catches them.
//!
//! The method is Fernando's percentage-closer soft shadows: find how far the blockers are, then
//! filter over the penumbra that they cast. Every length is in texels of the light's own picture,
//! so nothing depends on the model's scale.

use std::sync::LazyLock;

use glam::{DVec3, Vec3, Vec4};

use super::Occlusion;
use super::batch::Surface;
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
/// How much of the background a full shadow on the ground takes away.
const GROUND_DARKNESS: f32 = 0.6;

pub(super) const TAPS: usize = 48;

/// The nearness at the centre of each pixel of a view, and 0 where there is nothing.
#[derive(Default)]
pub(crate) struct DepthImage {
    pub width: usize,
    pub height: usize,
    pub nearness: Vec<f32>,
}

impl DepthImage {
    /// Reads the pixels that hold these positions, and gives 0 outside. Also returns their centres.
    #[inline(always)]
    pub(super) fn read<S: Simd>(&self, simd: S, x: F<S>, y: F<S>) -> (F<S>, [F<S>; 2]) {
        let (x, y) = (x.floor(), y.floor());
        let column = x.at_least(0.0).at_most((self.width - 1) as f32);
        let row = y.at_least(0.0).at_most((self.height - 1) as f32);
        let index = int(row) * self.width as i32 + int(column);
        let nearness = floats(simd, each!(lane < 16 => self.nearness[index[lane] as usize]));
        ((column.simd_eq(x) & row.simd_eq(y)).select(nearness, splat(simd, 0.0)), [x + 0.5, y + 0.5])
    }
}

/// Sixteen points that light falls on.
#[derive(Clone, Copy)]
pub(super) struct Receiver<S: Simd> {
    pub x: F<S>,
    pub y: F<S>,
    pub position: V3<S>,
    pub normal: V3<S>,
    pub face_normal: V3<S>,
}

impl<S: Simd> From<&Surface<S>> for Receiver<S> {
    #[inline(always)]
    fn from(&Surface { x, y, position, normal, face_normal, .. }: &Surface<S>) -> Self {
        Self { x, y, position, normal, face_normal }
    }
}

/// Points that fill the unit disc evenly, turned differently in each pixel so that bands become fine grain.
pub(super) struct Spiral<S: Simd> {
    points: &'static [[f32; 2]; TAPS],
    turn: [F<S>; 2],
}

impl<S: Simd> Spiral<S> {
    #[inline(always)]
    pub fn new(x: F<S>, y: F<S>) -> Self {
        static POINTS: LazyLock<[[f32; 2]; TAPS]> = LazyLock::new(|| {
            const GOLDEN_ANGLE: f32 = 2.399_963;
            std::array::from_fn(|k| {
                let (radius, (sin, cos)) =
                    (((k as f32 + 0.5) / TAPS as f32).sqrt(), libm::sincosf(k as f32 * GOLDEN_ANGLE));
                [radius * cos, radius * sin]
            })
        });
        // Roberts' R2 sequence over the pixels, then half a turn by the rational form of the circle.
        let noise = x.floor() * 0.754_877_7 + y.floor() * 0.569_840_3;
        let t = (noise - noise.floor()) * 2.0 - 1.0;
        let (cos, sin) = ((1.0 - t * t) / (1.0 + t * t), t * 2.0 / (1.0 + t * t));
        Self { points: &POINTS, turn: [cos * cos - sin * sin, cos * sin * 2.0] }
    }

    #[inline(always)]
    pub fn point(&self, k: usize, radius: F<S>) -> [F<S>; 2] {
        let ([x, y], [cos, sin]) = (self.points[k], self.turn);
        [(cos * x - sin * y) * radius, (sin * x + cos * y) * radius]
    }
}

pub(crate) struct Shadows<'a> {
    view: &'a View,
    map: &'a DepthImage,
    /// From the camera's local space to the map's texels. The third is height toward the light.
    rows: [Vec4; 3],
    /// The map's axes in world space.
    axes: [Vec3; 3],
    height_per_nearness: f32,
    /// The ground's plane in local space, with its unit normal pointing up.
    ground: Vec4,
    /// The greatest height of any blocker.
    top: f32,
}

impl<'a> Shadows<'a> {
    /// `light` is the orthographic view that drew `map`. The ground passes through `floor`, a mesh position.
    pub fn new(
        view: &'a View,
        light: &View,
        map: &'a DepthImage,
        up: DVec3,
        floor: DVec3,
        summit: DVec3,
    ) -> Self {
        let (half, height_per_nearness) = (light.half.as_dvec2(), 1.0 / f64::from(light.pixel_size));
        let [x, y, t] = light.exact_rows;
        let w = glam::DVec4::W;
        let from_mesh = [(x + w) * half.x, (w - y) * half.y, t * height_per_nearness];
        let (anchor, unit) = (view.anchor.as_dvec3(), f64::from(view.unit));
        Self {
            view,
            map,
            rows: from_mesh.map(|row| (row.truncate() / unit).extend(row.dot(anchor.extend(1.0))).as_vec4()),
            axes: from_mesh.map(|row| row.truncate().normalize().as_vec3()),
            height_per_nearness: height_per_nearness as f32,
            ground: up.extend(up.dot(anchor - floor) * unit).as_vec4(),
            top: from_mesh[2].dot(summit.extend(1.0)) as f32,
        }
    }

    /// The share of the key light that reaches each point.
    #[inline(always)]
    pub(super) fn light_on<S: Simd>(&self, simd: S, receiver: Receiver<S>) -> F<S> {
        kernel!(simd, {
            let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
            let face = V3(each!(k < 3 => receiver.face_normal.along(self.axes[k])));
            let [x, y, height] =
                (V3(each!(k < 3 => receiver.position.times_row(self.rows[k]))) + face * LIFT).0;
            let widest = ((self.top - height) * LIGHT_RADIUS).at_most(self.map.width as f32 * WIDEST_SHARE);
            let widest = widest.at_least(LEAST_RADIUS);
            let near_map = x.simd_gt(-widest)
                & y.simd_gt(-widest)
                & x.simd_lt(widest + self.map.width as f32)
                & y.simd_lt(widest + self.map.height as f32);
            if !(near_map & receiver.normal.along(self.axes[2]).simd_gt(0.0)).any_true() {
                return one;
            }
            let slope = each!(k < 2 => -face.0[k] / face.0[2].at_least(1.0 / STEEPEST));
            let probe = Probe { shadows: self, x, y, height, slope };
            let spiral = Spiral::new(receiver.x, receiver.y);

            let (mut blockers, mut total_gap) = (zero, zero);
            for k in 0..TAPS {
                // Crowded toward the centre, where even a thin blocker matters.
                let (gap, aside) =
                    probe.gap(simd, spiral.point(k, widest * ((k as f32 + 0.5) / TAPS as f32).sqrt()));
                // Only what the light's disc can see from here counts.
                let counts =
                    gap.simd_gt(0.0) & aside.simd_lt(gap * (2.0 * LIGHT_RADIUS) + 2.0 * LEAST_RADIUS);
                blockers += counts.select(one, zero);
                total_gap += counts.select(gap, zero);
            }
            let radius =
                (total_gap / blockers.at_least(1.0) * LIGHT_RADIUS).at_most(widest).at_least(LEAST_RADIUS);
            let found = blockers.simd_gt(0.0);
            if !found.any_true() {
                return one;
            }
            let mut blocked = zero;
            for k in 0..TAPS {
                blocked += probe.gap(simd, spiral.point(k, radius)).0.saturate();
            }
            // The next pixel may well miss a blocker that only one tap found, so that counts for less.
            let sureness =
                (blockers * 0.5).at_least(radius.simd_lt(widest * 0.25).select(one, zero)).at_most(1.0);
            found.select(1.0 - blocked * sureness * (1.0 / TAPS as f32), one)
        })
    }

    /// The share of the background that the ground leaves at these pixel positions.
    #[inline(always)]
    pub(super) fn light_on_ground<S: Simd>(
        &self,
        simd: S,
        occlusion: Option<&Occlusion>,
        x: F<S>,
        y: F<S>,
    ) -> F<S> {
        let (up, one) = (self.ground.truncate(), splat(simd, 1.0));
        let (start, direction) = self.view.rays(simd, x, y);
        let steps = -start.times_row(self.ground) / direction.along(up);
        // From below there is no ground.
        let seen = direction.along(up).simd_lt(0.0)
            & (steps.simd_gt(0.0) | Mask::splat(simd, self.view.orthographic));
        if !seen.any_true() {
            return one;
        }
        let normal = V3::splat(simd, up);
        let receiver = Receiver { x, y, position: start + direction * steps, normal, face_normal: normal };
        let mut light = 1.0 - (1.0 - self.light_on(simd, receiver)) * GROUND_DARKNESS;
        if let Some(occlusion) = occlusion {
            light *= occlusion.openness(simd, receiver);
        }
        seen.select(light, one)
    }
}

/// Sixteen receivers in the map's texels.
struct Probe<'a, S: Simd> {
    shadows: &'a Shadows<'a>,
    x: F<S>,
    y: F<S>,
    height: F<S>,
    slope: [F<S>; 2],
}

impl<S: Simd> Probe<'_, S> {
    /// How far the map rises above the receiver's cone at an offset, and how far aside that is.
    #[inline(always)]
    fn gap(&self, simd: S, offset: [F<S>; 2]) -> (F<S>, F<S>) {
        let (nearness, [x, y]) = self.shadows.map.read(simd, self.x + offset[0], self.y + offset[1]);
        let (across, down) = (x - self.x, y - self.y);
        let aside = (across * across + down * down).sqrt();
        let plane = across * self.slope[0] + down * self.slope[1];
        let gap = nearness * self.shadows.height_per_nearness - (self.height + plane + aside * CONE);
        (nearness.simd_gt(0.0).select(gap, splat(simd, 0.0)), aside)
    }
}
