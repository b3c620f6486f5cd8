//! Anisotropic filtering: a pixel that lies long and thin on a texture takes several trilinear probes in a row.
//!
//! The batch goes in rounds, each with the next probe of the packets that have one left. A fragment's probes
//! depend on that fragment alone.

use super::batch::PerPacket;
use super::filter::Color;
use super::tex_coords::{Footprint, TexCoords};
use crate::scene::Map;
use crate::simd::*;

/// How far apart probes may lie, in their own widths. Each blends texels that are up to twice that wide.
const SPACING: f32 = 2.0;

/// Filters a map at some places, and replaces a list with the results.
pub(super) type Read<'a, S> = &'a mut dyn FnMut(&[TexCoords<S>], &mut PerPacket<Color<S>>);

/// The probes of one packet.
#[derive(Clone, Copy)]
struct Probes<S: Simd> {
    packet: usize,
    counts: Floats<S>,
    most: f32,
    /// From one to the next, in u and v.
    step: [Floats<S>; 2],
}

/// Replaces `texels` with the mean of each fragment's probes. `tex_coords` are moved to the first of those.
pub(super) fn average_probes<S: Simd>(
    simd: S,
    map: &Map,
    most_probes: u32,
    footprints: &[Footprint<S>],
    tex_coords: &mut [TexCoords<S>],
    read: Read<S>,
    texels: &mut PerPacket<Color<S>>,
) {
    let rows = &mut PerPacket::new();
    lay_out(simd, map, most_probes as f32, footprints, tex_coords, rows);
    read(tex_coords, texels);

    let (places, probed) = (&mut PerPacket::new(), &mut PerPacket::new());
    kernel!(simd, {
        let mut waiting: PerPacket<&Probes<S>> = rows.iter().collect();
        let mut round = 1.0;
        while !waiting.is_empty() {
            places.clear();
            for row in &waiting {
                let first = &tex_coords[row.packet];
                places
                    .push(TexCoords { uv: each!(k < 2 => madd(row.step[k], round, first.uv[k])), ..*first });
            }
            read(places, probed);

            // A running mean, which those that have no more probes leave as it is.
            for (row, probe) in waiting.iter().zip(probed.iter()) {
                let share = row.counts.simd_gt(round).select(Floats::splat(simd, 1.0 / (round + 1.0)), 0.0);
                let mean = &mut texels[row.packet];
                mean.rgb = mean.rgb.mix(probe.rgb, share);
                mean.alpha = madd(probe.alpha - mean.alpha, share, mean.alpha);
            }
            round += 1.0;
            waiting.retain(|row| row.most > round);
        }
    });
}

/// Narrows each footprint to that of one probe, and lists the packets that have several.
fn lay_out<S: Simd>(
    simd: S,
    map: &Map,
    most_probes: f32,
    footprints: &[Footprint<S>],
    tex_coords: &mut [TexCoords<S>],
    rows: &mut PerPacket<Probes<S>>,
) {
    let per_side = [map.texture.width, map.texture.height].map(|side| 1.0 / side as f32);
    kernel!(simd, {
        for &Footprint { packet, slopes: [u, v] } in footprints {
            // The ellipse's axes are the eigenvectors of the slopes times their transpose.
            let [along_u, along_v] =
                each!(k < 2 => madd([u, v][k][0], [u, v][k][0], [u, v][k][1] * [u, v][k][1]));
            let mixed = madd(u[0], v[0], u[1] * v[1]);
            let (mean, lean) = ((along_u + along_v) * 0.5, (along_u - along_v) * 0.5);
            let excess = madd(lean, lean, mixed * mixed).sqrt();
            let long_squared = (mean + excess).at_least(1.0);

            let width_squared = (mean - excess).at_least(long_squared * (1.0 / (most_probes * most_probes)));
            let width_squared = toward_whole_level(width_squared.at_least(1.0));
            let ratio = (long_squared / width_squared).sqrt().at_least(1.0).at_most(most_probes);
            let counts = (-(-madd(ratio, 1.0 / SPACING, 0.25)).floor()).at_most(most_probes);

            let coords = &mut tex_coords[packet];
            coords.longest_squared = width_squared;
            coords.minified = width_squared.simd_gt(1.0).lanes();
            let most = counts.greatest();
            if most == 1.0 {
                continue;
            }

            let is_along_u = lean.simd_gt(0.0);
            let larger = excess + lean.abs();
            let axis = [is_along_u.select(larger, mixed), is_along_u.select(mixed, larger)];
            let axis_squared = madd(larger, larger, mixed * mixed).at_least(f32::MIN_POSITIVE);
            let length = ((long_squared - width_squared).at_least(0.0)
                / (axis_squared * madd(counts, counts, -1.0)))
            .sqrt();
            let length = counts.simd_gt(1.0).select(length, 0.0);
            let step = each!(k < 2 => axis[k] * length * per_side[k]);
            coords.uv = each!(k < 2 => madd(step[k], madd(counts, -0.5, 0.5), coords.uv[k]));
            rows.push(Probes { packet, counts, most, step });
        }
    });
}

/// Two levels are blended only in the middle quarter between them, so most packets read one. A float's bits are
/// nearly its logarithm, and a level is a factor of 4 in a squared width.
#[inline(always)]
fn toward_whole_level<S: Simd>(width_squared: Floats<S>) -> Floats<S> {
    const LEVEL: i32 = 1 << 24;
    let bits = width_squared.at_most(1e30).to_bits();
    let past_level = (bits - 1.0_f32.to_bits() as i32) & (LEVEL - 1);
    let steeper = ((past_level << 2) - 3 * LEVEL / 2).max(0).min(LEVEL);
    Floats::from_bits(bits - past_level + steeper)
}
