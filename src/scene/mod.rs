//! Meshes, materials and textures: plain data, ready to draw.

mod bounds;
mod clusters;
mod contents;
mod extremes;
mod material;
mod material_keys;
mod mesh;
mod morton;
mod raster_state;
mod texture;

pub use bounds::Bounds;
pub(crate) use clusters::{CLUSTER_SIZE, Cluster, Clusters};
pub use contents::Scene;
pub(crate) use material::{Alpha, Filter, Levels, Map, Material, SpecularGlossiness, Wrap};
pub(crate) use material_keys::MaterialKey;
pub(crate) use mesh::{Attribute, Mesh, Part, VertexColors};
pub(crate) use raster_state::{Coverage, RasterState};
pub(crate) use texture::{Texture, TextureKind};
