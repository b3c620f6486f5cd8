//! A camera that can be drawn with.

use glam::{DMat3, DMat4, DVec3};

use super::distortion::Distortion;
use super::projection::Frustum;
use super::refusal::refuse;
use crate::error::{Error, ErrorKind, Result};
use crate::scene::Bounds;

/// A complete, valid camera: a picture size, a pose and a frustum.
#[derive(Clone, Debug, PartialEq)]
pub struct Camera {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) eye: DVec3,
    /// Turns world directions into right-handed view space, which looks down -z with y up.
    pub(crate) view_from_world: DMat3,
    /// Left < right, bottom < top and near < far.
    pub(crate) frustum: Frustum,
    pub(crate) orthographic: bool,
    /// The second number of K's first row, in pixels. Zero if it is orthographic.
    pub(crate) skew: f64,
    /// `None` for a pinhole, and if it is orthographic or has a `projection`.
    pub(crate) distortion: Option<Distortion>,
    /// A matrix that was given, of which `frustum` is only a likeness.
    pub(crate) projection: Option<DMat4>,
    /// The world's unit up vector, which the ground is square to.
    pub(crate) up: DVec3,
}

impl Camera {
    /// The longest side of a picture, in pixels.
    pub const MAX_SIDE: u32 = 16384;

    /// The square pinhole of a light that shines on what this camera sees.
    pub(crate) fn of_light(
        &self,
        eye: DVec3,
        view_from_world: DMat3,
        frustum: Frustum,
        orthographic: bool,
        side: u32,
    ) -> Self {
        let (width, height, up) = (side, side, self.up);
        Self {
            width,
            height,
            eye,
            view_from_world,
            frustum,
            orthographic,
            skew: 0.0,
            distortion: None,
            projection: None,
            up,
        }
    }

    /// The picture's width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The picture's height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Where the camera is.
    pub fn eye(&self) -> DVec3 {
        self.eye
    }

    /// The world's unit up vector.
    pub fn up(&self) -> DVec3 {
        self.up
    }

    /// Whether it projects in parallel.
    pub fn is_orthographic(&self) -> bool {
        self.orthographic
    }

    /// The view volume, without any [`skew`](Self::skew). Of a camera with a
    /// [`projection`](crate::CameraBuilder::projection) of its own, it is only a likeness.
    pub fn frustum(&self) -> Frustum {
        self.frustum
    }

    /// From the file's coordinates to right-handed view space, which looks down -z with y up.
    pub fn view_from_world(&self) -> DMat4 {
        DMat4::from_mat3(self.view_from_world) * DMat4::from_translation(-self.eye)
    }

    /// The projection matrix, from right-handed view space to clip space.
    pub fn clip_from_view(&self) -> DMat4 {
        if let Some(matrix) = self.projection {
            return matrix;
        }
        if self.orthographic {
            return self.frustum.orthographic_rh();
        }
        let mut matrix = self.frustum.perspective_rh();
        matrix.y_axis.x -= matrix.x_axis.x * self.shear();
        matrix
    }

    /// The skew as a slope. The frustum's sides bound x - shear × y, and not x itself.
    pub(crate) fn shear(&self) -> f64 {
        if self.skew == 0.0 {
            return 0.0;
        }
        let Frustum { left, right, near, .. } = self.frustum;
        self.skew * (right - left) / (near * f64::from(self.width))
    }

    /// The least and the greatest depth of a box, within the near and far planes.
    pub(crate) fn depth_range(&self, bounds: Bounds) -> [f64; 2] {
        let depths = depths(self.eye, self.view_from_world, bounds);
        match self.projection {
            Some(_) => depths,
            None if self.is_fisheye() => depths.map(|depth| depth.clamp(-self.frustum.far, self.frustum.far)),
            None => depths.map(|depth| depth.clamp(self.frustum.near, self.frustum.far)),
        }
    }

    /// It may then see behind the eye's plane, and its near and far planes are spheres about the eye.
    pub(crate) fn is_fisheye(&self) -> bool {
        self.distortion.is_some_and(|distortion| distortion.is_fisheye())
    }

    /// Refuses what the pipeline could not draw.
    pub(crate) fn checked(self) -> Result<Self> {
        check_size(self.width, self.height)?;
        if !(self.eye.is_finite() && self.skew.is_finite()) {
            return refuse(NOT_FINITE);
        }
        if self.projection.is_some() {
            return Ok(self);
        }
        if self.orthographic && self.frustum.far == f64::INFINITY {
            return refuse("an orthographic camera's far plane must be finite");
        }
        self.frustum.check().map(|()| self)
    }
}

const NOT_FINITE: &str = "the camera's numbers must be finite";

impl Frustum {
    pub(super) fn check(self) -> Result<()> {
        let Self { left, right, bottom, top, near, far } = self;
        if far.is_nan() || ![left, right, bottom, top, near].iter().all(|side| side.is_finite()) {
            return refuse(NOT_FINITE);
        }
        if near <= 0.0 {
            return refuse(format!("the near distance must be positive, not {near}"));
        }
        if near >= far {
            return refuse(format!("the near plane ({near}) must be closer than the far plane ({far})"));
        }
        if left >= right || bottom >= top {
            return refuse("the frustum needs left below right, and bottom below top");
        }
        Ok(())
    }
}

pub(super) fn check_size(width: u32, height: u32) -> Result<()> {
    if [width, height].iter().all(|side| (1..=Camera::MAX_SIDE).contains(side)) {
        return Ok(());
    }
    let cause =
        format!("a picture's sides must be from 1 to {} pixels, not {width}x{height}", Camera::MAX_SIDE);
    Err(Error::new(if width.min(height) == 0 { ErrorKind::Camera } else { ErrorKind::Limit }, cause))
}

/// The least and the greatest distance of a box along the view axis.
pub(super) fn depths(eye: DVec3, view_from_world: DMat3, bounds: Bounds) -> [f64; 2] {
    let backward = view_from_world.row(2);
    [backward, -backward].map(|direction| backward.dot(eye - bounds.corner_toward(direction)))
}

/// The least and the greatest distance of a box from the eye.
pub(crate) fn distances(eye: DVec3, bounds: Bounds) -> [f64; 2] {
    let [to_min, to_max] = [bounds.min - eye, bounds.max - eye];
    [to_min.max(-to_max).max(DVec3::ZERO).length(), to_min.abs().max(to_max.abs()).length()]
}
