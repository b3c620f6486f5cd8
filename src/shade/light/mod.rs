//! From a surface and its base colour to the light that leaves it.

mod albedo;
mod bsdf;
mod film;
mod finish;
mod glass;
mod ground;
mod lamp;
mod lamplight;
mod layers;
mod lighting;
mod lookup;
mod panorama;
mod phong;
mod rig;
mod studio;
mod surroundings;
mod tone;

pub(super) use finish::{Finish, finishes};
pub(crate) use ground::{Ground, GroundShade};
pub(super) use lamp::Beam;
pub(crate) use lamp::{Lamp, Lamps, backward_of};
pub(crate) use lighting::Lighting;
pub(super) use lighting::illuminate;
pub(crate) use panorama::Panorama;
pub(super) use phong::phong;
pub(crate) use rig::Rig;
pub(crate) use studio::Studio;
pub(crate) use surroundings::Surroundings;
pub(super) use tone::{apply_tone_curve, exposed, tone_mapped};
