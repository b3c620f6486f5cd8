//! The flags that say how a picture is drawn.

use clap::Args;
use frusta::{Background, Color, Cull, Light, LightKind, Lights, Result, Samples, Scene, Settings, Shading};

use crate::values;

#[derive(Args, Clone)]
#[command(next_help_heading = "Picture")]
pub(crate) struct PictureFlags {
    /// studio, phong, unlit, normals, depth or wireframe
    #[arg(
        long,
        value_name = "MODE",
        default_value = "studio",
        ignore_case = true,
        hide_possible_values = true
    )]
    shading: Shading,
    /// Samples a pixel: 1, 4, 8 or 16
    #[arg(long, value_name = "N", default_value = "4", hide_possible_values = true)]
    aa: Samples,
    /// A name, #rrggbb, or transparent [default: a grey backdrop]
    #[arg(long, value_name = "COLOUR", value_parser = values::background)]
    background: Option<Background>,
    /// One base colour instead of the model's own colours and colour textures
    #[arg(long, value_name = "COLOUR", alias = "colour")]
    color: Option<Color>,
    /// What shines under studio shading: studio, file (the model's own lights) or none [default: studio]
    #[arg(long, value_name = "LIGHTS", ignore_case = true, hide_possible_values = true)]
    lights: Option<Lights>,
    /// Shadows from the key light, or from the model's directional and spot lights
    #[arg(long)]
    shadows: bool,
    /// Ambient occlusion
    #[arg(long)]
    ao: bool,
    /// An invisible floor that catches the model's shadow
    #[arg(long)]
    ground: bool,
    /// Draw the polygons' visible edges over the surface
    #[arg(long)]
    edges: bool,
    /// Shade each triangle with its own normal
    #[arg(long)]
    flat: bool,
    /// The width of points
    #[arg(long, value_name = "PIXELS", default_value_t = 3.0, allow_hyphen_values = true)]
    point_size: f32,
    /// Leave out faces: none, back or front. Counter-clockwise is the front
    #[arg(
        long,
        value_name = "SIDE",
        default_value = "none",
        ignore_case = true,
        hide_possible_values = true
    )]
    cull: Cull,
}

impl PictureFlags {
    /// Advice, if `--lights` cannot do what it was meant to.
    pub fn lights_note(&self, scene: &Scene) -> Option<&'static str> {
        let casts_shadows = |light: &Light| matches!(light.kind(), LightKind::Directional | LightKind::Spot);
        match self.lights? {
            Lights::Studio => None,
            _ if self.shading != Shading::Studio => Some("--lights has an effect only with --shading studio"),
            Lights::File if scene.lights().next().is_none() => {
                Some("it has no lights, so --lights file leaves it dark")
            }
            Lights::File if scene.lights().any(casts_shadows) => None,
            _ => (self.shadows || self.ground)
                .then_some("there are no shadows, since no directional or spot light shines"),
        }
    }

    pub fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        settings.shading = self.shading;
        settings.samples = self.aa;
        settings.background = self.background.unwrap_or_default();
        settings.lights = self.lights.unwrap_or_default();
        settings.cull = self.cull;
        settings.color = self.color;
        settings.flat = self.flat;
        settings.edges = self.edges;
        settings.point_size = self.point_size;
        settings.shadows = self.shadows;
        settings.ambient_occlusion = self.ao;
        settings.ground = self.ground;
        settings.validate().map(|()| settings)
    }
}
