//! Files to a [`Scene`](crate::Scene).

mod assembly;
mod choice;
mod contain;
mod context;
#[cfg(any(feature = "3mf", feature = "collada", feature = "fbx"))]
mod copies;
mod dispatch;
mod environment;
mod files;
mod formats;
mod from_code;
mod geometry;
#[cfg(any(feature = "3mf", feature = "collada"))]
mod hierarchy;
mod images;
mod input;
mod limits;
mod loader;
mod motion;
mod open;
mod packed;
mod rig;
mod sources;

pub(crate) use files::{read::read_file, text::narrow};
pub use from_code::{Coordinate, MaterialBuilder, MeshBuilder, SceneBuilder, TextureMap};
pub(crate) use images::{image_size, open_image};
pub use input::Input;
pub use loader::Loader;
pub use motion::Motion;
