//! One view of the scene.

use frusta::glam::{DMat3, DVec2, DVec3};
use frusta::{Camera, CameraBuilder, Distortion, Frustum, Intrinsics, Renderer, Result, Scene, Settings};

use super::orbit::Orbit;
use crate::flags::CameraFlags;

/// Looking exactly along the up axis has no `--eye` and `--up` that say so.
pub(super) const STEEPEST: f64 = 89.9999;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Lens {
    Fov(f64),
    Frustum(Frustum),
    Intrinsics(Intrinsics, Option<Distortion>),
}

/// A view in the terms of the command line, so that what is printed is what is shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shot {
    pub eye: DVec3,
    pub target: DVec3,
    pub up: DVec3,
    pub lens: Lens,
    pub orthographic: bool,
    pub zoom: f64,
    pub near: Option<f64>,
    pub far: Option<f64>,
}

impl Shot {
    /// The view that the flags ask for.
    pub fn of_flags(flags: &CameraFlags, scene: &Scene, size: [u32; 2]) -> Result<Self> {
        let flags = CameraFlags { size: Some(size), ..flags.clone() };
        let camera = flags.builder(scene)?.build(scene)?;
        let fov = flags.fov.unwrap_or(CameraBuilder::DEFAULT_FOV);
        let subject = flags.subject(scene);
        let mut shot = Self { near: flags.near, far: flags.far, ..Self::like(&camera, subject, fov) };
        let calibrated = flags.intrinsics.map(|intrinsics| Lens::Intrinsics(intrinsics, camera.distortion()));
        if let Some(lens) = flags.frustum.map(Lens::Frustum).or(calibrated) {
            shot.lens = lens;
            shot.zoom = flags.zoom.unwrap_or(1.0);
        }
        if flags.camera.is_some() {
            let Frustum { top, near, far, .. } = camera.frustum();
            let fov = if camera.is_orthographic() { fov } else { 2.0 * libm::atan(top / near).to_degrees() };
            shot = Self {
                near: Some(near),
                far: far.is_finite().then_some(far),
                ..Self::like(&camera, subject, fov)
            };
        }
        if let Some(eye) = flags.eye {
            shot.eye = eye;
            shot.target = subject;
            shot.zoom = flags.zoom.unwrap_or(1.0);
        }
        Ok(shot)
    }

    /// Looks as `camera` does through a plain lens, at the point of its axis that is level with `subject`.
    pub fn like(camera: &Camera, subject: DVec3, fov: f64) -> Self {
        let axes = DMat3::from_mat4(camera.view_from_world());
        let backward = axes.row(2);
        let frustum = camera.frustum();
        let distance = Some(backward.dot(camera.eye() - subject))
            .filter(|&depth| depth > 0.0)
            .unwrap_or(if frustum.far.is_finite() { frustum.far / 2.0 } else { 2.0 * frustum.near });
        // A camera that is rolled, as a pose may be, keeps its own up.
        let is_level = axes.row(0).dot(camera.up()).abs() < 1e-9;
        let up = if is_level { camera.up() } else { axes.row(1) };
        let mut orbit = Orbit::of_direction(backward, up);
        if orbit.elevation.abs() > STEEPEST {
            orbit = Orbit { elevation: STEEPEST.copysign(orbit.elevation), ..Orbit::of_axes(axes, up) };
        }
        let target = camera.eye() - backward * distance;
        let half_height = (frustum.top - frustum.bottom) / 2.0
            * if camera.is_orthographic() { 1.0 } else { distance / frustum.near };
        let zoom = Some(distance * half_tangent(fov) / half_height)
            .filter(|zoom| (zoom - 1.0).abs() > 1e-9)
            .unwrap_or(1.0);
        let eye = target + orbit.view_from_world(up).row(2) * distance;
        Self {
            eye,
            target,
            up,
            lens: Lens::Fov(fov),
            orthographic: camera.is_orthographic(),
            zoom,
            near: None,
            far: None,
        }
    }

    pub fn camera(&self, scene: &Scene, [width, height]: [u32; 2]) -> Result<Camera> {
        let builder = Camera::builder(width, height).eye(self.eye).target(self.target).up(self.up);
        let builder = match self.lens {
            Lens::Fov(degrees) => builder.fov(degrees),
            Lens::Frustum(frustum) => builder.frustum(frustum),
            Lens::Intrinsics(intrinsics, distortion) => builder.intrinsics(intrinsics).distortion(distortion),
        };
        let builder = self.near.into_iter().fold(builder, CameraBuilder::near);
        self.far
            .into_iter()
            .fold(builder, CameraBuilder::far)
            .orthographic(self.orthographic)
            .zoom(self.zoom)
            .build(scene)
    }

    /// The same eye and direction, with another view volume.
    pub fn through(&self, frustum: Frustum) -> Self {
        Self { lens: Lens::Frustum(frustum), zoom: 1.0, near: None, far: None, ..*self }
    }

    /// The point of the scene that is seen at a position in pixels. It draws only that one pixel.
    pub fn pick(
        &self,
        renderer: &mut Renderer,
        scene: &Scene,
        settings: &Settings,
        size: [u32; 2],
        pixel: DVec2,
    ) -> Result<Option<DVec3>> {
        let camera = self.camera(scene, size)?;
        let whole = camera.frustum();
        let sides = DVec2::new(whole.right - whole.left, whole.top - whole.bottom);
        let step = sides / DVec2::from(size.map(f64::from));
        let center = DVec2::new(whole.left + pixel.x * step.x, whole.top - pixel.y * step.y);
        let low = center - step / 2.0;
        let high = center + step / 2.0;
        let one_pixel = Frustum { left: low.x, right: high.x, bottom: low.y, top: high.y, ..whole };

        let maps = renderer.maps(scene, &self.through(one_pixel).camera(scene, [1, 1])?, settings)?;
        if maps.ids[0] < 0 {
            return Ok(None);
        }
        let depth = f64::from(maps.depth[0]);
        let spread = if self.orthographic { 1.0 } else { depth / whole.near };
        let world_from_view = DMat3::from_mat4(camera.view_from_world()).transpose();
        Ok(Some(self.eye + world_from_view * (center * spread).extend(-depth)))
    }
}

pub(super) fn half_tangent(fov: f64) -> f64 {
    libm::tan(fov.to_radians() / 2.0)
}
