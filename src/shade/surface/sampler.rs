//! A map's value at each fragment.

use glam::Vec4;

use super::anisotropic::average_probes;
use super::batch::PerPacket;
use super::filter::{Color, Trilinear};
use super::located::Surface;
use super::table::Table;
use super::tex_coords::interpolate_tex_coords;
use crate::scene::Map;
use crate::simd::*;

/// Memory that the stages reuse.
#[derive(Default)]
pub(crate) struct Scratch {
    pub table: Table,
    trilinear: Trilinear,
}

/// Replaces `texels` with the map's value at each fragment. The surface must have its coordinates.
#[inline(always)]
pub(crate) fn sample<S: Simd>(
    surface: &Surface<S>,
    map: &Map,
    scratch: &mut Scratch,
    texels: &mut PerPacket<Color<S>>,
) {
    sample_times(surface, map, Vec4::ONE, scratch, texels);
}

/// [`sample`], times a factor and at most 1.
#[inline(never)]
pub(super) fn sample_times<S: Simd>(
    surface: &Surface<S>,
    map: &Map,
    factor: Vec4,
    scratch: &mut Scratch,
    texels: &mut PerPacket<Color<S>>,
) {
    let Scratch { table, trilinear } = scratch;
    let Surface { simd, pass, batch, .. } = *surface;
    let tex_coords = &mut PerPacket::new();
    if batch.most_probes == 1 || map.filter.nearest_minified {
        interpolate_tex_coords(surface, map, table, tex_coords, None);
        return trilinear.read(simd, pass.view, map, factor, tex_coords, texels);
    }
    let footprints = &mut PerPacket::new();
    interpolate_tex_coords(surface, map, table, tex_coords, Some(footprints));
    let read = &mut |at: &[_], texels: &mut _| trilinear.read(simd, pass.view, map, factor, at, texels);
    average_probes(simd, map, batch.most_probes, footprints, tex_coords, read, texels);
}
