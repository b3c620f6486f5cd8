//! Where the picture is taken from, and with what lens.

mod builder;
mod complete;
mod distortion;
mod fit;
mod framing;
mod in_model;
mod matrix;
mod opencv;
mod orbit;
mod projection;
mod refusal;
mod series;

pub use builder::CameraBuilder;
pub(crate) use builder::{Lens, Place};
pub use complete::Camera;
pub(crate) use complete::distances;
pub use distortion::Distortion;
pub use opencv::Intrinsics;
pub(crate) use opencv::uniform_scale;
pub(crate) use orbit::Orbit;
pub use orbit::Viewpoint;
pub use projection::Frustum;
