//! COLMAP's sparse models, in text and in binary. Poses go from the world to the camera with
//! OpenCV's axes, but the top-left pixel's centre is at (0.5, 0.5).

mod binary;
mod model;
mod places;
mod records;
mod text;

pub(super) use model::{find, read};
