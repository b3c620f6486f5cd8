//! From the primitive that each sample sees to the colours of a tile.
//!
//! A *fragment* is one primitive in one pixel, and is shaded once however many samples it covers.
//! Fragments are queued by material and shaded in batches of 256, one stage after another, so each
//! stage is a short loop whose branches all go one way. `stages` shows them in order.

mod custom;
mod diagnostic;
mod edges;
mod light;
pub(crate) mod pyrender;
mod shader;
mod stages;
mod surface;
mod tile;

pub(crate) use custom::CustomShader;
pub use custom::SurfacePoint;
pub(crate) use light::{
    DepthImage, Floor, Ground, GroundShade, Lamp, LampShadow, Lamps, Lighting, MaskReader, Occlusion,
    Panorama, Rig, ShadowMask, Shadows, Studio, Surroundings, Survey, backward_of,
};
pub(crate) use shader::Shader;
pub(crate) use tile::{TileRenderer, fill_blank};
