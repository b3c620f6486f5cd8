//! Files to a [`Scene`](crate::Scene).

mod context;
mod files;
mod formats;
mod from_code;
mod geometry;
mod images;
mod limits;
mod loader;
mod memory;
mod open;

#[cfg(feature = "cli")]
pub(crate) use files::{read::read_file, sniff::has_model_extension, text::narrow};
pub use from_code::builder::SceneBuilder;
#[cfg(feature = "cli")]
pub(crate) use images::image_size;
pub(crate) use images::open_image;
pub use loader::Loader;
#[cfg(feature = "cli")]
pub(crate) use open::Input;
