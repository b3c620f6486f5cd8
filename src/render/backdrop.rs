//! The picture of a scene without its glass, which the glass then shows.

use glam::Vec4;

use super::passes::Passes;
use crate::error::Result;
use crate::frame::Output;
use crate::parallel;
use crate::pipeline::{Draws, Pass};
use crate::pyramid::{Pyramid, halvings};
use crate::scene::{Glass, Material};
use crate::shade::Shader;

/// `None` if there is no glass in view.
pub(super) fn draw<'a>(
    passes: &mut Passes,
    shader: &Shader,
    backdrop: &'a mut Pyramid,
) -> Result<Option<&'a Pyramid>> {
    let (pass, view) = (shader.pass, shader.pass.view);
    let is_rough = |glass: &Material| glass.roughness != Some(0.0);
    let Some(needs_blur) = glass_in(pass.draws).map(is_rough).max() else { return Ok(None) };
    backdrop.lay_out(halvings([view.width, view.height]).take(if needs_blur { usize::MAX } else { 1 }))?;

    // Where the background shows through glass, the picture itself lays the ground's shadow under it.
    let shader = &Shader {
        pass: &Pass { clearest: Glass::None, ..*pass },
        ground: shader.ground.filter(|_| !shader.is_on_nothing()),
        opacity: 1.0,
        ..*shader
    };
    let texels = backdrop.level_mut(0);
    passes.draw_outputs(shader, &mut [(Output::Linear, bytemuck::cast_slice_mut(texels))]);
    if shader.has_alpha() {
        parallel::update(texels, |_, texel| *texel *= Vec4::splat(texel.w).with_w(1.0));
    }
    backdrop.shrink_from_first();
    Ok(Some(backdrop))
}

fn glass_in<'a>(draws: &'a Draws) -> impl Iterator<Item = &'a Material> {
    let meshes = draws.list.chunk_by(|a, b| a.shape == b.shape).map(|run| &draws.shape_of(&run[0]).geometry);
    let materials =
        meshes.flat_map(|mesh| mesh.parts.iter().map(|part| &mesh.materials[part.material as usize]));
    materials.filter(|material| material.is_glass())
}
