//! Nerfstudio's camera_path.json: a size, and for each frame a vertical field of view and a matrix
//! from the camera to the world, with OpenGL's axes.

use serde_json::Value;

use super::reading::{Entry, Reading, from_corner_origin};
use super::{json, lenses};
use crate::error::{Error, Result};

pub(super) fn read(file: &Value) -> Result<Reading> {
    let side =
        |key: &str| json::side(file, key)?.ok_or_else(|| Error::invalid(format!("the file has no {key}")));
    let size = [side("render_width")?, side("render_height")?];
    let mut reading = Reading::default();
    for (number, camera) in json::list(file, "camera_path")?.iter().enumerate() {
        add(&mut reading, camera, file, size).map_err(|error| json::within("camera", number, &error))?;
    }
    Ok(reading)
}

/// Pixels are square: Nerfstudio does not read `aspect` back either.
fn add(reading: &mut Reading, camera: &Value, file: &Value, size: [u32; 2]) -> Result<()> {
    let degrees = json::number(camera, "fov")?.ok_or_else(|| json::missing("fov"))?;
    if degrees <= 0.0 || degrees >= 180.0 {
        return Err(json::wrong_type("fov", &camera["fov"], "degrees between 0 and 180"));
    }
    let [cx, cy] = size.map(|side| f64::from(side) / 2.0);
    let focal = cy / libm::tan(degrees.to_radians() / 2.0);
    let pose = reading.pose_of_opengl(json::matrix(camera, "camera_to_world")?)?;
    let distortion = lenses::distortion(camera, file);
    reading.note_lens(lenses::terms(camera, file), distortion);
    let entry = Entry::new("", from_corner_origin(size, [focal, focal, cx, cy], pose));
    reading.entries.push(Entry { distortion, ..entry });
    Ok(())
}
