//! From a path to its cameras: each file goes to the reader for its format.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::file::{CameraFile, StoredCamera};
use super::reading::Reading;
use super::{camera_path, colmap, json, names, nerf, photographs, saved};
use crate::error::{Error, ErrorKind, Result};
use crate::load::{narrow, read_file};

/// A warning names no more kinds of lens than this.
const MOST_TERMS: usize = 20;

impl CameraFile {
    /// Opens a COLMAP model's folder or one of its files, a NeRF file, Nerfstudio's camera
    /// path, or a file that [`CameraFile::save`] wrote.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        CameraReader::new().open(path)
    }
}

/// How camera files are opened. [`CameraFile::open`] uses the defaults.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct CameraReader {
    size: Option<[u32; 2]>,
    scale: Option<f64>,
    undo_applied_transform: bool,
    lenses: bool,
    photos: Option<PathBuf>,
    strict: bool,
}

impl CameraReader {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The size of those cameras whose file states none, instead of that of their photographs.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: Some([width, height]), ..self }
    }

    /// Multiplies each camera's size, and its lens with it. The sides are rounded to whole pixels.
    pub fn scale(self, factor: f64) -> Self {
        Self { scale: Some(factor), ..self }
    }

    /// Takes the cameras of a Nerfstudio file back to the world that they came from, such as COLMAP's.
    pub fn undo_applied_transform(self, undo: bool) -> Self {
        Self { undo_applied_transform: undo, ..self }
    }

    /// Gives the cameras of other programs' files their [`Distortion`](crate::Distortion). Without this they
    /// are pinholes, with a warning. Those of frusta's own file always have theirs.
    pub fn lenses(self, lenses: bool) -> Self {
        Self { lenses, ..self }
    }

    /// Looks for the cameras' photographs in this folder alone.
    pub fn photos(self, folder: impl Into<PathBuf>) -> Self {
        Self { photos: Some(folder.into()), ..self }
    }

    /// Turns warnings into errors.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Opens one file, as [`CameraFile::open`] does.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<CameraFile> {
        let path = path.as_ref();
        if let Some(factor) = self.scale.filter(|factor| !(*factor > 0.0 && factor.is_finite())) {
            return Err(Error::new(
                ErrorKind::Usage,
                format!("the cameras' scale must be above 0, not {factor}"),
            ));
        }
        if let Some(folder) = self.photos.as_ref().filter(|folder| !folder.is_dir()) {
            return Err(Error::new(ErrorKind::Io, "there is no such folder of photographs").in_file(folder));
        }
        let reading = self.read(path).map_err(|error| error.in_file(path))?;
        if reading.entries.is_empty() {
            return Err(Error::invalid("the file has no cameras").in_file(path));
        }
        let written_names = || reading.entries.iter().map(|entry| entry.name.as_str());
        let folder =
            self.photos.as_ref().map(|folder| photographs::NamedFolder::new(folder, written_names()));
        let warnings: Vec<Error> = warnings(&reading, self.lenses)
            .into_iter()
            .map(|cause| Error::invalid(cause).in_file(path))
            .collect();
        if let Some(first) = warnings.first().filter(|_| self.strict) {
            return Err(first.clone());
        }

        let Reading { entries, mut sources, has_applied_transform, .. } = reading;
        let names = names::distinct(&entries.iter().map(|entry| entry.name.as_str()).collect::<Vec<&str>>());
        let mut cameras = Vec::new();
        for (entry, name) in entries.into_iter().zip(names) {
            let builder = match self.scale {
                Some(factor) if factor != 1.0 => entry.builder.scaled(factor),
                _ => entry.builder,
            };
            let builder = if self.lenses && entry.distortion.is_some() {
                builder.distortion(entry.distortion)
            } else {
                builder
            };
            let photograph = match &folder {
                Some(folder) => folder.find(if entry.name.is_empty() { &name } else { &entry.name }),
                None => photographs::best_for(&entry.photographs, self.scale.unwrap_or(1.0)).cloned(),
            };
            sources.extend(entry.photographs);
            sources.extend(photograph.clone().filter(|_| self.photos.is_some()));
            cameras.push(StoredCamera {
                name,
                written_name: entry.name,
                photograph,
                builder,
                has_own_size: entry.has_own_size,
            });
        }
        let warnings = warnings.iter().map(Error::to_string).collect();
        Ok(CameraFile { cameras, warnings, sources, has_applied_transform })
    }

    fn read(&self, path: &Path) -> Result<Reading> {
        if let Some(cameras) = colmap::find(path)? {
            return colmap::read(&cameras);
        }
        let file = json::parse(&narrow(&read_file(path)?))?;
        let mut reading = match ["frames", "cameras", "camera_path"].map(|key| !file[key].is_null()) {
            [true, ..] => nerf::read(&file, path, self.size, self.undo_applied_transform)?,
            [_, true, _] => saved::read(&file)?,
            [.., true] => camera_path::read(&file)?,
            _ => {
                let cause = r#"the JSON has none of NeRF's "frames", Nerfstudio's "camera_path" and frusta's "cameras""#;
                return Err(Error::invalid(cause));
            }
        };
        reading.sources.push(path.to_owned());
        Ok(reading)
    }
}

fn warnings(reading: &Reading, has_lenses: bool) -> Vec<String> {
    let mut warnings: Vec<String> = reading.warnings.iter().map(|&warning| warning.to_owned()).collect();
    let listed = |terms: &BTreeSet<String>| {
        terms.iter().take(MOST_TERMS).map(|term| format!("{term:.40}")).collect::<Vec<_>>().join(", ")
    };
    if !has_lenses && !reading.lens_terms.is_empty() {
        warnings.push(format!(
            "lens distortion is ignored without --lenses: the pictures are those of a pinhole camera, and the file has {}",
            listed(&reading.lens_terms)
        ));
    }
    if !reading.unsupported_terms.is_empty() {
        warnings.push(format!(
            "lens distortion that is not supported is ignored: a camera with {} is drawn as a pinhole",
            listed(&reading.unsupported_terms)
        ));
    }
    warnings
}
