//! NeRF's transforms.json, in the original form and in those of instant-ngp and Nerfstudio.
//!
//! Each matrix goes from the camera to the world, with OpenGL's axes: x right, y up and z backward.

use std::f64::consts::PI;
use std::path::{Path, PathBuf};

use glam::{DMat4, DVec3};
use serde_json::Value;

use super::photographs::{smaller_copies, with_any_ending};
use super::reading::{Entry, Reading, from_corner_origin};
use super::{json, lenses};
use crate::error::{Error, Result};

/// That of the original synthetic data sets, whose files state none.
const USUAL_SIZE: [u32; 2] = [800, 800];

/// The keys that name other files than the photograph.
const FILE_KEYS: [&str; 5] = ["mask_path", "depth_file_path", "depth_path", "ply_file_path", "envmap"];

/// The keys of the focal length along one axis, in the order in which instant-ngp prefers them.
struct Axis {
    degrees: &'static str,
    pixels: &'static str,
    radians: &'static str,
}

const X: Axis = Axis { degrees: "x_fov", pixels: "fl_x", radians: "camera_angle_x" };
const Y: Axis = Axis { degrees: "y_fov", pixels: "fl_y", radians: "camera_angle_y" };

/// `size` is for frames that state none.
pub(super) fn read(file: &Value, path: &Path, size: Option<[u32; 2]>, undo_applied: bool) -> Result<Reading> {
    let applied = applied_transform(file);
    let mut reading = Reading { has_applied_transform: !matches!(applied, Ok(None)), ..Reading::default() };
    let folder = path.parent().unwrap_or(Path::new(""));
    let nerf = Nerf { file, folder, size, applied: if undo_applied { applied? } else { None } };
    reading.sources.extend(FILE_KEYS.iter().flat_map(|&key| nerf.find(&file[key])));
    for (number, frame) in json::list(file, "frames")?.iter().enumerate() {
        nerf.add(&mut reading, frame).map_err(|error| json::within("frame", number, &error))?;
    }
    Ok(reading)
}

/// What Nerfstudio did to the world of the original poses: a matrix, and then a scale of the positions.
fn applied_transform(file: &Value) -> Result<Option<(DMat4, f64)>> {
    let matrix = match file["applied_transform"] {
        Value::Null => DMat4::IDENTITY,
        _ => json::matrix(file, "applied_transform")?,
    };
    let scale = json::number(file, "applied_scale")?.unwrap_or(1.0);
    if !matrix.inverse().is_finite() || scale <= 0.0 {
        return Err(Error::invalid("applied_transform cannot be undone: it flattens the world"));
    }
    Ok((matrix != DMat4::IDENTITY || scale != 1.0).then_some((matrix, scale)))
}

struct Nerf<'a> {
    file: &'a Value,
    folder: &'a Path,
    size: Option<[u32; 2]>,
    /// What is to be undone.
    applied: Option<(DMat4, f64)>,
}

impl Nerf<'_> {
    fn add(&self, reading: &mut Reading, frame: &Value) -> Result<()> {
        let mut photographs = self.find(&frame["file_path"]);
        reading.sources.extend(FILE_KEYS.iter().flat_map(|&key| self.find(&frame[key])));
        let distortion = lenses::distortion(frame, self.file);
        reading.note_lens(lenses::terms(frame, self.file), distortion);

        let stated = self.stated_size(reading, frame)?;
        let of_photograph = || crate::load::image_size(photographs.first()?).ok().map(Into::into);
        let size = stated.or(self.size).or_else(of_photograph).unwrap_or(USUAL_SIZE);
        let [width, height] = size.map(f64::from);
        let [fx, fy] = self.focal_lengths(frame, width, height)?;
        let cx = json::number(self.owner(frame, "cx"), "cx")?.unwrap_or(width / 2.0);
        let cy = json::number(self.owner(frame, "cy"), "cy")?.unwrap_or(height / 2.0);

        let pose = reading.pose_of_opengl(self.world_from_camera(frame)?)?;
        let name = frame["file_path"].as_str().unwrap_or_default();
        let entry = Entry::new(name, from_corner_origin(size, [fx, fy, cx, cy], pose));
        photographs.extend(smaller_copies(self.folder, name));
        reading.entries.push(Entry { photographs, distortion, has_own_size: stated.is_some(), ..entry });
        Ok(())
    }

    /// A frame's own value beats the file's.
    fn owner<'a>(&'a self, frame: &'a Value, key: &str) -> &'a Value {
        if frame[key].is_null() { self.file } else { frame }
    }

    fn stated_size(&self, reading: &mut Reading, frame: &Value) -> Result<Option<[u32; 2]>> {
        let width = json::side(self.owner(frame, "w"), "w")?;
        let height = json::side(self.owner(frame, "h"), "h")?;
        if width.is_some() != height.is_some() {
            reading.warnings.insert("a frame has only one of w and h, so that one is not used");
        }
        Ok(width.zip(height).map(Into::into))
    }

    /// Pixels are square, unless both axes are given.
    fn focal_lengths(&self, frame: &Value, width: f64, height: f64) -> Result<[f64; 2]> {
        let own = (focal_length(frame, &X, width)?, focal_length(frame, &Y, height)?);
        // A fault in the file's lens does not matter to a frame that has its own.
        let of_file = |axis: &Axis, side: f64| match focal_length(self.file, axis, side) {
            Err(_) if own != (None, None) => Ok(None),
            found => found,
        };
        let shared = (of_file(&X, width)?, of_file(&Y, height)?);
        Ok(match (own, shared) {
            ((Some(fx), Some(fy)), _) => [fx, fy],
            // The frame gives the one axis that the file leaves out, or corrects fl_y alone.
            ((Some(fx), None), (None, Some(fy))) | ((None, Some(fy)), (Some(fx), None)) => [fx, fy],
            ((None, Some(fy)), (Some(fx), _)) if !frame[Y.pixels].is_null() => [fx, fy],
            ((Some(focal), None) | (None, Some(focal)), _) => [focal; 2],
            (_, (Some(fx), Some(fy))) => [fx, fy],
            (_, (Some(focal), None) | (None, Some(focal))) => [focal; 2],
            _ => {
                return Err(Error::invalid("it has no focal length: neither fl_x, camera_angle_x nor x_fov"));
            }
        })
    }

    fn world_from_camera(&self, frame: &Value) -> Result<DMat4> {
        // instant-ngp gives a moving camera a start and an end instead.
        let moves = frame["transform_matrix"].is_null() && !frame["transform_matrix_start"].is_null();
        let mut matrix =
            json::matrix(frame, if moves { "transform_matrix_start" } else { "transform_matrix" })?;
        if let Some((applied, scale)) = self.applied {
            matrix.w_axis *= DVec3::splat(1.0 / scale).extend(1.0);
            matrix = applied.inverse() * matrix;
        }
        Ok(matrix)
    }

    /// Every file that a value may name, the likeliest first.
    fn find(&self, name: &Value) -> Vec<PathBuf> {
        let Some(name) = name.as_str().map(|name| name.replace('\\', "/")) else { return Vec::new() };
        // A name that starts with two slashes would make Windows call another machine.
        if cfg!(windows) && name.starts_with("//") {
            return Vec::new();
        }
        with_any_ending(self.folder, &name)
    }
}

/// In pixels, if this object gives it, for a picture with this side.
fn focal_length(object: &Value, axis: &Axis, side: f64) -> Result<Option<f64>> {
    let of_angle = |radians: f64, key: &str, wanted: &str| match radians > 0.0 && radians < PI {
        true => Ok(Some(side / 2.0 / libm::tan(radians / 2.0))),
        false => Err(json::wrong_type(key, &object[key], wanted)),
    };
    if let Some(degrees) = json::number(object, axis.degrees)? {
        return of_angle(degrees.to_radians(), axis.degrees, "degrees between 0 and 180");
    }
    if let Some(pixels) = json::number(object, axis.pixels)? {
        return Ok(Some(pixels));
    }
    match json::number(object, axis.radians)? {
        Some(radians) => of_angle(radians, axis.radians, "radians between 0 and pi"),
        None => Ok(None),
    }
}
