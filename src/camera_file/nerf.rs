//! NeRF's transforms.json, in the original form and in those of instant-ngp and Nerfstudio.
//!
//! Each matrix goes from the camera to the world, with OpenGL's axes: x right, y up and z backward.

use std::path::Path;

use glam::{DMat4, DVec4};
use serde_json::Value;

use super::entry::Entry;
use super::json::matrix;
use crate::error::{Error, Result};

/// That of the original synthetic data sets, whose files state none.
const USUAL_SIZE: [u32; 2] = [800, 800];

pub(super) fn read(
    file: &Value,
    frames: &[Value],
    path: &Path,
    size: Option<[u32; 2]>,
) -> Result<Vec<Entry>> {
    let entry = |(k, frame): (usize, &Value)| {
        // A frame's own value overrides the file's.
        let number = |key: &str| frame[key].as_f64().or(file[key].as_f64());
        let name = frame["file_path"].as_str().unwrap_or_default();
        let stated = number("w").zip(number("h")).map(|(width, height)| [width as u32, height as u32]);
        let size =
            stated.or(size).or_else(|| size_of_photograph(&path.with_file_name(name))).unwrap_or(USUAL_SIZE);
        let [width, height] = size.map(f64::from);

        let focal = |length: &str, angle: &str, side: f64| {
            number(length).or(number(angle).map(|angle| side / 2.0 / libm::tan(angle / 2.0)))
        };
        let fx = focal("fl_x", "camera_angle_x", width);
        let fy = focal("fl_y", "camera_angle_y", height);
        let (fx, fy) = fx
            .or(fy)
            .zip(fy.or(fx))
            .ok_or_else(|| Error::invalid(format!("frame {k} has neither fl_x nor camera_angle_x")))?;
        let k_matrix = [fx, fy, number("cx").unwrap_or(width / 2.0), number("cy").unwrap_or(height / 2.0)];

        let world_from_camera =
            matrix(&frame["transform_matrix"], &format!("the transform_matrix of frame {k}"))?;
        let pose = (world_from_camera * DMat4::from_diagonal(DVec4::new(1.0, -1.0, -1.0, 1.0))).inverse();
        let model = frame["camera_model"].as_str().or(file["camera_model"].as_str()).unwrap_or_default();
        let distorted = ["k1", "k2", "k3", "k4", "p1", "p2"]
            .iter()
            .any(|key| number(key).is_some_and(|value| value != 0.0))
            || ["FISHEYE", "EQUIRECT"].iter().any(|lens| model.contains(lens))
            || file["is_fisheye"] == true;
        Ok(Entry::from_corner_origin(name, size, k_matrix, pose, distorted))
    };
    frames.iter().enumerate().map(entry).collect()
}

fn size_of_photograph(path: &Path) -> Option<[u32; 2]> {
    let mut with_extension = path.as_os_str().to_owned();
    with_extension.push(".png");
    let found = [path, with_extension.as_ref()].into_iter().find(|path| path.is_file())?;
    crate::load::image_size(found).ok().map(Into::into)
}
