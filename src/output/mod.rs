//! Pictures, maps and animations to files.

mod animated_gif;
mod animated_png;
mod animation;
mod file;
mod frames;
mod maps;
mod openexr;
mod picture;
mod png_data;
mod video;

pub use animation::{Animation, AnimationFormat};
pub(crate) use file::extension;
pub use file::write_whole;
pub use maps::MapFormat;
pub use picture::PictureFormat;
pub(crate) use picture::VERSION_KEYWORD;
