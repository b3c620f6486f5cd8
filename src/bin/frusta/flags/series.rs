//! The flags that ask for many cameras.

use std::path::PathBuf;

use clap::Args;

use crate::values;

const MOST_FRAMES: i64 = 1_000_000;

#[derive(Args, Clone)]
#[command(next_help_heading = "Many cameras")]
#[group(multiple = false)]
pub(crate) struct SeriesFlags {
    /// N frames of a full turn about the up axis
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MOST_FRAMES))]
    pub turntable: Option<u32>,
    /// N views spread evenly over a sphere
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MOST_FRAMES), conflicts_with_all = ["view", "orbit", "camera"])]
    pub views: Option<u32>,
    /// Every camera of a NeRF transforms.json or camera_path.json, a COLMAP model, or a file from --save-cameras
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["view", "orbit", "eye", "target", "fov", "ortho", "frustum", "intrinsics", "distortion", "fisheye", "pose", "camera"])]
    pub cameras: Option<PathBuf>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Many cameras")]
pub(crate) struct StoredFlags {
    /// Multiply the size of each camera of --cameras, and its lens with it
    #[arg(long, value_name = "K", value_parser = values::positive, allow_hyphen_values = true)]
    pub camera_scale: Option<f64>,
    /// Draw the cameras of --cameras through their lenses, and not as pinholes
    #[arg(long)]
    pub lenses: bool,
    /// Where the photographs of --background photos are [default: where COLMAP and Nerfstudio keep them]
    #[arg(long, value_name = "DIR")]
    pub photos: Option<PathBuf>,
    /// Take the cameras of a Nerfstudio file back to the world that they came from, such as COLMAP's
    #[arg(long)]
    pub undo_applied_transform: bool,
}
