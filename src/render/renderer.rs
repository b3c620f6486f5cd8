//! The renderer, and the ways to ask it for a frame.

use glam::Vec3;

use super::frame;
use super::job::{Job, Memory};
use crate::camera::Camera;
use crate::error::{Error, ErrorKind, Result};
use crate::frame::{Frame, Output};
use crate::picture::{Maps, Picture};
use crate::scene::Scene;
use crate::settings::{Settings, SimdLevel};
use crate::shade::{CustomShader, SurfacePoint};
use crate::simd::Isa;

/// Rises whenever a release changes pixels on purpose. Every PNG records it.
pub const RENDER_VERSION: u32 = 2;

/// Draws frames in the current rayon pool. Keep one for many frames: it reuses its allocations.
pub struct Renderer {
    memory: Memory,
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
        Self { memory: Memory::new(isa) }
    }

    /// The instruction set that the kernels run on. Never [`SimdLevel::Auto`].
    pub fn simd(&self) -> SimdLevel {
        self.memory.passes.isa.level()
    }

    /// Draws a new picture of the camera's size.
    pub fn render(&mut self, scene: &Scene, camera: &Camera, settings: &Settings) -> Result<Picture> {
        let mut picture = Picture::blank(camera.width, camera.height)?;
        self.render_into(scene, camera, settings, &mut picture.rgba)?;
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
        self.draw_into(scene, camera, settings, &mut [(Output::Color, rgba)])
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
        self.frame(scene, camera, settings, Some(&shader), &mut [(Output::Color, &mut picture.rgba)])?;
        Ok(picture)
    }

    /// Finds the depth, the primitive and the normal at the centre of each pixel.
    pub fn maps(&mut self, scene: &Scene, camera: &Camera, settings: &Settings) -> Result<Maps> {
        let Frame { width, height, depth, ids, normals, .. } =
            self.draw(scene, camera, settings, &[Output::Depth, Output::Ids, Output::Normals])?;
        Ok(Maps { width, height, depth, ids, normals })
    }

    /// Draws any set of outputs, and computes nothing else. With one sample a pixel, colours and maps
    /// share one rasterization.
    pub fn draw(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
        outputs: &[Output],
    ) -> Result<Frame> {
        let mut frame = Frame::blank(camera.width, camera.height, outputs)?;
        self.draw_into(scene, camera, settings, &mut frame.buffers())?;
        Ok(frame)
    }

    /// [`draw`](Self::draw) into the caller's memory. Each buffer has [`Output::bytes_a_pixel`] for each
    /// of the camera's pixels, and gets its numbers in this machine's byte order.
    pub fn draw_into(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
        buffers: &mut [(Output, &mut [u8])],
    ) -> Result<()> {
        self.frame(scene, camera, settings, None, buffers)
    }

    fn frame(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
        custom: Option<CustomShader>,
        buffers: &mut [(Output, &mut [u8])],
    ) -> Result<()> {
        let stage = &scene.stage();
        settings.validate()?;
        check_background(settings, camera)?;
        if custom.is_some() {
            stage.check_ids_in_scene()?;
        }
        for (output, bytes) in &*buffers {
            check_length(*output, bytes, camera)?;
            match output {
                Output::Ids => stage.check_ids_in_scene()?,
                Output::Triangles => stage.check_ids_in_nodes()?,
                _ => {}
            }
        }
        frame::draw(&mut self.memory, Job { stage, camera, settings, custom }, buffers)
    }
}

fn check_length(output: Output, bytes: &[u8], camera: &Camera) -> Result<()> {
    let (width, height) = (camera.width as usize, camera.height as usize);
    if bytes.len() == output.bytes_a_pixel() * width * height {
        return Ok(());
    }
    let cause = format!("a buffer of {} bytes does not fit {width}x{height} pixels", bytes.len());
    Err(Error::new(ErrorKind::Usage, cause))
}

fn check_background(settings: &Settings, camera: &Camera) -> Result<()> {
    match settings.background_picture.as_deref() {
        Some(&Picture { width, height, .. }) if (width, height) != (camera.width, camera.height) => {
            let cause = format!(
                "the background is {width}x{height} pixels, and the camera's picture {}x{}",
                camera.width, camera.height
            );
            Err(Error::new(ErrorKind::Usage, cause))
        }
        _ => Ok(()),
    }
}
