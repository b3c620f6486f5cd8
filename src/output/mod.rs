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
pub(crate) use picture::{PictureFormat, VERSION_KEYWORD};
