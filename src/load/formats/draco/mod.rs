//! Draco: a mesh or a point cloud, in a file of its own or in a glTF's buffer view.

#[cfg(not(feature = "draco"))]
mod absent;
#[cfg(feature = "draco")]
mod counts;
#[cfg(feature = "draco")]
mod model;
#[cfg(feature = "draco")]
mod stream;

#[cfg(not(feature = "draco"))]
pub(crate) use absent::{Decoded, Stream};
#[cfg(feature = "draco")]
pub(crate) use model::read;
#[cfg(feature = "draco")]
pub(crate) use stream::{Decoded, Stream};
