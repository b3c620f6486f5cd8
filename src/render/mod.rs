//! One frame: the stages of the pipeline, in order.

mod maps;
mod passes;
mod pool;
mod ray_hit;
mod renderer;
mod shadow_map;

pub(crate) use pool::Pool;
pub use renderer::{RENDER_VERSION, Renderer};
