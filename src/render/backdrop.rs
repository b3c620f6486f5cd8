//! The picture of what lies behind the nearest glass, which the glass then shows. Other glass is not in it.

use super::passes::Passes;
use crate::error::Result;
use crate::frame::Output;
use crate::pipeline::{Draws, Pass};
use crate::pyramid::{Edges, Pyramid, halvings};
use crate::scene::{Glass, Material};
use crate::shade::{DepthImage, Shader};

pub(super) struct Backdrop {
    glass: DepthImage,
    picture: Pyramid,
}

impl Default for Backdrop {
    fn default() -> Self {
        Self { glass: DepthImage::default(), picture: Pyramid::new(Edges::Clamped) }
    }
}

impl Backdrop {
    /// `None` if there is no glass in view.
    pub fn draw(&mut self, passes: &mut Passes, shader: &Shader) -> Result<Option<&Pyramid>> {
        let (pass, view) = (shader.pass, shader.pass.view);
        let is_rough = |glass: &Material| glass.roughness != Some(0.0);
        let Some(needs_blur) = glass_in(pass.draws).map(is_rough).max() else { return Ok(None) };
        let level_count = if needs_blur { usize::MAX } else { 1 };
        self.picture.lay_out(halvings([view.width, view.height]).take(level_count))?;
        passes.draw_depth(&Pass { glass: [Glass::Partial, Glass::Clear], ..*pass }, &mut self.glass);

        // Where the background shows through glass, the picture itself lays the ground's shadow under it.
        let shader = &Shader {
            pass: &Pass { glass: [Glass::None; 2], ..*pass },
            ground: shader.ground.filter(|_| !shader.is_on_nothing()),
            opacity: 1.0,
            glass_in_front: Some(&self.glass),
            ..*shader
        };
        passes.draw_outputs(
            shader,
            &mut [(Output::Linear, bytemuck::cast_slice_mut(self.picture.level_mut(0)))],
        );
        self.picture.shrink_from_first();
        Ok(Some(&self.picture))
    }
}

fn glass_in<'a>(draws: &'a Draws) -> impl Iterator<Item = &'a Material> {
    let meshes = draws.list.chunk_by(|a, b| a.shape == b.shape).map(|run| &draws.shape_of(&run[0]).geometry);
    let materials =
        meshes.flat_map(|mesh| mesh.parts.iter().map(|part| &mesh.materials[part.material as usize]));
    materials.filter(|material| material.is_glass())
}
