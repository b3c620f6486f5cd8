//! Meshes, materials and textures: plain data, ready to draw.

mod bounds;
mod clusters;
mod contents;
mod extremes;
mod material;
mod mesh;
mod texture;

pub use bounds::Bounds;
pub(crate) use clusters::{CLUSTER_SIZE, Class, Cluster, Clusters, Coverage, Look};
pub use contents::Scene;
pub(crate) use material::{Alpha, Map, Material, Wrap};
pub(crate) use mesh::{Attribute, Mesh, Part, VertexColors};
pub(crate) use texture::{Texture, TextureKind};
