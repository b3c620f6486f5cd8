//! One frame: the stages of the pipeline, in order.

mod frame;
mod lamp_views;
mod passes;
mod pool;
mod renderer;
mod shadow_map;

pub use renderer::{RENDER_VERSION, Renderer};
