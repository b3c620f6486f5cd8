//! The integration tests, in one program so that they are linked once.

mod batches;
mod cameras;
mod check;
mod docs;
#[cfg(feature = "draco")]
mod draco;
mod errors;
#[cfg(feature = "fbx")]
mod fbx;
mod formats;
mod gltf;
#[cfg(feature = "ktx2")]
mod ktx2;
mod layout;
mod library;
mod lighting;
mod nodes;
mod obj;
mod oracle;
mod outside;
mod overwriting;
mod projection;
mod raster;
mod references;
mod released;
mod safety;
mod shading;
mod support;
#[cfg(all(feature = "window", target_os = "linux"))]
mod window;
#[cfg(any(feature = "3mf", feature = "collada"))]
mod xml;
