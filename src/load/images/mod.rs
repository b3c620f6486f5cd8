//! Image files to pixels, and a scene's pixels to textures.

mod cache;
mod encoded;

pub(crate) use cache::{ImageId, Images};
pub(crate) use encoded::{Source, open_image};
