//! From the primitive that each sample sees to the colours of a tile.
//!
//! A *fragment* is one primitive in one pixel, and is shaded once however many samples it covers.
//! Fragments are queued by material and shaded 256 at a time, one stage after another, so each
//! stage is a short loop whose branches all go one way.

mod background;
mod batch;
mod blend;
mod custom;
mod cutout;
mod lights;
mod occlusion;
mod queue;
mod sampler;
mod shadow;
mod studio;
mod surface;
mod tile;

pub(crate) use background::Backdrop;
pub use custom::SurfacePoint;
pub(crate) use custom::{CustomShader, depth_and_normal};
pub(crate) use lights::Lights;
pub(crate) use occlusion::Occlusion;
pub(crate) use shadow::{DepthImage, Shadows};
pub(crate) use tile::Painter;

use glam::Vec3;

use crate::pipeline::Pass;
use crate::scene::{Alpha, Look, TextureKind, VertexColors};
use crate::settings::{Settings, Shading};
use crate::simd::*;
use batch::Batch;

/// Everything that shading reads in one frame.
#[derive(Clone, Copy)]
pub(crate) struct Shader<'a> {
    pub pass: &'a Pass<'a>,
    pub settings: &'a Settings,
    pub lights: Lights,
    pub custom: Option<CustomShader<'a>>,
    pub shadows: Option<&'a Shadows<'a>>,
    pub occlusion: Option<&'a Occlusion<'a>>,
    /// Along the view axis in local space, where depth shading is white and where it is darkest.
    pub depth_range: [f32; 2],
}

impl Shader<'_> {
    /// Gives each fragment its colour in linear light, from 0 to 1 and times its alpha.
    #[inline(never)]
    fn shade<S: Simd>(&self, batch: &mut Batch<S>, look: Look) {
        kernel!(batch.simd, self.run_stages(batch, look));
    }

    #[inline(always)]
    fn run_stages<S: Simd>(&self, batch: &mut Batch<S>, look: Look) {
        let material = &self.pass.mesh.materials[look.material()];
        let shading = match self.settings.shading {
            Shading::Depth => Shading::Depth,
            Shading::Studio if material.unlit => Shading::Unlit,
            Shading::Wireframe => Shading::Unlit,
            _ if look.strokes() => Shading::Unlit,
            shading => shading,
        };
        batch.locate(self.pass, look.strokes(), self.settings.edges || material.has_maps());
        base_color(batch, self.pass, look, self.settings.color.map(|color| color.linear()));
        match (self.custom, shading) {
            (Some(custom), _) => custom::shade(batch, self, look, custom),
            (_, Shading::Studio) => studio::shade(batch, self, material),
            (_, Shading::Phong) => lights::phong(batch, self, material),
            (_, Shading::Normals) => lights::normals(batch, self),
            (_, Shading::Depth) => lights::depth(batch, self),
            (_, Shading::Unlit | Shading::Wireframe) => {}
        }
        if self.settings.edges && !look.strokes() && !self.pass.wireframe {
            lights::edges(batch, self.pass.mesh);
        }
        if material.alpha == Alpha::Blend {
            batch.each(
                #[inline(always)]
                |surface| surface.color = surface.color * surface.alpha,
            );
        }
    }
}

/// Sets each fragment's base colour, and its alpha unless the material is opaque.
#[inline(never)]
fn base_color<S: Simd>(batch: &mut Batch<S>, pass: &Pass, look: Look, stand_in: Option<Vec3>) {
    let (simd, material) = (batch.simd, &pass.mesh.materials[look.material()]);
    kernel!(simd, {
        let replaced = look.colors() == VertexColors::Replace;
        let base = if replaced { Vec3::ONE } else { material.base.truncate() }.min(Vec3::ONE);
        let map = material.base_map.as_ref().filter(|_| !look.strokes());
        if let Some(map) = map {
            batch.sample(pass.mesh, map);
        }
        let has_alpha = map.is_some_and(|map| map.texture.kind == TextureKind::ColorWithAlpha);
        for surface in batch.surfaces() {
            let (mut color, mut alpha) = (V3::splat(simd, base), splat(simd, material.base.w));
            if map.is_some() {
                color = color * V3::of(surface.texel);
            }
            if has_alpha {
                (color, alpha) =
                    (color * (1.0 / surface.texel[3].at_least(1e-5)), alpha * surface.texel[3].at_most(1.0));
            }
            (surface.color, surface.alpha) = (V3(each!(k < 3 => color.0[k].at_most(1.0))), alpha);
        }
        if look.colors() != VertexColors::Unused {
            batch.apply_vertex_colors(pass.mesh);
        }
        if let Some(map) =
            material.opacity_map.as_ref().filter(|_| material.alpha != Alpha::Opaque && !look.strokes())
        {
            batch.sample(pass.mesh, map);
            for surface in batch.surfaces() {
                surface.alpha *= surface.texel[map.channel].at_most(1.0);
            }
        }
        if let Some(color) = stand_in {
            for surface in batch.surfaces() {
                surface.color = V3::splat(simd, color);
            }
        }
    });
}
