//! Pictures and arrays to files.

#[cfg(feature = "cli")]
pub(crate) mod animation;
#[cfg(feature = "cli")]
pub(crate) mod arrays;
mod file;
mod picture;

#[cfg(feature = "window")]
pub(crate) use file::write_new;
pub(crate) use file::{extension, write_whole};
#[cfg(feature = "cli")]
pub(crate) use picture::PictureFormat;
pub(crate) use picture::VERSION_KEYWORD;
