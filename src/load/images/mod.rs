//! Image files to pixels, and a scene's pixels to textures.

mod cache;
mod codecs;
mod dds;
mod encoded;
mod jpeg;
#[cfg(feature = "ktx2")]
mod ktx2;
mod orientation;
mod pixels;
mod resize;
mod tiff;

pub(crate) use cache::{ImageId, Images};
pub(crate) use encoded::{Source, check_sides, image_size, open_image};
