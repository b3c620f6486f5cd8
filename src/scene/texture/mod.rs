//! Textures, from an image's bytes to the mip levels that the sampler reads.

mod bitmap;
mod decoder;
mod mipmapped;
mod narrow;
mod shrink;

pub(crate) use bitmap::Bitmap;
pub(crate) use decoder::{Texel, TextureKind};
pub(crate) use mipmapped::{Form, Texture};
pub(crate) use narrow::Narrow;
