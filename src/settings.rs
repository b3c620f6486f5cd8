//! How a picture is drawn: everything but the scene and the camera.

use std::sync::Arc;

use crate::color::Color;
use crate::environment::Environment;
use crate::error::{Error, ErrorKind, Result};
use crate::picture::Picture;

/// How a visible surface gets its colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Shading {
    /// Materials under lights: key, fill, rim and sky lights that follow the camera, or the scene's own.
    #[default]
    Studio,
    /// One fixed formula, for comparison with other renderers.
    Phong,
    /// The base colour exactly.
    Unlit,
    /// World-space normals as colours.
    Normals,
    /// Near is white and far is dark.
    Depth,
    /// Only the polygons' edges, hidden ones too.
    Wireframe,
}

/// What shines under [`Shading::Studio`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Lights {
    /// The lights that were added to the scene in code, or if there are none and no environment, the studio's.
    #[default]
    #[cfg_attr(feature = "cli", value(skip))]
    Auto,
    /// frusta's own, which follow the camera.
    Studio,
    /// The model's own.
    ///
    /// Lights that were added in code shine too.
    File,
    /// Only what glows, and the environment.
    None,
}

/// How light above 1 becomes a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Tone {
    /// Bright colours are eased toward white with their hue kept, and the others are left alone.
    #[default]
    Neutral,
    /// Each channel is cut off at 1.
    None,
}

/// Which faces are left out. Counter-clockwise is the front.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Cull {
    /// Both sides are drawn, except the backs of glTF's single-sided materials.
    #[default]
    None,
    /// Faces that point away.
    Back,
    /// Faces that point at the camera.
    Front,
}

/// Samples a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Samples {
    /// The pixel's centre alone.
    #[cfg_attr(feature = "cli", value(name = "1"))]
    One,
    /// Four samples.
    #[default]
    #[cfg_attr(feature = "cli", value(name = "4"))]
    Four,
    /// Eight samples.
    #[cfg_attr(feature = "cli", value(name = "8"))]
    Eight,
    /// Sixteen samples.
    #[cfg_attr(feature = "cli", value(name = "16"))]
    Sixteen,
}

/// What shows where there is no model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Background {
    /// A neutral grey gradient.
    #[default]
    Backdrop,
    /// One colour.
    Solid(Color),
    /// Nothing: the picture has straight alpha.
    Transparent,
    /// The [`Settings::environment`], or without one, the studio's.
    Environment,
}

/// The instruction set that the kernels run on. It changes the speed and never the pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum SimdLevel {
    /// The best that this CPU has.
    #[default]
    Auto,
    /// No explicit SIMD.
    Scalar,
    /// x86-64 with SSE4.2.
    Sse4,
    /// x86-64 with AVX2.
    Avx2,
    /// x86-64 with the AVX-512 of Ice Lake or later.
    Avx512,
    /// 64-bit ARM.
    Neon,
}

/// How a picture is drawn. Start from [`Settings::default`], and chain or set what differs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// How surfaces get their colour.
    pub shading: Shading,
    /// Samples a pixel.
    pub samples: Samples,
    /// What shows where there is no model.
    pub background: Background,
    /// A picture of the camera's size, which takes the place of `background`.
    pub background_picture: Option<Arc<Picture>>,
    /// How much the scene hides the background, from 0 to 1. Its surfaces hide each other all the same.
    pub opacity: f32,
    /// What shines.
    pub lights: Lights,
    /// Light from all around, under [`Shading::Studio`].
    pub environment: Option<Environment>,
    /// Turns it counter-clockwise about the up axis, in degrees.
    pub environment_rotation: f32,
    /// Each stop doubles the light of [`Shading::Studio`] and of [`Background::Environment`]. From -64 to 64.
    pub exposure: f32,
    /// How that light becomes a pixel.
    pub tone: Tone,
    /// The most probes that a texture takes along a slant, from 1 to 16. `None` is 8 under
    /// [`Shading::Studio`], and else 1.
    pub anisotropy: Option<u32>,
    /// Which faces are left out.
    pub cull: Cull,
    /// A base colour that stands in for the model's own colours and colour textures.
    pub color: Option<Color>,
    /// Shade each triangle with its own normal.
    pub flat: bool,
    /// Draw the polygons' visible edges over the surface.
    pub edges: bool,
    /// The width of points in pixels, above 0 and up to 256.
    pub point_size: f32,
    /// Shadows under [`Shading::Studio`]: from its key light, from directional and spot lights, or else from
    /// the brightest part of the environment.
    pub shadows: bool,
    /// Ambient occlusion under [`Shading::Studio`].
    pub ambient_occlusion: bool,
    /// An invisible floor under the model that catches its shadow.
    pub ground: bool,
    #[doc(hidden)]
    pub pyrender: Option<Pyrender>,
}

/// Draws as pyrender does, for the Python package's stand-in. It is no part of the stable interface.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pyrender {
    pub background: [u8; 4],
    pub flat: bool,
    /// Draws alpha in the place of each colour, since pyrender blends and averages it as one.
    pub shows_alpha: bool,
    pub directional_shadows: bool,
    pub spot_shadows: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            shading: Shading::default(),
            samples: Samples::default(),
            background: Background::default(),
            background_picture: None,
            opacity: 1.0,
            lights: Lights::default(),
            environment: None,
            environment_rotation: 0.0,
            exposure: 0.0,
            tone: Tone::default(),
            anisotropy: None,
            cull: Cull::default(),
            color: None,
            flat: false,
            edges: false,
            point_size: 3.0,
            shadows: false,
            ambient_occlusion: false,
            ground: false,
            pyrender: None,
        }
    }
}

impl Settings {
    /// Refuses settings that are out of range, as every frame does, so that they can be refused early.
    pub fn validate(&self) -> Result<()> {
        let Self { point_size, opacity, environment_rotation, exposure, anisotropy, .. } = *self;
        let cause = if !(point_size > 0.0 && point_size <= 256.0) {
            format!("the point size must be above 0 and at most 256, not {point_size}")
        } else if !(0.0..=1.0).contains(&opacity) {
            format!("the opacity must be from 0 to 1, not {opacity}")
        } else if !environment_rotation.is_finite() {
            format!("the environment's rotation must be finite, not {environment_rotation}")
        } else if !(-64.0..=64.0).contains(&exposure) {
            format!("the exposure must be from -64 to 64 stops, not {exposure}")
        } else if let Some(probes @ (0 | 17..)) = anisotropy {
            format!("the anisotropy must be from 1 to 16, not {probes}")
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Usage, cause))
    }

    /// These settings with another shading.
    #[must_use]
    pub fn with_shading(self, shading: Shading) -> Self {
        Self { shading, ..self }
    }

    /// These settings with another number of samples.
    #[must_use]
    pub fn with_samples(self, samples: Samples) -> Self {
        Self { samples, ..self }
    }

    /// These settings with another background.
    #[must_use]
    pub fn with_background(self, background: Background) -> Self {
        Self { background, ..self }
    }

    /// These settings with a picture behind the scene.
    #[must_use]
    pub fn with_background_picture(self, picture: impl Into<Arc<Picture>>) -> Self {
        Self { background_picture: Some(picture.into()), ..self }
    }

    /// These settings with other lights.
    #[must_use]
    pub fn with_lights(self, lights: Lights) -> Self {
        Self { lights, ..self }
    }

    /// These settings with light from all around.
    #[must_use]
    pub fn with_environment(self, environment: Environment) -> Self {
        Self { environment: Some(environment), ..self }
    }
}

impl SimdLevel {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Scalar => "scalar",
            Self::Sse4 => "sse4",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
        }
    }
}

impl std::fmt::Display for SimdLevel {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}
