//! Alpha testing while rasterizing: at every sample, so that cut edges are smooth too.

use crate::pipeline::{IdMap, Nearness, Pass, Rect, SampleGroup, SampleTest};
use crate::scene::Alpha;
use crate::shade::surface::{
    Batch, Fragments, Needs, PerPacket, Primitives, Scratch, Sharing, Surface, SurfaceMemory, base_colors,
};
use crate::simd::*;

/// Filtering can leave a solid texel a hair under 1.
const LENIENCE: f32 = 0.999;

/// Keeps the samples where a surface's alpha reaches its threshold.
pub(super) struct AlphaTest<'a> {
    pub pass: &'a Pass<'a>,
    pub ids: &'a IdMap<'a>,
    pub tile: Rect,
    pub scratch: &'a mut Scratch,
    /// The threshold for blended materials, which have none of their own.
    pub least_blended: f32,
    /// The primitive that was tested last, and that the scratch's table so holds.
    pub last_id: Option<i32>,
}

impl<S: Simd> SampleTest<S> for AlphaTest<'_> {
    fn test(&mut self, group: SampleGroup, _: Ints<S, Nearness>, passed: Mask<S>) -> Mask<S> {
        let simd = passed.simd();
        let pass = self.pass;
        let key = self.ids.key(group.id);
        let material =
            &pass.draws.stage.shapes[key.shape as usize].geometry.materials[key.material.material()];
        let threshold = match material.alpha {
            Alpha::Cutout(threshold) => threshold * LENIENCE,
            _ => self.least_blended,
        };
        kernel!(simd, {
            let spots = Ints::corners_of(simd, group.block) + pass.pattern.offsets[group.sample];
            let [x, y] = spots.in_picture(self.tile.tile_corner());
            let packets = &[Fragments { x, y, first: 0, slots: Ints::splat(simd, 0) }];
            let primitives = Primitives { map: self.ids, key, ids: &mut [[group.id; LANES]] };
            let room = &mut PerPacket::new();
            let batch = &Batch::new(simd, pass, primitives, Sharing::One, packets, room);

            let memory = &mut SurfaceMemory::new();
            let is_set_up = self.last_id.replace(group.id) == Some(group.id);
            let needs = Needs { is_set_up, ..Needs::of(material, false) };
            let surface = Surface::locate(batch, needs, &mut self.scratch.table, memory);
            let colors = &mut PerPacket::new();
            base_colors(&surface, self.scratch, colors);
            passed & colors[0].alpha.simd_ge(threshold)
        })
    }
}
