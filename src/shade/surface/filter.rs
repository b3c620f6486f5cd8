//! Trilinear texture filtering, in 16-bit integers.

use glam::Vec4;

use super::batch::{PACKETS, PerPacket};
use super::nearest::keep_nearest_texels;
use super::taps::{Plan, Taps, WHOLE, plan_taps};
use super::tex_coords::TexCoords;
use crate::pipeline::View;
use crate::scene::{Form, Map, Narrow, Texel, Texture};
use crate::simd::*;

/// Within 16 bytes, from two texels in a row to their two reds, their two greens, and so on.
const PAIR_CHANNELS: [u8; 16] = [0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15];

/// For each lane of a quarter, the bytes that copy it to all four.
const SPREAD_LANE: [[u8; 16]; 4] = each!(lane < 4 => each!(byte < 16 => (4 * lane + byte % 4) as u8));

/// How many packets ahead texels are fetched into cache.
const LOOK_AHEAD: usize = 4;

/// In linear light. The alpha of an opaque material means nothing.
#[derive(Clone, Copy)]
pub(crate) struct Color<S: Simd> {
    pub rgb: Vec3s<S>,
    pub alpha: Floats<S>,
}

impl<S: Simd> Color<S> {
    /// Alpha is the fourth.
    #[inline(always)]
    pub fn channel(&self, number: usize) -> Floats<S> {
        *self.rgb.0.get(number).unwrap_or(&self.alpha)
    }
}

/// Memory that filtering reuses.
#[derive(Default)]
pub(super) struct Trilinear {
    plans: [Plan; PACKETS],
    /// Just those that a batch reads of a narrow texture.
    picked: Vec<Texel>,
}

impl Trilinear {
    /// Replaces `texels` with the map's value at these places, times a factor and at most 1.
    #[inline(never)]
    pub fn read<S: Simd>(
        &mut self,
        simd: S,
        view: &View,
        map: &Map,
        factor: Vec4,
        tex_coords: &[TexCoords<S>],
        texels: &mut PerPacket<Color<S>>,
    ) {
        let plans = &mut self.plans[..tex_coords.len()];
        plan_taps(simd, map, tex_coords, plans);
        if map.filter.nearest_magnified || map.filter.nearest_minified {
            keep_nearest_texels(simd, map.filter, plans);
        }
        texels.clear();
        match map.texture.form() {
            Form::Wide(all) => filter(simd, all, plans, factor, texels),
            Form::Narrow(narrow) => {
                // A large picture that has begun to read fine texels will read many more.
                const PIXELS_OF_A_THUMBNAIL: usize = 1 << 17;
                let mut cost = 0;
                filter(simd, redirect(&narrow, plans, &mut self.picked, &mut cost), plans, factor, texels);
                map.texture.spend(&narrow, cost * (view.width * view.height).div_ceil(PIXELS_OF_A_THUMBNAIL));
            }
        }
    }
}

/// Points the plans at a narrow texture's coarse levels, or if they need finer ones, at texels that are
/// picked for them.
fn redirect<'a>(
    narrow: &'a Narrow,
    plans: &mut [Plan],
    picked: &'a mut Vec<Texel>,
    cost: &mut usize,
) -> &'a [Texel] {
    let start = narrow.coarse_start as i32;
    let is_coarse = plans
        .iter()
        .all(|plan| plan.levels[0].rows[0].0.iter().fold(true, |all, &place| all & (place >= start)));
    let rows = plans.iter_mut().flat_map(|plan| {
        let count = plan.level_count();
        plan.levels[..count].iter_mut().flat_map(|taps| &mut taps.rows)
    });
    if is_coarse {
        rows.for_each(|row| row.0.iter_mut().for_each(|place| *place -= start));
        return &narrow.coarse;
    }

    picked.clear();
    let mut last = -1;
    for place in rows.flat_map(|row| &mut row.0) {
        if std::mem::replace(&mut last, *place) != *place {
            picked.extend(narrow.pair(*place as usize, cost));
        }
        *place = picked.len() as i32 - 2;
    }
    picked
}

fn filter<S: Simd>(
    simd: S,
    texture: &[[i16; 4]],
    plans: &[Plan],
    factor: Vec4,
    texels: &mut PerPacket<Color<S>>,
) {
    let scale = factor / (WHOLE as f32 * Texture::ONE);
    kernel!(simd, {
        let scale = Floats::new(simd, each!(lane < 16 => scale[lane % 4]));
        for plan in plans.iter().take(LOOK_AHEAD).skip(1) {
            prefetch(simd, texture, plan);
        }
        for (packet, plan) in plans.iter().enumerate() {
            if let Some(ahead) = plans.get(packet + LOOK_AHEAD) {
                prefetch(simd, texture, ahead);
            }
            let mut sums = weighted_sums(simd, texture, &plan.levels[0]);
            if plan.level_count() == 2 {
                let coarse = weighted_sums(simd, texture, &plan.levels[1]);
                sums = each!(k < 4 => sums[k] + coarse[k]);
            }
            let channels = transpose(each!(k < 4 => (sums[k].to_floats() * scale).at_most(1.0)));
            texels.push(Color { rgb: Vec3s::of(channels), alpha: channels[3] });
        }
    });
}

/// Neighbouring blocks share most cache lines, so a block's four corners bring in nearly all.
#[inline(always)]
fn prefetch<S: Simd>(simd: S, texture: &[[i16; 4]], plan: &Plan) {
    for Taps { rows: [lower, upper], .. } in &plan.levels[..plan.level_count()] {
        let corners = [lower[0], lower[15], upper[3], upper[12]];
        each!(k < 4 => simd.prefetch(texture, corners[k] as usize));
    }
}

/// Quarter q of sum k holds the four channels of lane 4 q + k.
#[inline(always)]
fn weighted_sums<S: Simd>(simd: S, texture: &[[i16; 4]], taps: &Taps) -> [Ints<S>; 4] {
    routine!(simd, {
        let [[a, b], [c, d]]: [&[[u32; LANES / 2]; 2]; 2] =
            each!(row < 2 => bytemuck::must_cast_ref(&taps.rows[row].0));
        let quads = Quads::new(simd, texture, [a, b, c, d, a, b]);
        let [lower, upper] = each!(row < 2 => {
            let texel_pairs = quads.load(row * LANES, 1);
            each!(k < 4 => {
                let weights = taps.weights[row].load(simd).shuffle_bytes(SPREAD_LANE[k]);
                texel_pairs[k].to_bits().shuffle_bytes(PAIR_CHANNELS).dot_pairs(weights)
            })
        });
        each!(k < 4 => lower[k] + upper[k])
    })
}
