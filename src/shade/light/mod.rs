//! From a surface and its base colour to the light that leaves it.

mod depth_image;
mod finish;
mod ground;
mod lamp;
mod lamp_shadow;
mod lamplight;
mod lighting;
mod occlusion;
mod phong;
mod receiver;
mod rig;
mod shadow;
mod spiral;
mod studio;
mod tone;

pub(crate) use depth_image::DepthImage;
pub(super) use finish::{Finish, finishes};
pub(crate) use ground::Ground;
pub(super) use lamp::Beam;
pub(crate) use lamp::{Lamp, Lamps, backward_of};
pub(crate) use lamp_shadow::LampShadow;
pub(crate) use lighting::Lighting;
pub(super) use lighting::illuminate;
pub(crate) use occlusion::Occlusion;
pub(super) use phong::phong;
pub(super) use receiver::{Receiver, receivers};
pub(crate) use rig::Rig;
pub(crate) use shadow::Shadows;
pub(super) use tone::apply_tone_curve;
