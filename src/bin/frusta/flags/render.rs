//! All the flags of a picture together.

use clap::Args;
use frusta::{Result, Settings};

use super::camera::CameraFlags;
use super::load::LoadFlags;
use super::motion::MotionFlags;
use super::picture::PictureFlags;
use super::series::{SeriesFlags, StoredFlags};

#[derive(Args, Clone)]
pub(crate) struct RenderFlags {
    #[command(flatten)]
    pub camera: CameraFlags,
    #[command(flatten)]
    pub series: SeriesFlags,
    #[command(flatten)]
    pub stored: StoredFlags,
    #[command(flatten)]
    pub motion: MotionFlags,
    #[command(flatten)]
    pub picture: PictureFlags,
    #[command(flatten)]
    pub load: LoadFlags,
}

impl RenderFlags {
    pub fn settings(&self) -> Result<Settings> {
        self.picture.settings(self.load.strict)
    }
}
