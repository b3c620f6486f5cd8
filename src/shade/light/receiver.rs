//! What shadows and occlusion need to know of the points that they darken.

use crate::simd::*;

/// Sixteen points that light falls on.
#[derive(Clone, Copy)]
pub(super) struct Receiver<S: Simd> {
    /// In pixels.
    pub x: Floats<S>,
    pub y: Floats<S>,
    /// In local space.
    pub position: Vec3s<S>,
    /// Unit vectors on the side that is seen.
    pub normal: Vec3s<S>,
    pub face_normal: Vec3s<S>,
}
