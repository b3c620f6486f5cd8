//! One tile, from its samples to its pixels: fragments are found, queued, shaded and summed.

mod background;
mod blend;
mod block_queue;
mod color_buffer;
mod cutout;
mod depth_stack;
mod fragments;
mod hits;
mod labels;
mod map_buffer;
mod peel;
mod queues;
mod renderer;
mod resolve;
mod scatter_queue;
mod target;

pub(crate) use background::fill_blank;
pub(crate) use renderer::TileRenderer;
