//! What a model's two files hold, in either form.

use std::f64::consts::{PI, TAU};

use crate::camera::Distortion;

/// One of COLMAP's camera models. Its parameters are the focal lengths, the principal point, and then coefficients.
pub(super) struct Model {
    pub name: &'static str,
    focal_count: usize,
    pub parameter_count: usize,
    family: Family,
}

enum Family {
    /// A pinhole when all its coefficients are zero.
    Perspective,
    Fisheye,
    /// A pinhole when alpha, its first coefficient, is zero.
    Unified,
    /// Its parameters are only the width and height of the whole sphere.
    Panorama,
}

const fn model(name: &'static str, focal_count: usize, parameter_count: usize, family: Family) -> Model {
    Model { name, focal_count, parameter_count, family }
}

/// In the order of COLMAP's ids.
pub(super) static MODELS: [Model; 18] = [
    model("SIMPLE_PINHOLE", 1, 3, Family::Perspective),
    model("PINHOLE", 2, 4, Family::Perspective),
    model("SIMPLE_RADIAL", 1, 4, Family::Perspective),
    model("RADIAL", 1, 5, Family::Perspective),
    model("OPENCV", 2, 8, Family::Perspective),
    model("OPENCV_FISHEYE", 2, 8, Family::Fisheye),
    model("FULL_OPENCV", 2, 12, Family::Perspective),
    model("FOV", 2, 5, Family::Perspective),
    model("SIMPLE_RADIAL_FISHEYE", 1, 4, Family::Fisheye),
    model("RADIAL_FISHEYE", 1, 5, Family::Fisheye),
    model("THIN_PRISM_FISHEYE", 2, 12, Family::Fisheye),
    model("RAD_TAN_THIN_PRISM_FISHEYE", 2, 16, Family::Fisheye),
    model("SIMPLE_DIVISION", 1, 4, Family::Perspective),
    model("DIVISION", 2, 5, Family::Perspective),
    model("SIMPLE_FISHEYE", 1, 3, Family::Fisheye),
    model("FISHEYE", 2, 4, Family::Fisheye),
    model("EUCM", 2, 6, Family::Unified),
    model("EQUIRECTANGULAR", 0, 2, Family::Panorama),
];

/// What COLMAP calls a camera.
pub(super) struct Lens {
    pub id: u32,
    pub model: &'static Model,
    pub size: [u32; 2],
    /// As many as the model has.
    pub parameters: Vec<f64>,
}

impl Lens {
    /// The fx, fy, cx and cy of the pinhole that agrees with it along its axis.
    pub fn pinhole(&self) -> [f64; 4] {
        let values = &self.parameters;
        match self.model.focal_count {
            0 => [values[0] / TAU, values[1] / PI, values[0] / 2.0, values[1] / 2.0],
            count => [values[0], values[count - 1], values[count], values[count + 1]],
        }
    }

    /// `None` for a model that cannot be drawn.
    pub fn distortion(&self) -> Option<Distortion> {
        let given = &self.parameters[self.model.focal_count + 2..];
        let padded: [f64; 8] = std::array::from_fn(|k| given.get(k).copied().unwrap_or(0.0));
        match self.model.name {
            "SIMPLE_RADIAL" | "RADIAL" | "OPENCV" | "FULL_OPENCV" => Distortion::opencv(&padded).ok(),
            "SIMPLE_FISHEYE" | "FISHEYE" | "SIMPLE_RADIAL_FISHEYE" | "RADIAL_FISHEYE" | "OPENCV_FISHEYE" => {
                Distortion::fisheye(&padded).ok()
            }
            "THIN_PRISM_FISHEYE" => {
                let [k1, k2, p1, p2, k3, k4, sx1, sy1] = padded;
                Distortion::fisheye(&[k1, k2, k3, k4, p1, p2, sx1, sy1]).ok()
            }
            _ => None,
        }
    }

    pub fn is_pinhole(&self) -> bool {
        let coefficients = &self.parameters[self.model.focal_count + 2..];
        match self.model.family {
            Family::Perspective => coefficients.iter().all(|&value| value == 0.0),
            Family::Unified => coefficients[0] == 0.0,
            Family::Fisheye | Family::Panorama => false,
        }
    }
}

/// What COLMAP calls an image.
pub(super) struct Photograph {
    pub id: u32,
    /// A quaternion with w first, then a translation.
    pub pose: [f64; 7],
    pub lens: u32,
    pub name: String,
}
