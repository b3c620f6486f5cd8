//! Everything that shading reads in one frame.

use super::custom::CustomShader;
use super::light::{Ground, Lighting};
use crate::pipeline::Pass;
use crate::settings::Settings;

pub(crate) struct Shader<'a> {
    pub pass: &'a Pass<'a>,
    pub settings: &'a Settings,
    pub lighting: Lighting<'a>,
    pub ground: Option<Ground<'a>>,
    pub custom: Option<CustomShader<'a>>,
    /// Along the view axis in local space, where depth shading is white and where it is darkest.
    pub depth_range: [f32; 2],
}
