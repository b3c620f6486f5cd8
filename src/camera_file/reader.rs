//! From a path to its cameras: each file goes to the reader for its format.

use std::path::Path;

use serde_json::Value;

use super::entry::Entry;
use super::file::{CameraFile, StoredCamera};
use super::{colmap, nerf, saved};
use crate::error::{Error, Result};
use crate::load::{narrow, read_file};

impl CameraFile {
    /// Opens a COLMAP model's folder or one of its files, a NeRF file, or one that [`CameraFile::save`] wrote.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        CameraReader::new().open(path)
    }
}

/// How camera files are opened. [`CameraFile::open`] uses the defaults.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct CameraReader {
    size: Option<[u32; 2]>,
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

    /// Turns warnings into errors.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Opens one file, as [`CameraFile::open`] does.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<CameraFile> {
        let path = path.as_ref();
        let entries = read(path, self.size).map_err(|error| error.in_file(path))?;
        if entries.is_empty() {
            return Err(Error::invalid("the file has no cameras").in_file(path));
        }
        let mut warnings = Vec::new();
        if entries.iter().any(|entry| entry.distorted) {
            let cause = "lens distortion is ignored: the pictures are those of a pinhole camera";
            let warning = Error::invalid(cause).in_file(path);
            if self.strict {
                return Err(warning);
            }
            warnings.push(warning.to_string());
        }
        let stored = |(number, entry): (usize, Entry)| StoredCamera {
            name: stem(&entry.name, number),
            builder: entry.builder,
        };
        Ok(CameraFile { cameras: entries.into_iter().enumerate().map(stored).collect(), warnings })
    }
}

/// A photograph's name without folders or extension, or else its number.
fn stem(name: &str, number: usize) -> String {
    let file = name.rsplit(['/', '\\', ':']).next().unwrap_or_default();
    let stem = file
        .rsplit_once('.')
        .filter(|(_, ending)| ending.starts_with(char::is_alphabetic))
        .map_or(file, |(stem, _)| stem);
    match stem.trim_start_matches('.') {
        "" => format!("{number:04}"),
        stem => stem.replace(char::is_control, "_"),
    }
}

fn read(path: &Path, size: Option<[u32; 2]>) -> Result<Vec<Entry>> {
    if let Some(entries) = colmap::read(path) {
        return entries;
    }
    let bytes = read_file(path)?;
    let json: Value = serde_json::from_slice(&narrow(&bytes)).map_err(|error| {
        Error::invalid(format!("this is neither JSON nor part of a COLMAP model: {error}"))
            .at_line(error.line() as u64)
    })?;
    match (json["frames"].as_array(), json["cameras"].as_array()) {
        (Some(frames), _) => nerf::read(&json, frames, path, size),
        (_, Some(cameras)) => saved::read(&json, cameras),
        _ => Err(Error::invalid("the JSON has neither NeRF's \"frames\" nor frusta's \"cameras\"")),
    }
}
