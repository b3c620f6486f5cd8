//! The plane that the model stands on.

use glam::{DVec3, Vec4};

use super::receiver::Receiver;
use crate::pipeline::{Projection, View};
use crate::simd::*;

/// In local space, with its unit normal pointing up.
#[derive(Clone, Copy)]
pub(crate) struct Floor(Vec4);

impl Floor {
    /// It lies at this height along `up`, in stage space.
    pub fn new(view: &View, up: DVec3, height: f64) -> Self {
        let anchor_height = up.dot(view.anchor.as_dvec3() - up * height) * f64::from(view.unit);
        Self(up.extend(anchor_height).as_vec4())
    }

    /// It cannot occlude what faces straight up.
    #[inline(always)]
    pub(super) fn is_level_with<S: Simd>(self, normals: Vec3s<S>) -> Mask<S> {
        normals.along(self.0.truncate()).simd_gt(0.999)
    }

    /// Its points at these pixel positions, and which of them there are. From below it is not seen.
    #[inline(always)]
    pub fn at<S: Simd>(self, view: &View, x: Floats<S>, y: Floats<S>) -> (Receiver<S>, Mask<S>) {
        let (simd, up) = (x.simd(), self.0.truncate());
        let (start, direction) = view.rays(simd, x, y);
        let steps = -start.times_row(self.0) / direction.along(up);
        let is_ahead = steps.simd_gt(0.0) | Mask::splat(simd, view.projection == Projection::Parallel);
        let normal = Vec3s::splat(simd, up);
        let receiver = Receiver { x, y, position: start + direction * steps, normal, face_normal: normal };
        (receiver, direction.along(up).simd_lt(0.0) & is_ahead)
    }
}
