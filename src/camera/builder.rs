//! What a user says about a camera.

use glam::{DMat4, DVec3};

use super::complete::Camera;
use super::distortion::Distortion;
use super::opencv::Intrinsics;
use super::orbit::{Orbit, Viewpoint};
use super::projection::Frustum;
use crate::error::Result;
use crate::scene::Scene;

/// Describes a camera. What is left unsaid is fitted to the scene.
///
/// A later lens ([`fov`](Self::fov), [`frustum`](Self::frustum), [`intrinsics`](Self::intrinsics),
/// [`projection`](Self::projection)) replaces an earlier one, and so does a later place ([`eye`](Self::eye),
/// [`orbit`](Self::orbit), [`view`](Self::view), [`pose`](Self::pose)).
#[derive(Clone, Debug)]
#[must_use]
pub struct CameraBuilder {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) place: Place,
    pub(crate) target: Option<DVec3>,
    pub(crate) up: Option<DVec3>,
    pub(crate) lens: Lens,
    pub(crate) skew: f64,
    pub(crate) distortion: Option<Distortion>,
    pub(crate) orthographic: bool,
    pub(crate) zoom: f64,
    pub(crate) near: Option<f64>,
    pub(crate) far: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    Orbit(Orbit),
    Eye(DVec3),
    /// Perhaps with the eye that it was computed from.
    Pose(DMat4, Option<DVec3>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Lens {
    Fov(f64),
    Frustum(Frustum),
    Intrinsics(Intrinsics),
    Matrix(DMat4),
}

impl Camera {
    /// A three-quarter view that fills a picture of this size with the scene.
    pub fn framing(scene: &Scene, width: u32, height: u32) -> Result<Self> {
        Self::builder(width, height).build(scene)
    }

    /// Starts a camera for a picture of this size. Whatever is not set is fitted to the scene.
    pub fn builder(width: u32, height: u32) -> CameraBuilder {
        CameraBuilder::new(width, height)
    }
}

/// It builds that very camera again, for any scene.
impl From<&Camera> for CameraBuilder {
    fn from(camera: &Camera) -> Self {
        let builder = Self::new(camera.width, camera.height)
            .pose_and_eye(camera.pose(), Some(camera.eye))
            .up(camera.up)
            .distortion(camera.distortion);
        match camera.projection {
            Some(matrix) => builder.projection(matrix),
            None => builder.frustum(camera.frustum).orthographic(camera.orthographic).skew(camera.skew),
        }
    }
}

impl CameraBuilder {
    /// The vertical field of view in degrees, unless a lens is given.
    #[doc(hidden)]
    pub const DEFAULT_FOV: f64 = 30.0;

    fn new(width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            place: Place::Orbit(Orbit::THREE_QUARTER),
            target: None,
            up: None,
            lens: Lens::Fov(Self::DEFAULT_FOV),
            skew: 0.0,
            distortion: None,
            orthographic: false,
            zoom: 1.0,
            near: None,
            far: None,
        }
    }

    /// The picture's width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        [self.width, self.height]
    }

    /// Where the camera is. Without a [`target`](Self::target) it looks at the origin.
    pub fn eye(self, eye: impl Into<DVec3>) -> Self {
        Self { place: Place::Eye(eye.into()), ..self }
    }

    /// The point in the middle of the picture.
    pub fn target(self, target: impl Into<DVec3>) -> Self {
        Self { target: Some(target.into()), ..self }
    }

    /// The world's up direction. The default is the habit of the scene's format.
    pub fn up(self, up: impl Into<DVec3>) -> Self {
        Self { up: Some(up.into()), ..self }
    }

    /// Frames the scene from these angles in degrees: counter-clockwise from the front, and up.
    pub fn orbit(self, azimuth: f64, elevation: f64) -> Self {
        Self { place: Place::Orbit(Orbit { azimuth, elevation }), ..self }
    }

    /// Frames the scene from a named direction.
    pub fn view(self, viewpoint: Viewpoint) -> Self {
        Self { place: Place::Orbit(viewpoint.into()), ..self }
    }

    /// OpenCV's world-to-camera matrix [R t]: x right, y down and z forward.
    pub fn pose(self, camera_from_world: DMat4) -> Self {
        self.pose_and_eye(camera_from_world, None)
    }

    pub(crate) fn pose_and_eye(self, camera_from_world: DMat4, eye: Option<DVec3>) -> Self {
        Self { place: Place::Pose(camera_from_world, eye), ..self }
    }

    /// The vertical field of view in degrees. The default is 30.
    pub fn fov(self, degrees: f64) -> Self {
        Self { lens: Lens::Fov(degrees), ..self }
    }

    /// A general off-axis view volume, or the box of an orthographic camera.
    pub fn frustum(self, frustum: Frustum) -> Self {
        Self { lens: Lens::Frustum(frustum), ..self }
    }

    /// OpenCV's K.
    pub fn intrinsics(self, intrinsics: Intrinsics) -> Self {
        Self { lens: Lens::Intrinsics(intrinsics), ..self }
    }

    /// Any invertible matrix from view space to clip space, in the convention of
    /// [`Camera::clip_from_view`]. What has -w ≤ z ≤ w is drawn, and the greater z/w is in front. So it
    /// takes no [`near`](Self::near), [`far`](Self::far) or [`skew`](Self::skew).
    pub fn projection(self, clip_from_view: DMat4) -> Self {
        Self { lens: Lens::Matrix(clip_from_view), ..self }
    }

    /// The second number of K's first row, in pixels: a point's column is (fx × x + skew × y) / z + cx.
    pub fn skew(self, skew: f64) -> Self {
        Self { skew, ..self }
    }

    /// Sees through a real lens, or with `None` through a pinhole. Framing takes no account of it.
    pub fn distortion(self, distortion: impl Into<Option<Distortion>>) -> Self {
        Self { distortion: distortion.into().filter(Distortion::bends), ..self }
    }

    /// Projects in parallel. From a given eye, the picture is as large as it would be at the target.
    pub fn orthographic(self, orthographic: bool) -> Self {
        Self { orthographic, ..self }
    }

    /// Magnifies the picture about its centre.
    pub fn zoom(self, zoom: f64) -> Self {
        Self { zoom, ..self }
    }

    /// The same view with `factor` times as many pixels each way. The sides are rounded, and the lens follows them.
    pub(crate) fn scaled(mut self, factor: f64) -> Self {
        let [width, height] =
            [self.width, self.height].map(|side| ((f64::from(side) * factor).round() as u32).max(1));
        let across = f64::from(width) / f64::from(self.width);
        let down = f64::from(height) / f64::from(self.height);
        if let Lens::Intrinsics(intrinsics) = &mut self.lens {
            intrinsics.fx *= across;
            intrinsics.fy *= down;
            // The picture's corner stays put, and it is half a pixel from K's origin.
            intrinsics.cx = (intrinsics.cx + 0.5) * across - 0.5;
            intrinsics.cy = (intrinsics.cy + 0.5) * down - 0.5;
        }
        Self { width, height, skew: self.skew * across, ..self }
    }

    /// The distance to the near plane.
    pub fn near(self, near: f64) -> Self {
        Self { near: Some(near), ..self }
    }

    /// The distance to the far plane. Under perspective it may be infinite, which suits a scene that moves.
    pub fn far(self, far: f64) -> Self {
        Self { far: Some(far), ..self }
    }
}
