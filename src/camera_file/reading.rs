//! What a reader has found in a camera file.

use std::collections::BTreeSet;
use std::path::PathBuf;

use glam::{DMat4, DVec4};

use crate::camera::{Camera, CameraBuilder, Distortion, Intrinsics, uniform_scale};
use crate::error::{Error, Result};

#[derive(Default)]
pub(super) struct Reading {
    pub entries: Vec<Entry>,
    /// The file's words for whatever makes its lenses other than pinholes: of those that can be drawn, and the rest.
    pub lens_terms: BTreeSet<String>,
    pub unsupported_terms: BTreeSet<String>,
    pub warnings: BTreeSet<&'static str>,
    pub sources: Vec<PathBuf>,
    pub has_applied_transform: bool,
}

/// One camera.
pub(super) struct Entry {
    /// Of its photograph, as the file writes it. It may be empty.
    pub name: String,
    /// The copies of it that were found, the likeliest first.
    pub photographs: Vec<PathBuf>,
    pub builder: CameraBuilder,
    /// It goes into the builder only if the reader is asked for lenses.
    pub distortion: Option<Distortion>,
    pub has_own_size: bool,
}

impl Entry {
    pub fn new(name: &str, builder: CameraBuilder) -> Self {
        Self { name: name.to_owned(), photographs: Vec::new(), builder, distortion: None, has_own_size: true }
    }
}

const SCALED: &str = "a camera's rotation is also scaled: the scale is taken out";

impl Reading {
    /// Keeps a camera's words for its lens, which is `None` if it cannot be drawn.
    pub fn note_lens(&mut self, terms: impl IntoIterator<Item = String>, distortion: Option<Distortion>) {
        if distortion.is_some() { &mut self.lens_terms } else { &mut self.unsupported_terms }.extend(terms);
    }

    /// A world-to-camera pose without its uniform scale. The eye stays where it is.
    pub fn unscaled(&mut self, pose: DMat4) -> DMat4 {
        let Some(scale) = uniform_scale(pose) else { return pose };
        self.warnings.insert(SCALED);
        DMat4::from_diagonal(DVec4::splat(1.0 / scale).with_w(1.0)) * pose
    }

    /// OpenCV's pose, from a camera-to-world matrix with OpenGL's axes: x right, y up and z backward.
    pub fn pose_of_opengl(&mut self, world_from_camera: DMat4) -> Result<DMat4> {
        let pose = (world_from_camera * DMat4::from_diagonal(DVec4::new(1.0, -1.0, -1.0, 1.0))).inverse();
        if !pose.is_finite() {
            return Err(Error::invalid("its matrix has no inverse, so it is not a pose"));
        }
        Ok(self.unscaled(pose))
    }
}

/// A camera whose principal point is in the convention that puts the top-left pixel's centre at (0.5, 0.5).
pub(super) fn from_corner_origin(
    [width, height]: [u32; 2],
    [fx, fy, cx, cy]: [f64; 4],
    pose: DMat4,
) -> CameraBuilder {
    let intrinsics = Intrinsics { fx, fy, cx: cx - 0.5, cy: cy - 0.5 };
    Camera::builder(width, height).intrinsics(intrinsics).pose(pose)
}
