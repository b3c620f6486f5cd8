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
mod shadows;
mod stages;
mod surface;
mod tile;

pub(crate) use custom::CustomShader;
pub use custom::SurfacePoint;
pub(crate) use light::{
    Ground, GroundShade, Lamp, Lamps, Lighting, Panorama, Rig, Studio, Surroundings, backward_of,
};
pub(crate) use shader::Shader;
pub(crate) use shadows::{DepthImage, Floor, LampShadow, MaskReader, Occlusion, ShadowMask, Shadows, Survey};
pub(crate) use tile::{TileRenderer, fill_blank};
