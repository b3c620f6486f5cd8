//! Pictures, maps and animations to files.

mod animated_gif;
mod animation;
mod file;
mod maps;
mod openexr;
mod picture;
mod png_data;

pub use animation::{Animation, AnimationFormat};
pub(crate) use file::extension;
pub use file::write_whole;
pub use maps::MapFormat;
pub use picture::PictureFormat;
pub(crate) use picture::VERSION_KEYWORD;
