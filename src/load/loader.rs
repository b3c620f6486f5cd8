//! The options of loading.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use crate::settings::SimdLevel;

/// How models are opened. [`Scene::open`](crate::Scene::open) uses the defaults.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    pub(super) confine: Option<PathBuf>,
    pub(super) texture: Option<PathBuf>,
    pub(super) crease: Option<f32>,
    pub(super) variant: Option<String>,
    pub(super) strict: bool,
    pub(super) simd: SimdLevel,
    pub(super) bytes_read: Option<Arc<AtomicU64>>,
}

impl Loader {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads no file that a model names unless it lies in this folder, with symbolic links followed.
    pub fn confine(self, folder: impl Into<PathBuf>) -> Self {
        Self { confine: Some(folder.into()), ..self }
    }

    /// Gives this colour texture to every material that has none.
    pub fn texture(self, image: impl Into<PathBuf>) -> Self {
        Self { texture: Some(image.into()), ..self }
    }

    /// Where a file has no normals, edges sharper than this many degrees stay sharp. The default is 40.
    /// Setting it overrides an OBJ's smoothing groups.
    pub fn crease(self, degrees: f32) -> Self {
        Self { crease: Some(degrees), ..self }
    }

    /// Shows one of a glTF's material [`variants`](crate::Scene::variants), by name, or else by its number
    /// from 0. Of several files, those without it keep their own materials. If none has it, that is an error.
    pub fn variant(self, name: impl Into<String>) -> Self {
        Self { variant: Some(name.into()), ..self }
    }

    /// Turns warnings into errors.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// The instruction set that computes normals, and later prepares the scene. It never changes the result.
    pub fn simd(self, simd: SimdLevel) -> Self {
        Self { simd, ..self }
    }

    /// Adds to this counter as the models' own bytes are read, for another thread to show.
    pub fn progress(self, bytes_read: Arc<AtomicU64>) -> Self {
        Self { bytes_read: Some(bytes_read), ..self }
    }
}
