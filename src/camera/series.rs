//! Many cameras around a scene, with one framing.

use glam::DMat3;

use super::builder::{CameraBuilder, Place};
use super::complete::Camera;
use super::fit::Stand;
use super::orbit::{Orbit, turn};
use crate::error::Result;
use crate::parallel;
use crate::scene::{Scene, Stage};

impl CameraBuilder {
    /// `count` cameras on a full turn about the up axis, with one framing that suits them all.
    pub fn turntable(&self, scene: &Scene, count: u32) -> Result<Vec<Camera>> {
        let scene = &scene.stage();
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
        self.around(&scene.stage(), (0..count).map(|k| Orbit::on_sphere(k, count)).collect())
    }

    /// This camera, turned about the up axis through its target by each of these angles.
    fn turned(&self, scene: &Stage, degrees: impl Iterator<Item = f64>) -> Result<Vec<Camera>> {
        let (stand, pivot) = self.stand(scene)?;
        let up = self.unit_up(scene)?;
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

    fn around(&self, scene: &Stage, orbits: Vec<Orbit>) -> Result<Vec<Camera>> {
        let up = self.unit_up(scene)?;
        let (first, pivot) = self.stand(scene)?;
        let rotations: Vec<DMat3> = orbits.into_iter().map(|orbit| orbit.view_from_world(up)).collect();
        let (distance, half_height) = match self.place {
            Place::Orbit(_) => {
                let fit = |&view_from_world: &DMat3| {
                    self.fit_about(&self.turned_scene(scene, view_from_world, pivot)?)
                };
                let fits = parallel::map(rotations.iter(), fit).into_iter().collect::<Result<Vec<_>>>()?;
                fits.into_iter().fold((0.0, 0.0), |a: (f64, f64), b| (a.0.max(b.0), a.1.max(b.1)))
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
}
