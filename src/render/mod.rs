//! One frame: the stages of the pipeline, in order.

mod backdrop;
mod frame;
mod job;
mod lamp_views;
mod lit;
mod passes;
mod pool;
mod renderer;
mod shadow_map;
mod sources;

pub use renderer::{RENDER_VERSION, Renderer};
