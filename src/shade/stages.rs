//! The stages that a batch of fragments goes through, in order.

use super::shader::Shader;
use super::surface::{Batch, Color, Needs, PerPacket, Scratch, Surface, SurfaceMemory};
use super::surface::{base_colors, interpolate_normals};
use super::{custom, diagnostic, edges, light, pyrender};
use crate::scene::{Alpha, Material};
use crate::settings::Shading;
use crate::simd::*;

const STUDIO_PROBES: u32 = 8;

/// Gives each fragment its colour in linear light and times its alpha: from 0 to 1, unless the shader is linear.
#[inline(never)]
pub(super) fn shade<S: Simd>(
    shader: &Shader,
    batch: &Batch<S>,
    scratch: &mut Scratch,
    colors: &mut PerPacket<Color<S>>,
) {
    let Shader { pass, settings, lighting, .. } = shader;
    if let Some(options) = settings.pyrender {
        return pyrender::shade(options, lighting.lamps, batch, scratch, colors);
    }
    let material = batch.material();
    let shading = shading_of(settings.shading, material, batch.key.strokes());
    let has_edges = settings.edges && !batch.key.strokes() && !pass.wireframe;

    // Where the fragments lie in their triangles.
    let mut needs = Needs::of(material, shading == Shading::Studio);
    needs.tex_coords[0] |= shader.custom.is_some() || material.is_anisotropic();
    let memory = &mut SurfaceMemory::new();
    let surface = &Surface::locate(batch, needs, &mut scratch.table, memory);

    // Their material's own colour.
    let is_studio = settings.shading == Shading::Studio && shader.custom.is_none();
    let most_probes = settings.anisotropy.unwrap_or(if is_studio { STUDIO_PROBES } else { 1 });
    base_colors(&Surface { batch: &Batch { most_probes, ..*batch }, ..*surface }, scratch, colors);
    if let Some(color) = settings.color {
        let rgb = Vec3s::splat(batch.simd, color.linear());
        colors.iter_mut().for_each(|color| color.rgb = rgb);
    }

    // Light.
    let is_lit = matches!(shading, Shading::Studio | Shading::Phong | Shading::Normals);
    let normals = &mut PerPacket::new();
    if (is_lit || shader.custom.is_some()) && !batch.key.strokes() {
        interpolate_normals(surface, settings.flat, &mut scratch.table, normals);
    }
    let backgrounds = &mut PerPacket::new();
    match (shader.custom, shading) {
        (Some(custom), _) => custom::shade(surface, custom, normals, &mut scratch.table, colors),
        (_, Shading::Studio) => {
            light::illuminate(
                surface,
                lighting,
                settings.color.is_some(),
                normals,
                scratch,
                colors,
                backgrounds,
            );
            if !shader.is_linear {
                light::apply_tone_curve(batch.simd, settings.tone, colors);
            }
        }
        (_, Shading::Phong) => light::phong(surface, &lighting.rig, normals, colors),
        (_, Shading::Normals) => diagnostic::show_normals(batch.simd, normals, colors),
        (_, Shading::Depth) => {
            diagnostic::show_depth(surface, shader.depth_range, &mut scratch.table, colors)
        }
        (_, Shading::Unlit | Shading::Wireframe) => {}
    }

    // What goes over it.
    if has_edges {
        edges::ink(surface, &scratch.table, colors);
    }
    if material.alpha == Alpha::Blend {
        premultiply(batch.simd, colors);
    }
    if material.is_glass() && lighting.backdrop.is_some() {
        add_backgrounds(batch.simd, shader, material, backgrounds, colors);
    }
}

/// Lines and points have no normal to light them by.
fn shading_of(asked: Shading, material: &Material, strokes: bool) -> Shading {
    match asked {
        Shading::Depth => Shading::Depth,
        Shading::Studio if material.unlit => Shading::Unlit,
        _ if strokes => Shading::Unlit,
        _ => asked,
    }
}

fn premultiply<S: Simd>(simd: S, colors: &mut [Color<S>]) {
    kernel!(simd, {
        for color in colors {
            color.rgb = color.rgb * color.alpha;
        }
    });
}

/// Adds what glass shows of the background, and thins it where that is see-through. Lines and points show none.
fn add_backgrounds<S: Simd>(
    simd: S,
    shader: &Shader,
    material: &Material,
    backgrounds: &[Color<S>],
    colors: &mut [Color<S>],
) {
    kernel!(simd, {
        for (packet, color) in colors.iter_mut().enumerate() {
            let own = if material.alpha == Alpha::Blend { color.alpha } else { Floats::splat(simd, 1.0) };
            color.alpha = own;
            let Some(background) = backgrounds.get(packet) else { continue };
            color.rgb = background.rgb.madd(own, color.rgb);
            if !shader.is_linear {
                color.rgb = Vec3s(each!(k < 3 => color.rgb.0[k].at_most(own)));
            }
            // A highlight keeps as much alpha as it needs to show.
            color.alpha = (own * background.alpha).at_least(color.rgb.peak().at_most(own));
        }
    });
}
