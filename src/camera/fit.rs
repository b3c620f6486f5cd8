//! From what a user says about a camera to a whole one: the rest is fitted to the scene.

use glam::{DMat3, DMat4, DVec2, DVec3};

use super::builder::{CameraBuilder, Lens, Place};
use super::complete::{Camera, check_size, depths, distances};
use super::framing::{Turned, diagonal};
use super::matrix::{is_affine, is_invertible, likeness};
use super::opencv::split_pose;
use super::projection::Frustum;
use super::refusal::refuse;
use crate::error::Result;
use crate::scene::{Bounds, Scene, Stage};

/// As a share of the far distance. Depth is kept as 1/w, whose precision does not suffer from a close near plane.
const LEAST_NEAR: f64 = 1e-6;

/// An eye, a rotation, and half the picture's height if it is orthographic and has no frustum.
#[derive(Clone, Copy)]
pub(super) struct Stand {
    pub eye: DVec3,
    pub view_from_world: DMat3,
    pub half_height: f64,
}

impl CameraBuilder {
    /// The camera, or an error if it makes no sense.
    pub fn build(&self, scene: &Scene) -> Result<Camera> {
        let scene = &scene.stage();
        self.complete(scene, self.stand(scene)?.0)
    }

    pub(super) fn unit_up(&self, scene: &Stage) -> Result<DVec3> {
        // Normalizing again could move a saved camera's up by a bit.
        let up = self.up.unwrap_or(scene.up);
        let unit = Some(up).filter(|up| (up.length_squared() - 1.0).abs() < 1e-15).or(up.try_normalize());
        unit.map_or_else(|| refuse("the up vector must be finite and not zero"), Ok)
    }

    fn aspect(&self) -> f64 {
        f64::from(self.width) / f64::from(self.height)
    }

    fn is_parallel(&self) -> bool {
        match self.lens {
            Lens::Matrix(matrix) => is_affine(matrix),
            _ => self.orthographic,
        }
    }

    fn sides_of_fov(&self, degrees: f64) -> [f64; 4] {
        let top = libm::tan(degrees.to_radians() / 2.0);
        [-top * self.aspect(), top * self.aspect(), -top, top]
    }

    /// Left, right, bottom and top at a distance of 1.
    fn sides(&self) -> Result<[f64; 4]> {
        match self.lens {
            Lens::Fov(degrees) if degrees > 0.0 && degrees < 180.0 => Ok(self.sides_of_fov(degrees)),
            Lens::Fov(degrees) => {
                refuse(format!("the field of view must be between 0 and 180 degrees, not {degrees}"))
            }
            Lens::Intrinsics(_) if self.orthographic => refuse("an orthographic camera has no intrinsics"),
            Lens::Intrinsics(intrinsics) => intrinsics.sides(self.width, self.height),
            Lens::Frustum(frustum) => sides_of_frustum(frustum),
            Lens::Matrix(matrix) if is_invertible(matrix) => {
                Ok(sides_of_frustum(likeness(matrix)).unwrap_or(self.sides_of_fov(Self::DEFAULT_FOV)))
            }
            Lens::Matrix(_) => refuse("the projection matrix must be finite and invertible"),
        }
    }

    /// The scene as this lens would see it in these axes.
    pub(super) fn turned_scene<'a>(
        &self,
        scene: &'a Stage,
        view_from_world: DMat3,
        center: DVec3,
    ) -> Result<Turned<'a>> {
        let [left, right, ..] = self.sides()?;
        let shear = self.skew * (right - left) / f64::from(self.width);
        Ok(Turned { scene, view_from_world, center, shear })
    }

    /// Also returns the point that the camera turns about.
    pub(super) fn stand(&self, scene: &Stage) -> Result<(Stand, DVec3)> {
        check_size(self.width, self.height)?;
        if self.orthographic && self.skew != 0.0 {
            return refuse("an orthographic camera has no skew");
        }
        if self.distortion.is_some() && (self.orthographic || matches!(self.lens, Lens::Matrix(_))) {
            return refuse("an orthographic camera, or one with a projection matrix, has no lens distortion");
        }
        let up = self.unit_up(scene)?;
        let sides = self.sides()?;
        let from = |eye: DVec3, view_from_world: DMat3, pivot: DVec3| {
            Ok((Stand { eye, view_from_world, half_height: eye.distance(pivot) * sides[3] }, pivot))
        };
        let view_from_world = match self.place {
            Place::Orbit(orbit) => orbit.view_from_world(up),
            Place::Pose(pose, eye) => {
                let (eye, view_from_world) = split_pose(pose, eye)?;
                return from(eye, view_from_world, self.target.unwrap_or(scene.hull.center()));
            }
            Place::Eye(eye) => {
                let target = self.target.unwrap_or(DVec3::ZERO);
                return from(eye, look_at(eye, target, up)?, target);
            }
        };
        let turned =
            self.turned_scene(scene, view_from_world, self.target.unwrap_or(scene.bulk().center()))?;
        let (offset, half_height) = if self.target.is_some() {
            let (distance, half_height) = self.fit_about(&turned)?;
            (DVec3::Z * distance, half_height)
        } else if self.is_parallel() {
            let [low, high] = turned.outline();
            (
                ((low + high) / 2.0).extend(self.parallel_distance(&turned)),
                turned.half_height((high - low) / 2.0, self.aspect()),
            )
        } else {
            (turned.perspective_eye(sides), 0.0)
        };
        let eye = turned.center + view_from_world.transpose() * turned.unsheared(offset);
        Ok((Stand { eye, view_from_world, half_height }, turned.center))
    }

    /// The distance and the half height that hold the scene with the centre in the middle.
    pub(super) fn fit_about(&self, turned: &Turned) -> Result<(f64, f64)> {
        if !self.is_parallel() {
            return Ok((turned.perspective_distance(self.sides()?), 0.0));
        }
        let [low, high] = turned.outline();
        Ok((self.parallel_distance(turned), turned.half_height(high.max(-low), self.aspect())))
    }

    fn parallel_distance(&self, turned: &Turned) -> f64 {
        match self.lens {
            Lens::Frustum(frustum) => (frustum.near + frustum.far) / 2.0,
            Lens::Matrix(matrix) => (likeness(matrix).near + likeness(matrix).far) / 2.0,
            _ => turned.clear_distance().max(0.0) + diagonal(turned.scene.bulk()),
        }
    }

    /// Adds the near and far planes, and the sides on the near one.
    pub(super) fn complete(
        &self,
        scene: &Stage,
        Stand { eye, view_from_world, half_height }: Stand,
    ) -> Result<Camera> {
        if !(self.zoom > 0.0 && self.zoom.is_finite()) {
            return refuse(format!("the zoom must be a positive number, not {}", self.zoom));
        }
        let (near, far) = match self.lens {
            Lens::Matrix(matrix) => return self.with_matrix(matrix, scene, eye, view_from_world),
            Lens::Frustum(frustum) => (self.near.unwrap_or(frustum.near), self.far.unwrap_or(frustum.far)),
            _ => self.planes(self.fitted_planes(scene, eye, view_from_world))?,
        };
        let [left, right, bottom, top] = match self.lens {
            Lens::Frustum(given) if self.orthographic || near == given.near => {
                [given.left, given.right, given.bottom, given.top]
            }
            _ if self.orthographic => {
                [-self.aspect(), self.aspect(), -1.0, 1.0].map(|side| side * half_height)
            }
            _ => self.sides()?.map(|side| side * near),
        };
        let low = DVec2::new(left, bottom);
        let high = DVec2::new(right, top);
        let inset = (high - low) * (0.5 - 0.5 / self.zoom);
        let low = low + inset;
        let high = high - inset;
        let frustum = Frustum { left: low.x, right: high.x, bottom: low.y, top: high.y, near, far };
        let Self { width, height, orthographic, .. } = *self;
        Camera {
            width,
            height,
            eye,
            view_from_world,
            frustum,
            orthographic,
            skew: self.skew * self.zoom,
            distortion: self.distortion,
            projection: None,
            up: self.unit_up(scene)?,
        }
        .checked()
    }

    fn with_matrix(
        &self,
        matrix: DMat4,
        scene: &Stage,
        eye: DVec3,
        view_from_world: DMat3,
    ) -> Result<Camera> {
        if self.near.is_some() || self.far.is_some() || self.skew != 0.0 {
            return refuse("a projection matrix holds its own near plane, far plane and skew");
        }
        let matrix = DMat4::from_scale(DVec3::new(self.zoom, self.zoom, 1.0)) * matrix;
        Camera {
            width: self.width,
            height: self.height,
            eye,
            view_from_world,
            frustum: likeness(matrix),
            orthographic: is_affine(matrix),
            skew: 0.0,
            distortion: None,
            projection: Some(matrix),
            up: self.unit_up(scene)?,
        }
        .checked()
    }

    /// A camera that frames the scene keeps its bulk between the planes, and any other keeps it all.
    fn fitted_planes(&self, scene: &Stage, eye: DVec3, view_from_world: DMat3) -> (f64, f64) {
        let depths = |bounds: Bounds| match self.distortion {
            Some(distortion) if distortion.is_fisheye() => distances(eye, bounds),
            _ => depths(eye, view_from_world, bounds),
        };
        let planes_around = |bounds: Bounds| planes_around(bounds, depths(bounds));
        let of_bulk = planes_around(scene.loose_bulk());
        if matches!(self.place, Place::Orbit(_)) && self.target.is_none() {
            return of_bulk;
        }
        // Strays can be so far that the least near plane for them is beyond the bulk.
        let (near, far) = planes_around(scene.hull);
        let mut near = near.min(of_bulk.0);
        // And so can other nodes be for a small one that is close by.
        if near <= far * LEAST_NEAR && scene.boxes.len() > 1 {
            for bounds in scene.boxes.iter().filter(|bounds| !bounds.is_empty()) {
                let [nearest, farthest] = depths(*bounds);
                if nearest < near && farthest > 0.0 {
                    near = near.min(planes_around(*bounds).0);
                }
            }
        }
        (near, far)
    }

    /// The planes that were given, and else the fitted ones.
    fn planes(&self, (near, far): (f64, f64)) -> Result<(f64, f64)> {
        if let Some(far) = self.far.filter(|&far| far <= 0.0) {
            return refuse(format!("the far distance must be positive, not {far}"));
        }
        Ok(match (self.near, self.far) {
            (Some(near), Some(far)) => (near, far),
            (Some(near), None) => (near, far.max(2.0 * near)),
            (None, Some(far)) => (near.min(far / 2.0), far),
            (None, None) => (near, far),
        })
    }
}

fn sides_of_frustum(frustum: Frustum) -> Result<[f64; 4]> {
    frustum.check()?;
    Ok([frustum.left, frustum.right, frustum.bottom, frustum.top].map(|side| side / frustum.near))
}

fn planes_around(bounds: Bounds, [nearest, farthest]: [f64; 2]) -> (f64, f64) {
    let room = 0.01 * diagonal(bounds);
    let far = (farthest.max(0.0) + room) * 1.01;
    let near = ((nearest - room) * 0.99).max(far * LEAST_NEAR);
    (near, far)
}

fn look_at(eye: DVec3, target: DVec3, up: DVec3) -> Result<DMat3> {
    if !(eye.is_finite() && target.is_finite()) {
        return refuse("the eye and the target must be finite");
    }
    let Some(backward) = (eye - target).try_normalize() else {
        return refuse("the eye is at the target, so the camera has no direction");
    };
    if up.cross(backward).length() < 1e-9 {
        return refuse("the up vector lies along the view: choose another up");
    }
    let right = up.cross(backward).normalize();
    Ok(DMat3::from_cols(right, backward.cross(right), backward).transpose())
}
