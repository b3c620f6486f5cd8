//! How a picture is drawn: everything but the scene and the camera.

use std::sync::Arc;

use crate::color::Color;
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
    /// The lights that were added to the scene in code, or if there are none, the studio's.
    #[default]
    #[cfg_attr(feature = "cli", value(skip))]
    Auto,
    /// frusta's own, which follow the camera.
    Studio,
    /// The model's own.
    ///
    /// Lights that were added in code shine too.
    File,
    /// Only what glows.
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
    /// What shines.
    pub lights: Lights,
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
    /// Shadows under [`Shading::Studio`]: from its key light, or from directional and spot lights.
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
            lights: Lights::default(),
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
        if self.point_size > 0.0 && self.point_size <= 256.0 {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::Usage,
            format!("the point size must be above 0 and at most 256, not {}", self.point_size),
        ))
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
