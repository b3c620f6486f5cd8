//! Meshes, materials and textures: plain data, ready to draw.

mod bounds;
mod clusters;
mod contents;
mod extremes;
mod geometry;
mod material;
mod material_keys;
mod morton;
mod raster_state;
mod texture;

pub use bounds::Bounds;
pub(crate) use clusters::{CLUSTER_SIZE, Cluster, Clusters};
pub use contents::Scene;
pub(crate) use geometry::{Attribute, Geometry, Part, VertexColors};
pub(crate) use material::{Alpha, Filter, Levels, Map, Material, SpecularGlossiness, Wrap};
pub(crate) use material_keys::MaterialKey;
pub(crate) use raster_state::{Coverage, RasterState};
pub(crate) use texture::{Texture, TextureKind};
