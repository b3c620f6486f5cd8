//! The light from all around, prepared so that a surface of any roughness finds its share in a few texels.

mod lobe;
mod map;
mod prefilter;
mod prepare;
mod sun;

pub use map::Environment;
pub(crate) use prefilter::{BLURRED_LEVELS, SHARPEST_ALPHA};
pub(crate) use prepare::check_size;
pub(crate) use sun::Sun;
