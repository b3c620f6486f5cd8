//! Scenes, meshes and materials from what a program already holds in memory.

mod material_builder;
mod mesh_builder;
mod reshape;
mod scene_builder;
mod texture_map;
mod tobj_models;
mod vectors;

pub use material_builder::MaterialBuilder;
pub use mesh_builder::MeshBuilder;
pub use scene_builder::SceneBuilder;
pub use texture_map::TextureMap;
pub use vectors::Coordinate;
