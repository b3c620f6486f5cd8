//! The renderer, and the stages of one frame.

use glam::Vec3;

use super::passes::Passes;
use super::shadow_map::aim_light;
use crate::camera::Camera;
use crate::error::{Error, ErrorKind, Result};
use crate::picture::Picture;
use crate::pipeline::{Pass, View};
use crate::scene::Scene;
use crate::settings::{Settings, Shading, SimdLevel};
use crate::shade::{
    CustomShader, DepthImage, Ground, Lighting, Lights, Occlusion, Shader, Shadows, SurfacePoint,
};
use crate::simd::Isa;

/// Rises whenever a release changes pixels on purpose. Every PNG records it.
pub const RENDER_VERSION: u32 = 2;

/// Draws frames in the current rayon pool. Keep one for many frames: it reuses its allocations.
pub struct Renderer {
    pub(super) passes: Passes,
    /// What the camera and the key light see, for occlusion and shadows.
    camera_depth: DepthImage,
    light_depth: DepthImage,
}

impl Default for Renderer {
    fn default() -> Self {
        Self::on(Isa::best())
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Renderer({})", self.simd())
    }
}

impl Renderer {
    /// A renderer on the best instruction set that this CPU has.
    pub fn new() -> Self {
        Self::default()
    }

    /// A renderer on the given instruction set, or an error if this CPU lacks it.
    pub fn with_simd(level: SimdLevel) -> Result<Self> {
        Isa::new(level).map(Self::on)
    }

    fn on(isa: Isa) -> Self {
        Self {
            passes: Passes::new(isa),
            camera_depth: DepthImage::default(),
            light_depth: DepthImage::default(),
        }
    }

    /// The instruction set that the kernels run on. Never [`SimdLevel::Auto`].
    pub fn simd(&self) -> SimdLevel {
        self.passes.isa.level()
    }

    /// Draws a new picture of the camera's size.
    pub fn render(&mut self, scene: &Scene, camera: &Camera, settings: &Settings) -> Result<Picture> {
        let mut picture = Picture::blank(camera.width, camera.height)?;
        self.frame(scene, camera, settings, None, &mut picture.rgba)?;
        Ok(picture)
    }

    /// Draws into the caller's buffer, which holds red, green, blue and alpha for each of the
    /// camera's pixels, top row first.
    pub fn render_into(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
        rgba: &mut [u8],
    ) -> Result<()> {
        self.frame(scene, camera, settings, None, rgba)
    }

    /// Draws with the caller's own shading: a function from a visible point to its colour in
    /// linear light, from 0 to 1. It runs on many threads, and may also be asked about points
    /// whose answers are not used.
    pub fn render_with(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
        shader: impl Fn(&SurfacePoint) -> Vec3 + Sync,
    ) -> Result<Picture> {
        let mut picture = Picture::blank(camera.width, camera.height)?;
        self.frame(scene, camera, settings, Some(&shader), &mut picture.rgba)?;
        Ok(picture)
    }

    fn frame(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
        custom: Option<CustomShader>,
        rgba: &mut [u8],
    ) -> Result<()> {
        let Self { passes, camera_depth, light_depth } = self;
        settings.validate()?;
        check_length(rgba, camera)?;
        let view = &View::new(scene, camera);
        let pass = &Pass::new(scene, view, settings);
        let lights = Lights::new(view);

        // Only where they are asked for: depth from the camera, for occlusion and to aim the light.
        let is_studio = settings.shading == Shading::Studio && custom.is_none();
        let is_occluded = is_studio && settings.ambient_occlusion;
        let is_shadowed = is_studio && settings.shadows;
        if is_occluded || is_shadowed && !settings.ground {
            passes.draw_depth(pass, camera_depth);
        }
        let diagonal = scene.bulk().size().length();
        let occlusion = is_occluded.then(|| Occlusion::new(view, camera_depth, diagonal));

        // Depth from the key light, for shadows on the model and on the ground.
        let shadows = (is_shadowed || settings.ground).then(|| {
            let seen = (!settings.ground).then_some(&*camera_depth);
            let light = aim_light(passes.isa, scene, camera, view, lights.key, seen);
            passes.draw_depth(&Pass { view: &light.view, cull: None, ..*pass }, light_depth);
            Shadows::new(view, &light.view, light_depth, light.summit)
        });
        let ground = shadows.as_ref().filter(|_| settings.ground).map(|shadows| {
            Ground::new(view, camera.up, scene.lowest_along(camera.up), shadows, occlusion.as_ref())
        });

        // Transform, clip, bin, rasterize and shade.
        let lighting = Lighting {
            lights,
            shadows: shadows.as_ref().filter(|_| is_shadowed),
            occlusion: occlusion.as_ref(),
        };
        let depth_range = view.local_depths(camera.depth_range(scene.bounds));
        let shader = Shader { pass, settings, lighting, ground, custom, depth_range };
        passes.draw_color(&shader, rgba.as_chunks_mut().0);
        Ok(())
    }
}

fn check_length(rgba: &[u8], camera: &Camera) -> Result<()> {
    let (width, height) = (camera.width as usize, camera.height as usize);
    if rgba.len() == 4 * width * height {
        return Ok(());
    }
    let cause = format!("a buffer of {} bytes does not fit {width}x{height} pixels", rgba.len());
    Err(Error::new(ErrorKind::Usage, cause))
}
