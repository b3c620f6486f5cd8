//! The flags that pose or play a model's animation.

use clap::Args;

use crate::values;

const DEFAULT_FPS: f64 = 30.0;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Motion")]
pub(crate) struct MotionFlags {
    /// The pose at this time of a glTF's animation [default: the rest pose]
    #[arg(long, value_name = "SECONDS", value_parser = values::number, allow_hyphen_values = true, conflicts_with = "animate")]
    pub time: Option<f64>,
    /// Which animation, by name or by number from 0 [default: the first]
    #[arg(long, value_name = "NAME")]
    pub animation: Option<String>,
    /// A frame for each 1/N second of the animation. With many cameras, a frame for each of those
    #[arg(long)]
    pub animate: bool,
    /// Frames a second, of --animate and of an animated file [default: 30, but a GIF of many cameras lasts about four seconds]
    #[arg(long, value_name = "N", value_parser = values::positive, allow_hyphen_values = true)]
    pub fps: Option<f64>,
}

impl MotionFlags {
    pub fn fps(&self) -> f64 {
        self.fps.unwrap_or(DEFAULT_FPS)
    }

    /// Whether the animation's keys must be read.
    pub fn need_keys(&self) -> bool {
        self.animate || self.time.is_some() || self.animation.is_some()
    }
}
