//! The plain shading modes, and the edges that can be drawn over any of them.

use glam::Vec3;

use super::Shader;
use super::batch::Batch;
use crate::scene::{Material, Mesh};
use crate::simd::*;

/// Toward the light of Phong shading, in view space.
const PHONG_LIGHT: Vec3 = Vec3::new(-2.0, 3.0, 6.0);
const PHONG_AMBIENT: f32 = 0.1;

#[inline(always)]
pub(super) fn phong<S: Simd>(batch: &mut Batch<S>, shader: &Shader, material: &Material) {
    let (simd, view) = (batch.simd, shader.pass.view);
    let light = shader.lights.phong;
    batch.interpolate_normal(shader.pass, shader.settings.flat);
    batch.each(
        #[inline(always)]
        |surface| {
            let facing = surface.normal.along(light).saturate();
            surface.color = surface.color * madd(facing, 1.0 - PHONG_AMBIENT, PHONG_AMBIENT);
            if material.specular != Vec3::ZERO {
                let halfway = view.toward_eye(simd, surface.x, surface.y) + V3::splat(simd, light);
                let alignment = surface.normal.dot(halfway) * reciprocal_root(halfway.dot(halfway));
                let highlight = power(alignment.saturate(), splat(simd, material.shininess));
                let highlight = facing.simd_gt(0.0).select(highlight, splat(simd, 0.0));
                surface.color = V3::splat(simd, material.specular).madd(highlight, surface.color).saturate();
            }
        },
    );
}

/// Directions toward the lights, which follow the camera, in world space.
#[derive(Clone, Copy)]
pub(crate) struct Lights {
    phong: Vec3,
    pub key: Vec3,
    pub(super) fill: Vec3,
    pub(super) rim: Vec3,
    pub(super) sky: Vec3,
}

impl Lights {
    pub fn new(view: &crate::pipeline::View) -> Self {
        let [key, fill, rim] = super::studio::DIRECTIONS.map(|direction| view.direction(direction));
        Self { phong: view.direction(PHONG_LIGHT), key, fill, rim, sky: view.direction(Vec3::Y) }
    }
}

/// Each byte is 255 × (component + 1) / 2.
#[inline(always)]
pub(super) fn normals<S: Simd>(batch: &mut Batch<S>, shader: &Shader) {
    batch.interpolate_normal(shader.pass, shader.settings.flat);
    batch.each(
        #[inline(always)]
        |surface| surface.color = V3(each!(k < 3 => decode_srgb(surface.normal.0[k] * 0.5 + 0.5))),
    );
}

#[inline(always)]
pub(super) fn depth<S: Simd>(batch: &mut Batch<S>, shader: &Shader) {
    // The farthest surface stays apart from a black background.
    const DARKEST: f32 = 0.1;
    let ([nearest, farthest], forward) = (shader.depth_range, -shader.pass.view.backward());
    batch.measure(shader.pass);
    batch.each(
        #[inline(always)]
        |surface| {
            let share = ((surface.position.along(forward) - nearest) / (farthest - nearest)).saturate();
            surface.color = V3([decode_srgb(1.0 - share * (1.0 - DARKEST)); 3]);
        },
    );
}

/// Inks each fragment by its distance in pixels from its triangle's edges. Only visible surfaces
/// are shaded, so no hidden line shows and no depth bias is needed.
#[inline(always)]
pub(super) fn edges<S: Simd>(batch: &mut Batch<S>, mesh: &Mesh) {
    // The two triangles beside an edge each draw half of it.
    const HALF_WIDTH: f32 = 0.6;
    const DARK_INK: f32 = 0.1;
    const LIGHT_INK: f32 = 0.3;
    const TOO_DARK_FOR_DARK_INK: f32 = 0.03;
    let simd = batch.simd;
    batch.identify();
    batch.each(
        #[inline(always)]
        |surface| {
            let diagonals = ints(simd, surface.ids.map(|id| i32::from(mesh.diagonals_of(id as u32))));
            let ([second, third], slopes) = (surface.weights, surface.weight_slopes);
            let first = (1.0 - second - third, each!(axis < 2 => slopes[0][axis] + slopes[1][axis]));
            let mut ink = splat(simd, 0.0);
            // Edge k runs from corner k to the next, and so lies opposite the one before.
            for (k, (weight, slope)) in
                [(third, slopes[1]), first, (second, slopes[0])].into_iter().enumerate()
            {
                let pixels = weight / (slope[0] * slope[0] + slope[1] * slope[1]).sqrt();
                let share = (HALF_WIDTH + 0.5 - pixels).saturate();
                ink = (diagonals & (1 << k)).simd_eq(0).select(share.at_least(ink), ink);
            }
            let dark = surface.color.peak().simd_lt(TOO_DARK_FOR_DARK_INK);
            let color = V3::select(dark, V3([splat(simd, LIGHT_INK); 3]), surface.color * DARK_INK);
            surface.color = surface.color.mix(color, ink);
        },
    );
}
