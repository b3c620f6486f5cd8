//! How much a file may ask for. Each limit is far above real use, and is checked before the memory
//! is spent. docs/formats.md lists them for users.

use crate::error::{Error, ErrorKind, Result};

/// Of each kind of vertex, and of primitives. Indices then leave two bits free.
pub(crate) const ELEMENTS: u64 = 1 << 29;
/// The vertices or primitives that a glTF's meshes hold.
pub(crate) const GLTF_ELEMENTS: u64 = 1 << 26;
/// Of a file's meshes, and the vertices or primitives that they all draw.
pub(crate) const COPIES: u64 = 1 << 21;
pub(crate) const DRAWN: u64 = 1 << 33;
/// The numbers in an animation's keys, and the changes and joint weights of the vertices that it moves.
pub(crate) const GLTF_ANIMATED: u64 = 1 << 27;
/// The corners, vertices and weights of an FBX's meshes, each counted for every set of materials that it has.
#[cfg(feature = "fbx")]
pub(crate) const FBX_VALUES: u64 = 1 << 28;
#[cfg(feature = "fbx")]
pub(crate) const FBX_NODE_DEPTH: u32 = 1 << 12;
pub(crate) const POLYGON_CORNERS: u64 = 1 << 16;
pub(crate) const MATERIALS: u64 = 1 << 20;
pub(crate) const LINE_BYTES: u64 = 1 << 26;
pub(crate) const PLY_HEADER_LINES: u64 = 1 << 20;
/// Of a binary model from a stream, and of each file that a model names.
pub(crate) const STREAM_BYTES: u64 = 1 << 32;
/// A packed file may grow to the first size, and past that by the ratio, up to [`STREAM_BYTES`].
pub(crate) const UNPACKED_AT_ANY_RATIO: u64 = 1 << 28;
pub(crate) const UNPACKED_RATIO: u64 = 100;
pub(crate) const ARCHIVE_MEMBERS: u64 = 1 << 17;
pub(crate) const ARCHIVE_NESTING: u64 = 3;
#[cfg(any(feature = "3mf", feature = "collada"))]
pub(crate) const XML_NESTING: u64 = 1 << 12;
#[cfg(any(feature = "3mf", feature = "collada"))]
pub(crate) const XML_ELEMENTS: u64 = 1 << 23;
/// With each node counted as often as it is placed.
#[cfg(any(feature = "3mf", feature = "collada"))]
pub(crate) const INSTANCED_NODES: u64 = 1 << 21;
/// The layers of a 3MF's multi-property, or the materials of its composite.
#[cfg(feature = "3mf")]
pub(crate) const MIXED_PROPERTIES: u64 = 64;
/// The bytes of a COLLADA file that may be read again for other instances, beyond 16 times its size.
#[cfg(feature = "collada")]
pub(crate) const COLLADA_REREAD: u64 = 1 << 28;
/// In all of a scene's textures.
pub(crate) const TEXELS: u64 = 1 << 29;

pub(crate) fn check(count: u64, limit: u64, what: &str) -> Result<()> {
    if count > limit {
        return Err(Error::new(ErrorKind::Limit, format!("{count} {what} are past the limit of {limit}")));
    }
    Ok(())
}
