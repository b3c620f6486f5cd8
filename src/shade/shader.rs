//! Everything that shading reads in one frame.

use super::custom::CustomShader;
use super::light::{Ground, Lighting, Surroundings};
use super::shadows::DepthImage;
use crate::pipeline::Pass;
use crate::scene::{Alpha, Material};
use crate::settings::{Background, Settings};

#[derive(Clone, Copy)]
pub(crate) struct Shader<'a> {
    pub pass: &'a Pass<'a>,
    pub settings: &'a Settings,
    pub lighting: Lighting<'a>,
    pub ground: Option<&'a Ground<'a>>,
    /// What shows behind the model, if that is the environment.
    pub sky: Option<Surroundings<'a>>,
    /// Of the whole scene over the background.
    pub opacity: f32,
    /// Given for the picture of what lies behind glass, which is at this depth.
    pub glass_in_front: Option<&'a DepthImage>,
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

    /// Whether each empty pixel has to be worked out.
    pub fn has_varied_background(&self) -> bool {
        self.ground.is_some() || self.sky.is_some()
    }

    /// Whether the background may be see-through.
    pub fn has_alpha(&self) -> bool {
        self.settings.background_picture.is_some() || self.settings.background == Background::Transparent
    }

    pub fn is_on_nothing(&self) -> bool {
        self.settings.background_picture.is_none() && self.settings.background == Background::Transparent
    }

    /// Whether glass lets the background's alpha through, although it hides what lies behind it.
    pub(super) fn has_clear_glass(&self) -> bool {
        self.lighting.backdrop.is_some() && self.has_alpha()
    }

    /// Whether the alpha of a material's shaded fragments counts.
    pub(super) fn uses_alpha_of(&self, material: &Material) -> bool {
        material.alpha == Alpha::Blend || self.has_clear_glass() && material.is_glass()
    }
}
