//! The cameras of a run: one, a series around the model, or those of a file.

use frusta::{Camera, CameraFile, CameraReader, Error, Result, Scene, StoredCamera};

use crate::flags::RenderFlags;
use crate::terminal;

pub(crate) struct Series<'a> {
    flags: &'a RenderFlags,
    file: Option<CameraFile>,
}

impl<'a> Series<'a> {
    pub fn new(flags: &'a RenderFlags) -> Result<Self> {
        let Some(path) = &flags.series.cameras else { return Ok(Self { flags, file: None }) };
        let mut reader = CameraReader::new().strict(flags.load.strict);
        if let Some([width, height]) = flags.camera.size {
            reader = reader.size(width, height);
        }
        let file = reader.open(path)?;
        file.warnings().iter().for_each(terminal::warning);
        Ok(Self { flags, file: Some(file) })
    }

    fn stored(&self) -> &[StoredCamera] {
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

    pub fn cameras(&self, scene: &Scene) -> Result<Vec<Camera>> {
        let series = &self.flags.series;
        let flags = &self.flags.camera;
        if let Some(path) = &series.cameras {
            let build = |(number, stored): (usize, &StoredCamera)| {
                flags.adjust(stored.builder()).build(scene).map_err(|error| {
                    Error::new(error.kind(), format!("camera {number}: {}", error.cause())).in_file(path)
                })
            };
            return self.stored().iter().enumerate().map(build).collect();
        }
        match (series.turntable, series.views) {
            (Some(count), _) => flags.builder().turntable(scene, count),
            (_, Some(count)) => flags.builder().sphere(scene, count),
            _ => flags.builder().build(scene).map(|camera| vec![camera]),
        }
    }
}
