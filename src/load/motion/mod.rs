//! An animated model, and the scene that it is at each moment.

mod moments;
mod outline;
mod scouts;
mod sweep;

pub use moments::Motion;
