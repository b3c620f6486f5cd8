//! One frame: the stages of the pipeline, in order.

mod maps;
mod passes;
mod pool;
mod ray_hit;
mod renderer;
mod shadow_map;

pub use renderer::{RENDER_VERSION, Renderer};
