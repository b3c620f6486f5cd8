//! Files of cameras: COLMAP's, NeRF's and frusta's own.

mod camera_path;
mod colmap;
mod file;
mod json;
mod lenses;
mod names;
mod nerf;
mod photographs;
mod reader;
mod reading;
mod saved;

pub use file::{CameraFile, StoredCamera};
pub use reader::CameraReader;
