//! The cameras of a run: one, a series around the model, or those of a file.

use std::path::{Path, PathBuf};

use frusta::{Camera, CameraFile, CameraReader, Error, Result, Scene, Settings, StoredCamera};

use crate::backing::Backing;
use crate::errors::usage;
use crate::flags::{CameraFlags, RenderFlags};
use crate::terminal;

pub(crate) struct Series<'a> {
    flags: &'a RenderFlags,
    file: Option<CameraFile>,
    backing: Option<Backing>,
    /// The camera's flags, with the size of the background if they have none.
    camera: CameraFlags,
}

impl<'a> Series<'a> {
    pub fn new(flags: &'a RenderFlags) -> Result<Self> {
        let backing = flags.picture.background_file().map(Backing::open).transpose()?;
        let camera = flags.camera.or_size(backing.as_ref().map(Backing::size));
        let Some(path) = &flags.series.cameras else {
            if flags.picture.wants_photographs() {
                return Err(usage("--background photos needs --cameras, whose file names the photographs"));
            }
            return Ok(Self { flags, file: None, backing, camera });
        };
        let mut reader = CameraReader::new()
            .strict(flags.load.strict)
            .scale(flags.stored.camera_scale.unwrap_or(1.0))
            .lenses(flags.stored.lenses || flags.picture.wants_photographs())
            .undo_applied_transform(flags.stored.undo_applied_transform);
        if let Some([width, height]) = camera.size {
            reader = reader.size(width, height);
        }
        if let Some(folder) = &flags.stored.photos {
            reader = reader.photos(folder);
        }
        let file = reader.open(path)?;
        file.warnings().iter().for_each(terminal::warning);
        Ok(Self { flags, file: Some(file), backing, camera })
    }

    /// The settings, with the picture that lies behind this frame if one does.
    pub fn settings_for(&self, frame: usize, camera: &Camera, settings: &Settings) -> Result<Settings> {
        let mut settings = settings.clone();
        settings.background_picture = match (&self.backing, self.stored()) {
            (Some(backing), _) => Some(backing.for_camera(camera)?),
            (None, stored @ [_, ..]) if self.flags.picture.wants_photographs() => {
                Some(stored[frame % stored.len()].open_photograph().map_err(with_hint)?.into())
            }
            _ => None,
        };
        Ok(settings)
    }

    /// Whether a fault in one frame's background says nothing of the others.
    pub fn has_own_backgrounds(&self) -> bool {
        self.flags.picture.wants_photographs()
    }

    /// The flags that were given and have no effect, each with a note that says so.
    pub fn idle_flags(&self) -> Vec<(&'static str, String)> {
        let mut idle = Vec::new();
        let sized = self.stored().iter().filter(|camera| camera.has_own_size()).count();
        if self.flags.camera.size.is_some() && sized > 0 {
            let which = if sized == self.count() { "the".to_owned() } else { format!("{sized} of the") };
            idle.push(("size", format!("--size has no effect on {which} cameras, whose file states their size: use --camera-scale")));
        }
        if self.flags.stored.camera_scale.is_some() && self.file.is_none() {
            idle.push((
                "camera-scale",
                "--camera-scale has no effect without --cameras: use --size".to_owned(),
            ));
        }
        if self.flags.stored.photos.is_some() && !self.flags.picture.wants_photographs() {
            idle.push(("photos", "--photos has no effect without --background photos".to_owned()));
        }
        if self.flags.stored.lenses && self.file.is_none() {
            let note = "--lenses has no effect without --cameras: use --distortion or --fisheye";
            idle.push(("lenses", note.to_owned()));
        }
        if self.flags.stored.undo_applied_transform && !self.has_applied_transform() {
            let note = "--undo-applied-transform has no effect: no camera file has an applied_transform";
            idle.push(("undo-applied-transform", note.to_owned()));
        }
        idle
    }

    fn has_applied_transform(&self) -> bool {
        self.file.as_ref().is_some_and(CameraFile::has_applied_transform)
    }

    /// For a picture that came out empty.
    pub fn applied_transform_hint(&self) -> Option<&'static str> {
        self.has_applied_transform().then_some(match self.flags.stored.undo_applied_transform {
            false => "The cameras' file has an applied_transform: for a model from the original poses, add --undo-applied-transform",
            true => "The file's applied_transform was undone: for a model from Nerfstudio, leave out --undo-applied-transform",
        })
    }

    /// The cameras' file, and the photographs that it names.
    pub fn sources(&self) -> &[PathBuf] {
        self.file.as_ref().map_or(&[], CameraFile::sources)
    }

    pub fn stored(&self) -> &[StoredCamera] {
        self.file.as_ref().map_or(&[], CameraFile::cameras)
    }

    pub fn count(&self) -> usize {
        let series = &self.flags.series;
        series.turntable.or(series.views).map_or(self.stored().len().max(1), |count| count as usize)
    }

    /// What `{camera}` stands for.
    pub fn name(&self, frame: usize) -> String {
        self.stored().get(frame).map_or_else(|| format!("{frame:04}"), |camera| camera.name().to_owned())
    }

    /// Advice about what the flags do to this scene.
    pub fn notes(&self, scene: &Scene) -> impl Iterator<Item = &'static str> {
        let framing = self.flags.camera.framing_note(scene).filter(|_| self.file.is_none());
        framing.into_iter().chain(self.flags.picture.lights_note(scene))
    }

    /// Names the model in an error from [`Self::cameras`], if the camera was to come from there.
    pub fn blame(&self, error: Error, model: &Path) -> Error {
        if self.flags.camera.camera.is_some() { error.in_file(model) } else { error }
    }

    pub fn cameras(&self, scene: &Scene) -> Result<Vec<Camera>> {
        let series = &self.flags.series;
        let flags = &self.camera;
        if let Some(path) = &series.cameras {
            let build = |(number, stored): (usize, &StoredCamera)| {
                flags.adjust(stored.builder()).build(scene).map_err(|error| {
                    Error::new(error.kind(), format!("camera {number}: {}", error.cause())).in_file(path)
                })
            };
            return self.stored().iter().enumerate().map(build).collect();
        }
        match (series.turntable, series.views) {
            (Some(count), _) => flags.builder(scene)?.turntable(scene, count),
            (_, Some(count)) => flags.builder(scene)?.sphere(scene, count),
            _ => flags.builder(scene)?.build(scene).map(|camera| vec![camera]),
        }
    }
}

/// Only the error for a photograph that was not found names no file.
fn with_hint(error: Error) -> Error {
    match error.path() {
        Some(_) => error,
        None => Error::new(error.kind(), format!("{}: --photos names their folder", error.cause())),
    }
}
