//! The light from all around, prepared so that a surface of any roughness finds its share in a few texels.

mod lobe;
mod map;
mod prefilter;
mod read;
mod sun;

pub use map::Environment;
pub(crate) use prefilter::{BLURRED_LEVELS, SHARPEST_ALPHA};
pub(crate) use sun::Sun;
