//! The viewer's camera: an eye on an arm about a pivot, and the moves that input makes with it.

use frusta::glam::{DMat3, DVec2, DVec3};
use frusta::{Bounds, Camera, Result, Scene};

use super::orbit::Orbit;
use super::shot::{Lens, STEEPEST, Shot, half_tangent};

/// How close and how far the eye may go, in sizes of the scene.
const DISTANCES: [f64; 2] = [1e-5, 1e4];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Rig {
    pub bounds: Bounds,
    pub target: DVec3,
    pub distance: f64,
    pub orbit: Orbit,
    pub up: DVec3,
    pub orthographic: bool,
    fov: f64,
    zoom: f64,
    /// The view that the flags asked for, with its own lens and planes. The first move ends it.
    given: Option<Shot>,
}

impl Rig {
    pub fn new(shot: Shot, bounds: Bounds) -> Self {
        let distance = shot.eye.distance(shot.target);
        let half_slope = match shot.lens {
            Lens::Fov(fov) => half_tangent(fov),
            Lens::Frustum(frustum) => {
                (frustum.top - frustum.bottom) / 2.0 / if shot.orthographic { distance } else { frustum.near }
            }
            Lens::Intrinsics(intrinsics, _) => (intrinsics.cy + 0.5).abs().max(1.0) / intrinsics.fy,
        };
        let fov =
            if let Lens::Fov(fov) = shot.lens { fov } else { 2.0 * libm::atan(half_slope).to_degrees() };
        let Shot { target, orthographic, zoom, .. } = shot;
        let up = shot.up.normalize();
        let orbit = Orbit::of_direction((shot.eye - target) / distance, up);
        Self { bounds, target, distance, orbit, up, orthographic, fov, zoom, given: Some(shot) }
    }

    pub fn shot(&self) -> Shot {
        let Self { target, up, orthographic, zoom, .. } = *self;
        self.given.unwrap_or(Shot {
            eye: self.eye(),
            target,
            up,
            lens: Lens::Fov(self.fov),
            orthographic,
            zoom,
            near: None,
            far: None,
        })
    }

    /// Its rows are the camera's right, up and backward directions.
    pub fn axes(&self) -> DMat3 {
        self.orbit.view_from_world(self.up)
    }

    pub fn eye(&self) -> DVec3 {
        self.target + self.axes().row(2) * self.distance
    }

    fn scene_size(&self) -> f64 {
        Some(self.bounds.size().length()).filter(|&size| size > 0.0).unwrap_or(1.0)
    }

    /// The length of a pixel at the pivot.
    fn pixel_length(&self, [_, height]: [u32; 2]) -> f64 {
        2.0 * self.distance * half_tangent(self.fov) / self.zoom / f64::from(height)
    }

    /// Ends each move, and keeps it within what can be drawn.
    fn settle(&mut self) {
        self.given = None;
        self.orbit.elevation = self.orbit.elevation.clamp(-STEEPEST, STEEPEST);
        if self.orthographic {
            // A parallel view looks the same from farther back, where the near plane cuts nothing.
            let clear = self.target.distance(self.bounds.center()) + self.scene_size();
            if self.distance < clear {
                self.zoom = self.zoom * clear / self.distance;
                self.distance = clear;
            }
        }
    }

    pub fn look_from(&mut self, orbit: Orbit) {
        self.orbit = orbit;
        self.settle();
    }

    /// Swings the eye about the pivot, by degrees of azimuth and elevation.
    pub fn swing(&mut self, degrees: DVec2) {
        self.look_from(Orbit {
            azimuth: (self.orbit.azimuth + degrees.x) % 360.0,
            elevation: self.orbit.elevation + degrees.y,
        });
    }

    /// Turns the head: the pivot swings about the eye.
    pub fn look_around(&mut self, degrees: DVec2) {
        let eye = self.eye();
        self.swing(degrees);
        self.target += eye - self.eye();
    }

    /// Moves what lies at the pivot's depth along with the cursor.
    pub fn pan(&mut self, pixels: DVec2, size: [u32; 2]) {
        self.target +=
            self.axes().transpose() * DVec3::new(-pixels.x, pixels.y, 0.0) * self.pixel_length(size);
        self.settle();
    }

    /// Moves right, along the world's up, and backward, in sizes of the scene.
    pub fn fly(&mut self, step: DVec3) {
        self.set_orthographic(false);
        self.target += (self.axes().row(0) * step.x + self.up * step.y + self.axes().row(2) * step.z)
            * self.scene_size();
    }

    /// Magnifies by `factor`, holding still what is under the cursor: `hit`, or else a point at the pivot's depth.
    pub fn zoom_toward(&mut self, pixel: DVec2, size: [u32; 2], hit: Option<DVec3>, factor: f64) {
        let offset = (pixel - DVec2::from(size.map(f64::from)) / 2.0) * self.pixel_length(size);
        let level_with_pivot = self.target + self.axes().transpose() * DVec3::new(offset.x, -offset.y, 0.0);
        let reach = self.distance / self.zoom;
        let factor = reach
            / (reach / factor).clamp(DISTANCES[0] * self.scene_size(), DISTANCES[1] * self.scene_size());
        let still = hit.filter(|_| !self.orthographic).unwrap_or(level_with_pivot);
        self.target = still + (self.target - still) / factor;
        match self.orthographic {
            true => self.zoom *= factor,
            false => self.distance /= factor,
        }
        self.settle();
    }

    /// Slides the view so that it turns about this point, at the same depth.
    pub fn pivot_on(&mut self, point: DVec3) {
        if !self.orthographic {
            self.distance = self.axes().row(2).dot(self.eye() - point).max(DISTANCES[0] * self.scene_size());
        }
        self.target = point;
        self.settle();
    }

    /// What is at the pivot keeps its size.
    pub fn set_orthographic(&mut self, orthographic: bool) {
        if std::mem::replace(&mut self.orthographic, orthographic) && !orthographic {
            self.distance /= self.zoom;
            self.zoom = 1.0;
        }
        self.settle();
    }

    pub fn next_up_axis(&mut self) {
        const AXES: [DVec3; 6] = [DVec3::Y, DVec3::Z, DVec3::X, DVec3::NEG_Y, DVec3::NEG_Z, DVec3::NEG_X];
        self.up = AXES[AXES.iter().position(|&axis| axis == self.up).map_or(0, |now| (now + 1) % AXES.len())];
        self.settle();
    }

    pub fn frame_all(&mut self, scene: &Scene, [width, height]: [u32; 2]) -> Result<()> {
        let builder =
            Camera::builder(width, height).up(self.up).fov(self.fov).orthographic(self.orthographic);
        let camera = builder.orbit(self.orbit.azimuth, self.orbit.elevation).build(scene)?;
        *self = Self {
            orbit: self.orbit,
            ..Self::new(Shot::like(&camera, self.bounds.center(), self.fov), self.bounds)
        };
        self.settle();
        Ok(())
    }
}
