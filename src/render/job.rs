//! What a frame is asked to draw, and the memory that frames reuse.

use super::backdrop::Backdrop;
use super::passes::Passes;
use crate::camera::Camera;
use crate::scene::Stage;
use crate::settings::Settings;
use crate::shade::{CustomShader, DepthImage, ShadowMask};
use crate::simd::Isa;

/// It has been checked.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub stage: &'a Stage,
    pub camera: &'a Camera,
    pub settings: &'a Settings,
    pub custom: Option<CustomShader<'a>>,
}

pub(super) struct Memory {
    pub passes: Passes,
    /// What the camera sees, at half the size, and what the lights see.
    pub seen: DepthImage,
    pub of_lights: Vec<DepthImage>,
    pub mask: ShadowMask,
    pub backdrop: Backdrop,
}

impl Memory {
    pub fn new(isa: Isa) -> Self {
        Self {
            passes: Passes::new(isa),
            seen: DepthImage::default(),
            of_lights: Vec::new(),
            mask: ShadowMask::default(),
            backdrop: Backdrop::default(),
        }
    }
}
