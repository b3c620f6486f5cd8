//! What shines in a frame.

use glam::{DAffine3, Vec3};

use crate::camera::Camera;
use crate::scene::{Light, Stage};
use crate::settings::{Lights, Settings};
use crate::shade::{Panorama, Rig, Studio, Surroundings};

pub(super) struct Sources<'a> {
    pub rig: Rig,
    studio: Studio,
    panorama: Option<Panorama<'a>>,
    /// The lights that take the place of the studio's, if any do, each with its pose.
    pub lights: Option<Vec<(&'a Light, DAffine3)>>,
}

impl<'a> Sources<'a> {
    pub fn new(stage: &'a Stage, camera: &Camera, settings: &'a Settings, rig: Rig) -> Self {
        let place = |environment| Panorama::new(environment, camera.up, settings.environment_rotation);
        Self {
            rig,
            studio: Studio::new(&rig),
            panorama: settings.environment.as_ref().map(place),
            lights: own_lights(stage, settings),
        }
    }

    pub fn surroundings(&self) -> Surroundings<'_> {
        Surroundings {
            studio: self.lights.is_none().then_some(&self.studio),
            panorama: self.panorama.as_ref(),
        }
    }

    /// What a background that is the environment shows.
    pub fn sky(&self) -> Surroundings<'_> {
        Surroundings { studio: Some(&self.studio), ..self.surroundings() }
    }

    /// The environment, if its sun is what casts shadows.
    pub fn sunny(&self) -> Option<&Panorama<'a>> {
        self.panorama.as_ref().filter(|_| self.lights.as_ref().is_some_and(Vec::is_empty))
    }

    /// Toward the light that casts soft shadows, if one does.
    pub fn key(&self) -> Option<Vec3> {
        self.sunny().map(|panorama| panorama.sun.direction).or(self.lights.is_none().then_some(self.rig.key))
    }
}

fn own_lights<'a>(stage: &'a Stage, settings: &Settings) -> Option<Vec<(&'a Light, DAffine3)>> {
    let with_those_of_files = match settings.lights {
        Lights::Auto if stage.has_added_lights || settings.environment.is_some() => false,
        Lights::Auto | Lights::Studio => return None,
        Lights::File => true,
        Lights::None => return Some(Vec::new()),
    };
    let chosen = stage.lights().filter(|(placed, _)| with_those_of_files || !placed.is_from_file);
    Some(chosen.map(|(placed, pose)| (&placed.light, pose)).collect())
}
