//! From a surface and its base colour to the light that leaves it.

mod depth_image;
mod finish;
mod ground;
mod lights;
mod occlusion;
mod phong;
mod receiver;
mod shadow;
mod spiral;
mod studio;
mod tone;

pub(crate) use depth_image::DepthImage;
pub(crate) use ground::Ground;
pub(crate) use lights::{Lighting, Lights};
pub(crate) use occlusion::Occlusion;
pub(super) use phong::phong;
pub(crate) use shadow::Shadows;
pub(super) use studio::studio;
