//! The flags that say how a picture is drawn.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{OsStringValueParser, TypedValueParser};
use frusta::{
    Background, Color, Cull, Environment, Light, LightKind, Lights, Result, Samples, Scene, Settings,
    Shading, Tone,
};

use crate::terminal;
use crate::values::{self, Behind};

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
    /// A name, #rrggbb, R,G,B, transparent, env, a picture's file, or photos for each camera's own [default: a grey backdrop]
    #[arg(long, value_name = "COLOUR", value_parser = OsStringValueParser::new().try_map(values::background))]
    pub background: Option<Behind>,
    /// How much the model hides the background, from 0 to 1
    #[arg(long, value_name = "K", default_value_t = 1.0, allow_hyphen_values = true)]
    opacity: f32,
    /// One base colour instead of the model's own colours and colour textures
    #[arg(long, value_name = "COLOUR", alias = "colour")]
    color: Option<Color>,
    /// What shines under studio shading: studio, file (the model's own lights) or none [default: studio, or none with --env]
    #[arg(long, value_name = "LIGHTS", ignore_case = true, hide_possible_values = true)]
    lights: Option<Lights>,
    /// Light the model with an equirectangular .hdr or .exr
    #[arg(long, value_name = "FILE")]
    pub env: Option<PathBuf>,
    /// Turn that counter-clockwise about the up axis
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0, allow_hyphen_values = true)]
    env_rotation: f32,
    /// Double the light so many times, or below 0 halve it
    #[arg(long, value_name = "STOPS", default_value_t = 0.0, allow_hyphen_values = true)]
    exposure: f32,
    /// neutral eases bright colours toward white, and none cuts them off
    #[arg(
        long,
        value_name = "CURVE",
        default_value = "neutral",
        ignore_case = true,
        hide_possible_values = true
    )]
    tone: Tone,
    /// The most texture probes along a slant, 1 to 16 [default: 8 in studio, else 1]
    #[arg(long, value_name = "N")]
    anisotropy: Option<u32>,
    /// Shadows from the key light, the model's directional and spot lights, or the environment's brightest part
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
    pub fn background_file(&self) -> Option<&Path> {
        if let Some(Behind::File(path)) = &self.background { Some(path) } else { None }
    }

    pub fn wants_photographs(&self) -> bool {
        matches!(self.background, Some(Behind::Photographs))
    }

    /// The files that they name.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.env.as_deref().into_iter().chain(self.background_file())
    }

    /// Advice, if `--lights` or `--env` cannot do what it was meant to.
    pub fn lights_note(&self, scene: &Scene) -> Option<&'static str> {
        let casts_shadows = |light: &Light| matches!(light.kind(), LightKind::Directional | LightKind::Spot);
        let shows_environment = matches!(self.background, Some(Behind::Plain(Background::Environment)));
        if (self.env.is_some() || self.exposure != 0.0)
            && self.shading != Shading::Studio
            && !shows_environment
        {
            return Some(
                "--env and --exposure have an effect only with --shading studio or --background env",
            );
        }
        match self.lights? {
            Lights::Studio => None,
            _ if self.shading != Shading::Studio => Some("--lights has an effect only with --shading studio"),
            Lights::File if scene.lights().next().is_none() && self.env.is_some() => {
                Some("it has no lights, so --lights file adds none")
            }
            Lights::None if self.env.is_some() => None,
            Lights::File if scene.lights().next().is_none() => {
                Some("it has no lights, so --lights file leaves it dark")
            }
            Lights::File if scene.lights().any(casts_shadows) => None,
            _ => (self.shadows || self.ground)
                .then_some("there are no shadows, since no directional or spot light shines"),
        }
    }

    /// Reads the environment, and prints its warnings unless `is_strict` makes them errors.
    pub fn settings(&self, is_strict: bool) -> Result<Settings> {
        let mut settings = Settings::default();
        settings.shading = self.shading;
        settings.samples = self.aa;
        if let Some(Behind::Plain(background)) = self.background {
            settings.background = background;
        }
        settings.opacity = self.opacity;
        settings.lights = self.lights.unwrap_or_default();
        settings.environment_rotation = self.env_rotation;
        settings.exposure = self.exposure;
        settings.tone = self.tone;
        settings.anisotropy = self.anisotropy;
        settings.cull = self.cull;
        settings.color = self.color;
        settings.flat = self.flat;
        settings.edges = self.edges;
        settings.point_size = self.point_size;
        settings.shadows = self.shadows;
        settings.ambient_occlusion = self.ao;
        settings.ground = self.ground;
        settings.validate()?;
        settings.environment = self.env.as_ref().map(Environment::open).transpose()?;
        for warning in settings.environment.iter().flat_map(Environment::warnings) {
            if is_strict {
                return Err(warning.clone());
            }
            terminal::warning(warning);
        }
        Ok(settings)
    }
}
