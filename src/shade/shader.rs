//! Everything that shading reads in one frame.

use super::custom::CustomShader;
use super::light::{Ground, Lighting};
use crate::pipeline::Pass;
use crate::settings::Settings;

#[derive(Clone, Copy)]
pub(crate) struct Shader<'a> {
    pub pass: &'a Pass<'a>,
    pub settings: &'a Settings,
    pub lighting: Lighting<'a>,
    pub ground: Option<&'a Ground<'a>>,
    pub custom: Option<CustomShader<'a>>,
    /// Along the view axis in local space, where depth shading is white and where it is darkest.
    pub depth_range: [f32; 2],
    /// For each draw, three rows from its mesh's positions to its node's space. Only the map of positions needs them.
    pub node_from_mesh: &'a [[[f32; 4]; 3]],
    /// Whether colours are wanted as floats, with no tone curve.
    pub is_linear: bool,
}

impl Shader<'_> {
    /// Whether colours are shaded, summed and laid over the background as shares of the picture's bytes.
    #[inline(always)]
    pub(super) fn is_encoded(&self) -> bool {
        self.settings.pyrender.is_some()
    }
}
