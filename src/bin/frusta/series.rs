//! The cameras of a run: one, a series around the model, or those of a file.

mod colmap;
mod nerf;
mod saved;

use std::path::Path;

use glam::DMat4;
use serde_json::Value;

pub(super) use saved::to_json;

use super::flags::RenderFlags;
use super::terminal;
use crate::camera::{Camera, CameraBuilder, Intrinsics};
use crate::error::{Error, Result};
use crate::load::{narrow, read_file};
use crate::scene::Scene;

/// A camera from a file.
struct Entry {
    /// Of the photograph that it took.
    name: String,
    builder: CameraBuilder,
    /// Whether the file gives it lens distortion.
    distorted: bool,
}

impl Entry {
    /// The principal point is in the convention that puts the top-left pixel's centre at (0.5, 0.5).
    fn from_corner_origin(
        name: &str,
        [width, height]: [u32; 2],
        [fx, fy, cx, cy]: [f64; 4],
        pose: DMat4,
        distorted: bool,
    ) -> Self {
        let intrinsics = Intrinsics { fx, fy, cx: cx - 0.5, cy: cy - 0.5 };
        Self {
            name: name.to_owned(),
            builder: Camera::builder(width, height).intrinsics(intrinsics).pose(pose),
            distorted,
        }
    }
}

pub(super) struct Series<'a> {
    flags: &'a RenderFlags,
    entries: Vec<Entry>,
}

impl<'a> Series<'a> {
    pub fn new(flags: &'a RenderFlags) -> Result<Self> {
        let Some(path) = &flags.series.cameras else { return Ok(Self { flags, entries: Vec::new() }) };
        let entries = read(path, flags.camera.size).map_err(|error| error.in_file(path))?;
        if entries.is_empty() {
            return Err(Error::invalid("the file has no cameras").in_file(path));
        }
        if entries.iter().any(|entry| entry.distorted) {
            let warning =
                Error::invalid("lens distortion is ignored: the pictures are those of a pinhole camera")
                    .in_file(path);
            if flags.load.strict {
                return Err(warning);
            }
            terminal::warning(warning);
        }
        Ok(Self { flags, entries })
    }

    pub fn count(&self) -> usize {
        self.flags
            .series
            .turntable
            .or(self.flags.series.views)
            .map_or(self.entries.len().max(1), |count| count as usize)
    }

    /// What `{camera}` stands for: its photograph's name without folders or extension, or else its number.
    pub fn name(&self, frame: usize) -> String {
        let file = self
            .entries
            .get(frame)
            .and_then(|entry| entry.name.rsplit(['/', '\\', ':']).next())
            .unwrap_or_default();
        let stem = file
            .rsplit_once('.')
            .filter(|(_, ending)| ending.starts_with(char::is_alphabetic))
            .map_or(file, |(stem, _)| stem);
        match stem.trim_start_matches('.') {
            "" => format!("{frame:04}"),
            stem => stem.replace(char::is_control, "_"),
        }
    }

    pub fn cameras(&self, scene: &Scene) -> Result<Vec<Camera>> {
        let (series, flags) = (&self.flags.series, &self.flags.camera);
        if let Some(path) = &series.cameras {
            let build = |(number, entry): (usize, &Entry)| {
                let built = flags.adjust(entry.builder.clone()).build(scene);
                built.map_err(|error| {
                    Error::new(error.kind(), format!("camera {number}: {}", error.cause())).in_file(path)
                })
            };
            return self.entries.iter().enumerate().map(build).collect();
        }
        match (series.turntable, series.views) {
            (Some(count), _) => flags.builder().turntable(scene, count),
            (_, Some(count)) => flags.builder().sphere(scene, count),
            _ => flags.builder().build(scene).map(|camera| vec![camera]),
        }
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

/// All the numbers of an array, or of an array of arrays.
fn numbers(value: &Value) -> Vec<f64> {
    match value.as_array() {
        Some(items) => items.iter().flat_map(numbers).collect(),
        None => value.as_f64().into_iter().collect(),
    }
}

fn matrix(value: &Value, what: &str) -> Result<DMat4> {
    super::values::matrix_by_rows(numbers(value)).map_err(|cause| Error::invalid(format!("{what}: {cause}")))
}
