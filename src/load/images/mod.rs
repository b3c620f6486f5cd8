//! Image files to pixels, and a scene's pixels to textures.

mod cache;
mod codecs;
mod dds;
mod encoded;
mod pixels;
mod tiff;

pub(crate) use cache::{ImageId, Images};
#[cfg(feature = "cli")]
pub(crate) use encoded::image_size;
pub(crate) use encoded::{Source, open_image};
