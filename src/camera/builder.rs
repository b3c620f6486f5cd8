//! From what a user says about a camera to a whole one, or to a series around the scene.

use glam::{DMat3, DMat4, DVec2, DVec3};
use rayon::prelude::*;

use super::framing::{Turned, diagonal};
use super::opencv::split_pose;
use super::orbit::turn;
use super::{Camera, Frustum, Intrinsics, Orbit, Viewpoint, check_size, depths, refuse};
use crate::error::Result;
use crate::scene::Scene;

/// Describes a camera. What is left unsaid is fitted to the scene.
///
/// A later lens ([`fov`](Self::fov), [`frustum`](Self::frustum), [`intrinsics`](Self::intrinsics))
/// replaces an earlier one, and so does a later place ([`eye`](Self::eye), [`orbit`](Self::orbit),
/// [`view`](Self::view), [`pose`](Self::pose)).
#[derive(Clone, Debug)]
#[must_use]
pub struct CameraBuilder {
    width: u32,
    height: u32,
    place: Place,
    target: Option<DVec3>,
    up: Option<DVec3>,
    lens: Lens,
    orthographic: bool,
    zoom: f64,
    near: Option<f64>,
    far: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Orbit(Orbit),
    Eye(DVec3),
    /// Perhaps with the eye that it was computed from.
    Pose(DMat4, Option<DVec3>),
}

#[derive(Clone, Copy, Debug)]
enum Lens {
    Fov(f64),
    Frustum(Frustum),
    Intrinsics(Intrinsics),
}

/// An eye, a rotation, and half the picture's height if it is orthographic and has no frustum.
#[derive(Clone, Copy)]
struct Stand {
    eye: DVec3,
    view_from_world: DMat3,
    half_height: f64,
}

impl CameraBuilder {
    pub(crate) const DEFAULT_FOV: f64 = 30.0;

    pub(super) fn new(width: u32, height: u32) -> Self {
        let (place, lens) = (Place::Orbit(Orbit::THREE_QUARTER), Lens::Fov(Self::DEFAULT_FOV));
        Self {
            width,
            height,
            place,
            target: None,
            up: None,
            lens,
            orthographic: false,
            zoom: 1.0,
            near: None,
            far: None,
        }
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

    /// Projects in parallel. From a given eye, the picture is as large as it would be at the target.
    pub fn orthographic(self, orthographic: bool) -> Self {
        Self { orthographic, ..self }
    }

    /// Magnifies the picture about its centre.
    pub fn zoom(self, zoom: f64) -> Self {
        Self { zoom, ..self }
    }

    /// The distance to the near plane.
    pub fn near(self, near: f64) -> Self {
        Self { near: Some(near), ..self }
    }

    /// The distance to the far plane.
    pub fn far(self, far: f64) -> Self {
        Self { far: Some(far), ..self }
    }

    /// The camera, or an error if it makes no sense.
    pub fn build(&self, scene: &Scene) -> Result<Camera> {
        self.complete(scene, self.stand(scene)?.0)
    }

    /// `count` cameras on a full turn about the up axis, with one framing that suits them all.
    pub fn turntable(&self, scene: &Scene, count: u32) -> Result<Vec<Camera>> {
        let angles = (0..count).map(|k| 360.0 * f64::from(k) / f64::from(count));
        match self.place {
            Place::Orbit(first) => self.around(
                scene,
                angles.map(|angle| Orbit { azimuth: first.azimuth + angle, ..first }).collect(),
            ),
            _ => self.turned(scene, angles),
        }
    }

    /// `count` cameras spread evenly over a sphere, with one framing that suits them all.
    pub fn sphere(&self, scene: &Scene, count: u32) -> Result<Vec<Camera>> {
        self.around(scene, (0..count).map(|k| Orbit::on_sphere(k, count)).collect())
    }

    /// This camera, turned about the up axis through its target by each of these angles.
    pub(crate) fn turned(&self, scene: &Scene, degrees: impl Iterator<Item = f64>) -> Result<Vec<Camera>> {
        let ((stand, pivot), up) = (self.stand(scene)?, self.unit_up(scene)?);
        let turned = |degrees: f64| {
            let rotation = turn(up, degrees);
            let eye = if degrees == 0.0 { stand.eye } else { pivot + rotation * (stand.eye - pivot) };
            self.complete(
                scene,
                Stand { eye, view_from_world: stand.view_from_world * rotation.transpose(), ..stand },
            )
        };
        degrees.map(turned).collect()
    }

    fn around(&self, scene: &Scene, orbits: Vec<Orbit>) -> Result<Vec<Camera>> {
        let (up, (first, pivot)) = (self.unit_up(scene)?, self.stand(scene)?);
        let rotations: Vec<DMat3> = orbits.into_iter().map(|orbit| orbit.view_from_world(up)).collect();
        let (distance, half_height) = match self.place {
            Place::Orbit(_) => {
                let fit = |&view_from_world: &DMat3| {
                    self.fit_about(&Turned { scene, view_from_world, center: pivot })
                };
                rotations
                    .par_iter()
                    .map(fit)
                    .try_reduce(|| (0.0, 0.0), |a, b| Ok((a.0.max(b.0), a.1.max(b.1))))?
            }
            _ => (first.eye.distance(pivot), first.half_height),
        };
        let stand = |view_from_world: DMat3| Stand {
            eye: pivot + view_from_world.row(2) * distance,
            view_from_world,
            half_height,
        };
        rotations.into_iter().map(|rotation| self.complete(scene, stand(rotation))).collect()
    }

    fn unit_up(&self, scene: &Scene) -> Result<DVec3> {
        // Normalizing again could move a saved camera's up by a bit.
        let up = self.up.unwrap_or(scene.up);
        let unit = Some(up).filter(|up| (up.length_squared() - 1.0).abs() < 1e-15).or(up.try_normalize());
        unit.map_or_else(|| refuse("the up vector must be finite and not zero"), Ok)
    }

    fn aspect(&self) -> f64 {
        f64::from(self.width) / f64::from(self.height)
    }

    /// Left, right, bottom and top at a distance of 1.
    fn sides(&self) -> Result<[f64; 4]> {
        match self.lens {
            Lens::Fov(degrees) if degrees > 0.0 && degrees < 180.0 => {
                let top = libm::tan(degrees.to_radians() / 2.0);
                Ok([-top * self.aspect(), top * self.aspect(), -top, top])
            }
            Lens::Fov(degrees) => {
                refuse(format!("the field of view must be between 0 and 180 degrees, not {degrees}"))
            }
            Lens::Intrinsics(_) if self.orthographic => refuse("an orthographic camera has no intrinsics"),
            Lens::Intrinsics(intrinsics) => intrinsics.sides(self.width, self.height),
            Lens::Frustum(frustum) => {
                let (eye, view_from_world, up) = (DVec3::ZERO, DMat3::IDENTITY, DVec3::Y);
                Camera { width: 1, height: 1, eye, view_from_world, frustum, orthographic: false, up }
                    .checked()?;
                Ok([frustum.left, frustum.right, frustum.bottom, frustum.top].map(|side| side / frustum.near))
            }
        }
    }

    /// Also returns the point that the camera turns about.
    fn stand(&self, scene: &Scene) -> Result<(Stand, DVec3)> {
        check_size(self.width, self.height)?;
        let (up, sides) = (self.unit_up(scene)?, self.sides()?);
        let from = |eye: DVec3, view_from_world: DMat3, pivot: DVec3| {
            Ok((Stand { eye, view_from_world, half_height: eye.distance(pivot) * sides[3] }, pivot))
        };
        let view_from_world = match self.place {
            Place::Orbit(orbit) => orbit.view_from_world(up),
            Place::Pose(pose, eye) => {
                let (eye, view_from_world) = split_pose(pose, eye)?;
                return from(eye, view_from_world, self.target.unwrap_or(scene.bounds.center()));
            }
            Place::Eye(eye) => {
                let target = self.target.unwrap_or(DVec3::ZERO);
                return from(eye, look_at(eye, target, up)?, target);
            }
        };
        let turned = Turned { scene, view_from_world, center: self.target.unwrap_or(scene.bounds.center()) };
        let (offset, half_height) = if self.target.is_some() {
            let (distance, half_height) = self.fit_about(&turned)?;
            (DVec3::Z * distance, half_height)
        } else if self.orthographic {
            let [low, high] = turned.outline();
            (
                ((low + high) / 2.0).extend(self.parallel_distance(&turned)),
                turned.half_height((high - low) / 2.0, self.aspect()),
            )
        } else {
            (turned.perspective_eye(sides), 0.0)
        };
        let eye = turned.center + view_from_world.transpose() * offset;
        Ok((Stand { eye, view_from_world, half_height }, turned.center))
    }

    /// The distance and the half height that hold the scene with the centre in the middle.
    fn fit_about(&self, turned: &Turned) -> Result<(f64, f64)> {
        if !self.orthographic {
            return Ok((turned.perspective_distance(self.sides()?), 0.0));
        }
        let [low, high] = turned.outline();
        Ok((self.parallel_distance(turned), turned.half_height(high.max(-low), self.aspect())))
    }

    fn parallel_distance(&self, turned: &Turned) -> f64 {
        match self.lens {
            Lens::Frustum(frustum) => (frustum.near + frustum.far) / 2.0,
            _ => turned.clear_distance().max(0.0) + diagonal(turned.scene),
        }
    }

    /// Adds the near and far planes, and the sides on the near one.
    fn complete(&self, scene: &Scene, Stand { eye, view_from_world, half_height }: Stand) -> Result<Camera> {
        if !(self.zoom > 0.0 && self.zoom.is_finite()) {
            return refuse(format!("the zoom must be a positive number, not {}", self.zoom));
        }
        let (near, far) = match self.lens {
            Lens::Frustum(frustum) => (self.near.unwrap_or(frustum.near), self.far.unwrap_or(frustum.far)),
            _ => self.fitted_planes(depths(eye, view_from_world, scene.bounds), diagonal(scene))?,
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
        let (low, high) = (DVec2::new(left, bottom), DVec2::new(right, top));
        let inset = (high - low) * (0.5 - 0.5 / self.zoom);
        let (low, high) = (low + inset, high - inset);
        let frustum = Frustum { left: low.x, right: high.x, bottom: low.y, top: high.y, near, far };
        let Self { width, height, orthographic, .. } = *self;
        Camera { width, height, eye, view_from_world, frustum, orthographic, up: self.unit_up(scene)? }
            .checked()
    }

    fn fitted_planes(&self, [nearest, farthest]: [f64; 2], diagonal: f64) -> Result<(f64, f64)> {
        // Depth is kept as 1/w, whose precision does not suffer from a close near plane.
        const LEAST_NEAR: f64 = 1e-6;
        if let Some(far) = self.far.filter(|&far| far <= 0.0) {
            return refuse(format!("the far distance must be positive, not {far}"));
        }
        let far = (farthest.max(0.0) + 0.01 * diagonal) * 1.01;
        let near = ((nearest - 0.01 * diagonal) * 0.99).max(far * LEAST_NEAR);
        Ok(match (self.near, self.far) {
            (Some(near), Some(far)) => (near, far),
            (Some(near), None) => (near, far.max(2.0 * near)),
            (None, Some(far)) => (near.min(far / 2.0), far),
            (None, None) => (near, far),
        })
    }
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
