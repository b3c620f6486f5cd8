//! What keeps light from a point: shadows and ambient occlusion.

mod depth_image;
mod floor;
mod lamp_shadow;
mod mask_blur;
mod mask_survey;
mod occlusion;
mod receiver;
mod shadow;
mod shadow_mask;
mod spiral;

pub(crate) use depth_image::DepthImage;
pub(crate) use floor::Floor;
pub(crate) use lamp_shadow::LampShadow;
pub(crate) use mask_survey::Survey;
pub(crate) use occlusion::Occlusion;
pub(super) use receiver::{Receiver, Unblocked, receivers};
pub(crate) use shadow::Shadows;
pub(crate) use shadow_mask::{MaskReader, ShadowMask};
