//! A reader for each file format.

#[cfg(feature = "collada")]
pub(super) mod collada;
pub(super) mod draco;
#[cfg(feature = "fbx")]
pub(super) mod fbx;
pub(super) mod gltf;
pub(super) mod mtl;
pub(super) mod obj;
pub(super) mod off;
pub(super) mod ply;
pub(super) mod stl;
#[cfg(feature = "3mf")]
pub(super) mod three_mf;
pub(super) mod xyz;
