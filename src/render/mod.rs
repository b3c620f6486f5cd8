//! One frame: the stages of the pipeline, in order.

mod lighting;
mod maps;
mod pool;

use glam::Vec3;

use pool::Pool;

use crate::camera::Camera;
use crate::error::{Error, ErrorKind, Result};
use crate::picture::Picture;
use crate::pipeline::{Bins, Pass, Pattern, Rect, TileRows, View, for_each_tile};
use crate::scene::Scene;
use crate::settings::{Settings, Shading, SimdLevel};
use crate::shade::{Backdrop, CustomShader, DepthImage, Lights, Occlusion, Painter, Shader, SurfacePoint};
use crate::simd::{Isa, dispatch};

/// Rises whenever a release changes pixels on purpose. Every PNG records it.
pub const RENDER_VERSION: u32 = 1;

/// Draws frames in the current rayon pool. Keep one for many frames: it reuses its allocations.
pub struct Renderer {
    workshop: Workshop,
    /// What the camera and the key light see, for occlusion and shadows.
    camera_depth: DepthImage,
    light_depth: DepthImage,
}

/// What every pass over the scene needs.
struct Workshop {
    isa: Isa,
    bins: Bins,
    painters: Pool<Painter>,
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
        let workshop = Workshop { isa, bins: Bins::default(), painters: Pool::default() };
        Self { workshop, camera_depth: DepthImage::default(), light_depth: DepthImage::default() }
    }

    /// The instruction set that the kernels run on. Never [`SimdLevel::Auto`].
    pub fn simd(&self) -> SimdLevel {
        self.workshop.isa.level()
    }

    /// Draws a new picture of the camera's size.
    pub fn render(&mut self, scene: &Scene, camera: &Camera, settings: &Settings) -> Result<Picture> {
        let mut picture = Picture::blank(camera.width, camera.height);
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
        let mut picture = Picture::blank(camera.width, camera.height);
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
        let Self { workshop, camera_depth, light_depth } = self;
        let view = View::new(scene, camera);
        let pass = workshop.pass(scene, &view, settings)?;
        if rgba.len() != 4 * view.width * view.height {
            let cause = format!(
                "a buffer of {} bytes does not fit {}x{} pixels",
                rgba.len(),
                view.width,
                view.height
            );
            return Err(Error::new(ErrorKind::Usage, cause));
        }

        // Only where they are asked for: depth from the camera and from the key light.
        let lights = Lights::new(&view);
        let studio = settings.shading == Shading::Studio && custom.is_none();
        let (occluded, shadowed) = (studio && settings.ambient_occlusion, studio && settings.shadows);
        if occluded || shadowed && !settings.ground {
            workshop.draw_depth(&pass, camera_depth);
        }
        let occlusion = occluded.then(|| Occlusion::new(&view, camera_depth, scene.bounds.size().length()));
        let seen = (!settings.ground).then_some(&*camera_depth);
        let shadows = (shadowed || settings.ground)
            .then(|| workshop.cast_shadows(scene, camera, &pass, lights.key, seen, light_depth));

        // Transform, clip and bin. Then rasterize and shade each tile.
        let shader = Shader {
            pass: &pass,
            settings,
            lights,
            custom,
            shadows: shadows.as_ref(),
            occlusion: occlusion.as_ref(),
            depth_range: view.local_depths(camera.depth_range(scene.bounds)),
        };
        workshop.bins.fill(workshop.isa, &pass);
        let busy = |row: usize| if settings.ground { 0..view.width } else { workshop.bins.busy(row) };
        let margin = |rect: Rect, rows: TileRows<[u8; 4]>| Backdrop::fill(&shader, rect, rows);
        for_each_tile(rgba.as_chunks_mut().0, view.width, busy, margin, |tile, rows| {
            workshop.painters.lend(Painter::default, |painter| {
                dispatch!(workshop.isa, simd => painter.paint(simd, &shader, &workshop.bins, tile, rows));
            });
        });
        Ok(())
    }
}

impl Workshop {
    fn pass<'a>(&self, scene: &'a Scene, view: &'a View, settings: &Settings) -> Result<Pass<'a>> {
        settings.validate()?;
        Ok(Pass {
            mesh: &scene.mesh,
            clusters: scene.clusters(),
            view,
            pattern: Pattern::new(settings.samples),
            cull: Some(settings.cull),
            wireframe: settings.shading == Shading::Wireframe,
            point_size: settings.point_size,
        })
    }
}
