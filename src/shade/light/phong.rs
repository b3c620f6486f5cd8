//! Blinn and Phong's shading, by the one fixed formula that is compared with other renderers.

use glam::Vec3;

use super::rig::Rig;
use crate::shade::surface::{Color, Surface};
use crate::simd::*;

const AMBIENT: f32 = 0.1;

/// Lights the base colours.
pub(crate) fn phong<S: Simd>(surface: &Surface<S>, rig: &Rig, normals: &[Vec3s<S>], colors: &mut [Color<S>]) {
    let Surface { simd, pass, material, batch, .. } = *surface;
    kernel!(simd, {
        // Copied, or each turn would read them again.
        let (light, is_glossy) = (rig.phong, material.specular != Vec3::ZERO);
        for ((color, normal), fragments) in colors.iter_mut().zip(normals).zip(batch.packets) {
            let facing = normal.along(light).saturate();
            color.rgb = color.rgb * madd(facing, 1.0 - AMBIENT, AMBIENT);
            if !is_glossy {
                continue;
            }

            let halfway = pass.view.toward_eye(simd, fragments.x, fragments.y) + Vec3s::splat(simd, light);
            let alignment = normal.dot(halfway) * reciprocal_root(halfway.dot(halfway));
            let highlight = power(alignment.saturate(), Floats::splat(simd, material.shininess));
            let highlight = facing.simd_gt(0.0).select(highlight, 0.0);
            color.rgb = Vec3s::splat(simd, material.specular).madd(highlight, color.rgb).saturate();
        }
    });
}
