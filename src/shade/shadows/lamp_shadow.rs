//! The shadows of a directional or a spot light: sharp, with edges filtered over three texels.

use glam::{DVec4, Vec4};

use super::depth_image::DepthImage;
use super::receiver::Receiver;
use crate::pipeline::{Projection, View};
use crate::simd::*;

/// How far a receiver is lifted off its surface, in texels. The farthest tap lies 1.5 × √2 texels aside,
/// so no slope of that surface can shade it.
const LIFT: f32 = 2.2;

/// What a lamp sees. The first map that holds a point counts, and a lamp with none casts no shadow.
#[derive(Default)]
pub(crate) struct LampShadow<'a>(Vec<ShadowMap<'a>>);

struct ShadowMap<'a> {
    depth: &'a DepthImage,
    /// From the camera's local space to the map's texels and nearness, each times w, and to w.
    rows: [Vec4; 4],
    /// A texel's side in local space, where w is 1.
    texel: f32,
}

impl<'a> LampShadow<'a> {
    /// `light` is the view that drew `depth`.
    pub fn add(&mut self, view: &View, light: &View, depth: &'a DepthImage) {
        let half = light.half.as_dvec2();
        let [x, y, t, w] = light.exact_rows;
        let nearness = if light.projection == Projection::Perspective { DVec4::W } else { t };
        let rows =
            [(x + w) * half.x, (w - y) * half.y, nearness, w].map(|row| view.row_from_local(light, row));
        self.0.push(ShadowMap { depth, rows, texel: light.pixel_size / light.unit * view.unit });
    }

    /// The share of the lamp's light that reaches each point.
    #[inline(always)]
    pub fn light_on<S: Simd>(&self, simd: S, receiver: &Receiver<S>) -> Floats<S> {
        let mut light = Floats::splat(simd, 1.0);
        let mut waiting = Mask::splat(simd, true);
        for (number, map) in self.0.iter().enumerate() {
            // Near its edge, a map leaves a point to the next.
            let margin = if number + 1 < self.0.len() { 1.5 } else { 0.0 };
            map.shade(simd, receiver, margin, &mut waiting, &mut light);
        }
        light
    }
}

impl ShadowMap<'_> {
    /// Finds the light on those `waiting` points that are in the map, which then wait no more.
    fn shade<S: Simd>(
        &self,
        simd: S,
        receiver: &Receiver<S>,
        margin: f32,
        waiting: &mut Mask<S>,
        light: &mut Floats<S>,
    ) {
        kernel!(simd, {
            let texel = receiver.position.times_row(self.rows[3]) * self.texel;
            let lifted = receiver.face_normal.madd(texel * LIFT, receiver.position);
            let w = lifted.times_row(self.rows[3]);
            let [x, y, nearness] = (Vec3s(each!(k < 3 => lifted.times_row(self.rows[k]))) * (1.0 / w)).0;
            let is_across = x.simd_gt(margin) & x.simd_lt(self.depth.width as f32 - margin);
            let is_down = y.simd_gt(margin) & y.simd_lt(self.depth.height as f32 - margin);
            let is_inside = *waiting & w.simd_gt(0.0) & is_across & is_down;
            if !is_inside.any() {
                return;
            }

            let (across, down) = (spline_weights(x), spline_weights(y));
            let mut blocked = Floats::splat(simd, 0.0);
            for (row, &row_weight) in down.iter().enumerate() {
                for (column, &weight) in across.iter().enumerate() {
                    let seen = self.depth.read(x + (column as f32 - 1.0), y + (row as f32 - 1.0)).nearness;
                    blocked += seen.simd_gt(nearness.at_least(0.0)).select(weight * row_weight, 0.0);
                }
            }
            *light = is_inside.select((1.0 - blocked).saturate(), *light);
            *waiting &= !is_inside;
        })
    }
}

/// A quadratic B-spline's weights for the texel that holds a position, and for its two neighbours.
#[inline(always)]
fn spline_weights<S: Simd>(position: Floats<S>) -> [Floats<S>; 3] {
    let share = position - position.floor();
    let (before, after) = ((1.0 - share) * (1.0 - share) * 0.5, share * share * 0.5);
    [before, 1.0 - before - after, after]
}
