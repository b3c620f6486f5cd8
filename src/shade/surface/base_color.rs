//! A material's own colour and opacity, before any light.

use glam::Vec3;

use super::batch::{Batch, PerPacket};
use super::filter::Color;
use super::located::Surface;
use super::sampler::{Scratch, sample, sample_times};
use super::table::Table;
use crate::scene::{Alpha, Map, TextureKind, VertexColors};
use crate::simd::*;

/// The product of the material's factor, its maps and the vertex colours.
#[inline(always)]
pub(crate) fn base_colors<S: Simd>(
    surface: &Surface<S>,
    scratch: &mut Scratch,
    colors: &mut PerPacket<Color<S>>,
) {
    material_colors(surface, scratch, colors);
    if surface.batch.key.colors() != VertexColors::Unused {
        multiply_by_vertex_colors(surface, &mut scratch.table, colors);
    }
}

#[inline(never)]
fn material_colors<S: Simd>(surface: &Surface<S>, scratch: &mut Scratch, colors: &mut PerPacket<Color<S>>) {
    let Surface { simd, material, .. } = *surface;
    let key = surface.batch.key;
    let is_replaced = key.colors() == VertexColors::Replace;
    let rgb = if is_replaced { Vec3::ONE } else { material.base.truncate().min(Vec3::ONE) };

    match material.base_map.as_ref().filter(|_| !key.strokes()) {
        None => fill(simd, rgb, material.base.w, surface.batch.packets.len(), colors),
        Some(map) if map.texture.kind == TextureKind::ColorWithAlpha => {
            sample(surface, map, scratch, colors);
            if matches!(material.alpha, Alpha::Cutout(_)) && surface.batch.most_probes > 1 {
                fill_holes(surface, map, scratch, colors);
            }
            tint_and_unmultiply(simd, rgb, material.base.w, colors);
        }
        Some(map) => {
            sample_times(surface, map, rgb.extend(1.0), scratch, colors);
            if material.alpha != Alpha::Opaque {
                colors.iter_mut().for_each(|color| color.alpha = Floats::splat(simd, material.base.w));
            }
        }
    }
    if let Some(map) =
        material.opacity_map.as_ref().filter(|_| material.alpha != Alpha::Opaque && !key.strokes())
    {
        let texels = &mut PerPacket::new();
        sample(surface, map, scratch, texels);
        multiply_alpha(simd, texels, map.channel, colors);
    }
}

fn fill<S: Simd>(simd: S, rgb: Vec3, alpha: f32, packets: usize, colors: &mut PerPacket<Color<S>>) {
    kernel!(simd, {
        let color = Color { rgb: Vec3s::splat(simd, rgb), alpha: Floats::splat(simd, alpha) };
        for _ in 0..packets {
            colors.push(color);
        }
    });
}

/// A cut-out is cut by one probe, so sharper ones may land in its holes, where there is no colour.
fn fill_holes<S: Simd>(surface: &Surface<S>, map: &Map, scratch: &mut Scratch, texels: &mut [Color<S>]) {
    const HOLE: f32 = 1.0 / 32.0;
    kernel!(surface.simd, {
        let mut least = Floats::splat(surface.simd, 1.0);
        for texel in &*texels {
            least = least.at_most(texel.alpha);
        }
        if least.simd_lt(HOLE).any() {
            let blurred = &mut PerPacket::new();
            sample(
                &Surface { batch: &Batch { most_probes: 1, ..*surface.batch }, ..*surface },
                map,
                scratch,
                blurred,
            );
            for (texel, blurred) in texels.iter_mut().zip(blurred.iter()) {
                let is_hole = texel.alpha.simd_lt(HOLE);
                texel.rgb = is_hole.select(blurred.rgb, texel.rgb);
                texel.alpha = is_hole.select(blurred.alpha, texel.alpha);
            }
        }
    });
}

fn tint_and_unmultiply<S: Simd>(simd: S, rgb: Vec3, alpha: f32, texels: &mut [Color<S>]) {
    // Keeps the division by a texel's alpha finite.
    const LEAST_ALPHA: f32 = 1e-5;
    kernel!(simd, {
        for texel in texels {
            let rgb = Vec3s::splat(simd, rgb) * texel.rgb * (1.0 / texel.alpha.at_least(LEAST_ALPHA));
            *texel = Color { rgb: Vec3s(each!(k < 3 => rgb.0[k].at_most(1.0))), alpha: texel.alpha * alpha };
        }
    });
}

pub(crate) fn multiply_by_vertex_colors<S: Simd>(
    surface: &Surface<S>,
    table: &mut Table,
    colors: &mut [Color<S>],
) {
    let Surface { simd, batch, .. } = *surface;
    table.fill::<S, 4>(simd, bytemuck::cast_slice(&batch.mesh.colors), surface.corners);
    kernel!(simd, {
        for ((color, fragments), at) in colors.iter_mut().zip(batch.packets).zip(surface.barycentrics) {
            let channels = each!(k < 4 => at.blend(table.rows[k].get(batch, fragments)).saturate());
            color.rgb = color.rgb * Vec3s::of(channels);
            color.alpha *= channels[3];
        }
    });
}

fn multiply_alpha<S: Simd>(simd: S, texels: &[Color<S>], channel: usize, colors: &mut [Color<S>]) {
    kernel!(simd, {
        for (color, texel) in colors.iter_mut().zip(texels) {
            color.alpha *= texel.channel(channel);
        }
    });
}
