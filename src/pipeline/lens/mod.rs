//! The rays of a real lens, and where things show through it.
//!
//! *Camera* space has OpenCV's axes, x right, y down and z forward, about the eye. A direction is first
//! made *flat*: (x, y)/z, or for a fisheye its angle from the axis, laid toward (x, y). The lens's
//! polynomials then *distort* that, and K takes it to a pixel. A *radius* is a flat point's length.

mod inverse;
mod model;
mod outline;
mod patch;
mod prepared;
mod profile;
mod segment;

pub(super) use patch::Patch;
pub(crate) use prepared::Lens;
pub(super) use segment::{DepthCut, Piece};
