//! Queues that gather a tile's fragments into batches of one material.

use fearless_simd::f32x4;

use super::Shader;
use super::background::encode;
use super::surface::Batch;
use crate::pipeline::{Rect, TILE, TileRows};
use crate::scene::Look;
use crate::simd::*;

const BATCH: usize = LANES * LANES;

/// Materials that share a queue only flush each other, so few are needed.
const QUEUES: usize = 16;

/// How a packet's eight fragments lie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// Eight whole pixels in a row, of one triangle. They go straight to the picture.
    OneTriangle,
    /// The same, of several triangles.
    Row,
    /// Anywhere. Each is weighted and added to a sum.
    Loose,
}

/// A spot in a tile: a pixel's number times 256, plus 16 y + x in sixteenths of that pixel.
#[inline(always)]
pub(super) fn spot(pixel: usize, [x, y]: [i32; 2]) -> i32 {
    (pixel as i32) << 8 | y & 0xf0 | x >> 4
}

/// The offset of a pixel's centre, in sub-pixels.
pub(super) const CENTER: [i32; 2] = [128; 2];

/// Eight fragments on their way to a queue.
#[derive(Clone, Copy)]
pub(super) struct Loose<S: Simd> {
    pub ids: I<S>,
    pub spots: I<S>,
    /// Which of the target's sums each is added to, and with what weight.
    pub sums: I<S>,
    pub weights: F<S>,
}

type Lanes = [i32; BATCH + LANES];

#[repr(align(32))]
struct Queue {
    ids: Lanes,
    spots: Lanes,
    sums: Lanes,
    weights: Lanes,
    look: Look,
    /// In fragments.
    count: usize,
}

pub(super) struct Queues(Box<[[Queue; 3]; QUEUES]>);

impl Default for Queues {
    fn default() -> Self {
        let empty =
            |_| Queue { ids: [0; _], spots: [0; _], sums: [0; _], weights: [0; _], look: Look(0), count: 0 };
        Self(Box::new(std::array::from_fn(|_| std::array::from_fn(empty))))
    }
}

/// Where shaded fragments go.
pub(super) struct Target<'a, S: Simd> {
    pub shader: &'a Shader<'a>,
    pub batch: &'a mut Batch<S>,
    pub tile: Rect,
    pub rows: TileRows<'a, [u8; 4]>,
    /// Linear colours times alpha.
    pub sums: &'a mut Vec<[f32; 4]>,
}

impl Queues {
    #[inline(always)]
    fn open<S: Simd>(&mut self, target: &mut Target<S>, look: Look, layout: Layout) -> &mut Queue {
        let queue = &mut self.0[(look.0 ^ look.0 >> 3) as usize % QUEUES][layout as usize];
        if queue.look != look {
            queue.flush(target, layout);
            queue.look = look;
        }
        queue
    }

    /// Queues eight whole pixels from `pixel` on.
    #[inline(always)]
    pub fn push_row<S: Simd>(
        &mut self,
        target: &mut Target<S>,
        look: Look,
        layout: Layout,
        ids: I<S>,
        pixel: usize,
    ) {
        let queue = self.open(target, look, layout);
        let at = queue.count % BATCH;
        ids.store_slice(&mut queue.ids[at..at + LANES]);
        queue.spots[at] = pixel as i32;
        queue.count += LANES;
        if queue.count == BATCH {
            queue.flush(target, layout);
        }
    }

    #[inline(always)]
    pub fn push_loose<S: Simd>(&mut self, target: &mut Target<S>, fragments: Loose<S>, mut lanes: Mask<S>) {
        let looks = target.shader.pass.clusters.looks_of(fragments.ids);
        while let Some(first) = SetLanes::of(lanes).next() {
            let alike = lanes & looks.simd_eq(looks[first]);
            lanes &= !alike;
            let queue = self.open(target, Look(looks[first]), Layout::Loose);
            let at = queue.count % BATCH;
            let fields = [fragments.ids, fragments.spots, fragments.sums, fragments.weights.bitcast()];
            for (list, field) in [&mut queue.ids, &mut queue.spots, &mut queue.sums, &mut queue.weights]
                .into_iter()
                .zip(fields)
            {
                field.compress(alike).store_slice(&mut list[at..at + LANES]);
            }
            queue.count += SetLanes::of(alike).total();
            if queue.count >= BATCH {
                queue.flush(target, Layout::Loose);
            }
        }
    }

    #[inline(always)]
    pub fn flush<S: Simd>(&mut self, target: &mut Target<S>) {
        for queues in self.0.iter_mut() {
            for (queue, layout) in queues.iter_mut().zip([Layout::OneTriangle, Layout::Row, Layout::Loose]) {
                queue.flush(target, layout);
            }
        }
    }
}

impl Queue {
    /// Shades up to a batch, and keeps what is left over.
    #[inline(always)]
    fn flush<S: Simd>(&mut self, target: &mut Target<S>, layout: Layout) {
        if self.count > 0 {
            self.flush_some(target, layout);
        }
    }

    #[inline(never)]
    fn flush_some<S: Simd>(&mut self, target: &mut Target<S>, layout: Layout) {
        kernel!(target.batch.simd, {
            let count = self.count.min(BATCH);
            self.load(target, layout, count);
            target.shader.shade(target.batch, self.look);
            match layout {
                Layout::Loose => self.add_to_sums(target, count),
                _ => self.write_rows(target),
            }
            self.count -= count;
            if self.count > 0 {
                for list in [&mut self.ids, &mut self.spots, &mut self.sums, &mut self.weights] {
                    list.copy_within(BATCH.., 0);
                }
            }
        });
    }

    #[inline(always)]
    fn load<S: Simd>(&mut self, target: &mut Target<S>, layout: Layout, count: usize) {
        let (simd, left, top) = (target.batch.simd, f32::from(target.tile.left), f32::from(target.tile.top));
        let packets = count.div_ceil(LANES);
        if count < BATCH {
            // Unused lanes repeat a real primitive, so that they read nothing out of range.
            let first = self.ids[0];
            self.ids[count..BATCH].fill(first);
        }
        let shared =
            (layout == Layout::OneTriangle).then_some(ints(simd, each!(k < 8 => self.ids[k * LANES])));
        for (k, surface) in target.batch.begin(packets, shared).iter_mut().enumerate() {
            let lanes = k % LANES * LANES..k % LANES * LANES + LANES;
            surface.ids = I::from_slice(simd, &self.ids[lanes.clone()]);
            (surface.x, surface.y) = if layout == Layout::Loose {
                let spots = I::from_slice(simd, &self.spots[lanes]);
                let x = (spots >> 4) & 0x3f0 | spots & 0xf;
                let y = (spots >> 10) & 0x3f0 | (spots >> 4) & 0xf;
                (float(x) * (1.0 / 16.0) + left, float(y) * (1.0 / 16.0) + top)
            } else {
                let pixel = self.spots[lanes.start] as usize;
                let x = float(ramp(simd) + (pixel % TILE) as i32);
                (x + (left + 0.5), splat(simd, (pixel / TILE) as f32 + (top + 0.5)))
            };
        }
    }

    #[inline(always)]
    fn write_rows<S: Simd>(&self, target: &mut Target<S>) {
        let opaque = I::splat(target.batch.simd, 255);
        for (surface, spots) in target.batch.surfaces().iter().zip(self.spots.as_chunks::<LANES>().0) {
            let pixel = spots[0] as usize;
            let pixels = &mut target.rows[pixel / TILE % TILE][pixel % TILE..][..LANES];
            pixels.copy_from_slice(&encode(surface.color, opaque));
        }
    }

    #[inline(always)]
    fn add_to_sums<S: Simd>(&self, target: &mut Target<S>, count: usize) {
        let simd = target.batch.simd;
        let blended =
            target.shader.pass.mesh.materials[self.look.material()].alpha == crate::scene::Alpha::Blend;
        let sums = target.sums.as_mut_slice();
        for (k, surface) in target.batch.surfaces().iter().enumerate() {
            let lanes = k % LANES * LANES..k % LANES * LANES + LANES;
            let weights: F<S> = I::from_slice(simd, &self.weights[lanes.clone()]).bitcast();
            let alpha = if blended { surface.alpha * weights } else { weights };
            let pairs = transpose((surface.color * weights).extend(alpha));
            let colors = each!(lane < 8 => if lane < 4 { pairs[lane % 4].split().0 } else { pairs[lane % 4].split().1 });
            for (color, &sum) in colors.into_iter().zip(&self.sums[lanes]).take(count - k * LANES) {
                let sum = &mut sums[sum as usize];
                *sum = *(f32x4::load_array(simd, *sum) + color);
            }
        }
    }
}
