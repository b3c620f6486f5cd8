//! Lighting a batch of materials, by the studio's lights or by the scene's own.

use glam::Vec3;

use super::finish::{DIELECTRIC, finishes};
use super::lamp::Lamps;
use super::lamplight::lamplight;
use super::occlusion::Occlusion;
use super::receiver::receivers;
use super::rig::Rig;
use super::shadow::Shadows;
use super::studio::{expose, studio};
use crate::shade::surface::{Color, PerPacket, Scratch, Surface, bend_normals};
use crate::simd::*;

/// The lights, and what keeps them from the model.
#[derive(Clone, Copy)]
pub(crate) struct Lighting<'a> {
    pub rig: Rig,
    /// Of the rig's key light.
    pub shadows: Option<&'a Shadows<'a>>,
    /// They take the place of the studio's lights.
    pub lamps: Option<&'a Lamps<'a>>,
    pub occlusion: Option<&'a Occlusion<'a>>,
}

/// Turns base colours into the light that leaves each fragment, which may be above 1.
#[inline(never)]
pub(crate) fn illuminate<S: Simd>(
    surface: &Surface<S>,
    lighting: &Lighting,
    is_recolored: bool,
    normals: &[Vec3s<S>],
    scratch: &mut Scratch,
    colors: &mut [Color<S>],
) {
    let bent = &mut PerPacket::new();
    let shading_normals = match &surface.material.normal_map {
        Some(map) => {
            bend_normals(surface, map, surface.material.normal_scale, normals, scratch, bent);
            &bent[..]
        }
        None => normals,
    };

    let materials = &mut PerPacket::new();
    finishes(surface, scratch, materials);
    // Such a metal has its colour in its reflectance, which would hide the one that was asked for.
    if is_recolored && surface.material.specular_glossiness.is_some() {
        materials
            .iter_mut()
            .for_each(|finish| finish.specular = Vec3s::splat(surface.simd, Vec3::splat(DIELECTRIC)));
    }

    let points = &mut PerPacket::new();
    if lighting.lamps.is_some() || lighting.shadows.is_some() || lighting.occlusion.is_some() {
        receivers(surface, normals, &mut scratch.table, points);
    }
    if let Some(lamps) = lighting.lamps {
        return lamplight(surface, lamps, lighting.occlusion, points, shading_normals, materials, colors);
    }
    let exposures = &mut PerPacket::new();
    expose(surface.simd, lighting.shadows, lighting.occlusion, points, shading_normals, exposures);
    studio(surface, &lighting.rig, shading_normals, materials, exposures, colors);
}
