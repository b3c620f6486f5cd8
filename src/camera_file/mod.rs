//! Files of cameras: COLMAP's, NeRF's and frusta's own.

mod colmap;
mod entry;
mod file;
mod json;
mod nerf;
mod reader;
mod saved;

pub use file::{CameraFile, StoredCamera};
pub use reader::CameraReader;
