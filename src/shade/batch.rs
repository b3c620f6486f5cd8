//! Up to 256 fragments of one material, and the triangles that they lie in.
//!
//! A stage that needs a triangle's attributes sets up each triangle once, sixteen at a time, into a
//! table. Each packet of fragments then takes its numbers from there.

use super::sampler::Plan;
use crate::simd::*;

/// Packets in a batch.
pub(super) const PACKETS: usize = 16;

/// What a stage needs of sixteen triangles, in threes. Rows that it does not read cost nothing.
pub(super) type Rows<S> = [[F<S>; 3]; 4];

/// How the fragments of a batch's packets share triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sharing {
    /// A packet lies in one triangle.
    One,
    /// In up to [`TABLE`], among which its `slots` choose.
    Few,
    /// Each lane has its own.
    None,
}

/// Sixteen fragments. Each stage of shading fills in some fields.
#[derive(Clone, Copy)]
pub(super) struct Surface<S: Simd> {
    /// Where its triangles begin in the batch's list, and which of them each lane is in.
    pub first: usize,
    pub slots: I<S>,
    /// In pixels from the picture's top-left corner.
    pub x: F<S>,
    pub y: F<S>,
    /// Of the second and the third corner, and their change for a pixel in x and in y.
    pub weights: [F<S>; 2],
    pub weight_slopes: [[F<S>; 2]; 2],
    /// Negative on a front face.
    pub winding: F<S>,
    pub uv: [F<S>; 2],
    pub uv_slopes: [[F<S>; 2]; 2],
    /// What the sampler read last.
    pub texel: [F<S>; 4],
    /// The base colour, and after lighting the final one.
    pub color: V3<S>,
    pub alpha: F<S>,
    /// Unit vectors in world space, on the side that is seen.
    pub normal: V3<S>,
    pub face_normal: V3<S>,
    /// In local space, with the two edges from the triangle's first corner.
    pub position: V3<S>,
    pub edges: [V3<S>; 2],
    pub ids: I<S>,
}

/// Sixteen primitives.
#[derive(Clone, Copy)]
pub(super) struct Primitives<S: Simd> {
    pub ids: I<S>,
    /// Indices into the mesh's positions.
    pub corners: [I<S>; 3],
}

/// One number of each triangle. The spare vectors are room to read past the last.
type Column = [[f32; LANES]; PACKETS + 1];

#[repr(align(64))]
struct Table([[Column; 3]; 4]);

pub(super) struct Batch<S: Simd> {
    pub simd: S,
    packets: [Surface<S>; PACKETS],
    packet_count: usize,
    primitives: [Primitives<S>; PACKETS],
    /// In vectors.
    primitive_count: usize,
    sharing: Sharing,
    table: Table,
    plans: [Plan; PACKETS],
    /// Which of the fields are filled in.
    pub uv_set: Option<usize>,
    pub has_geometry: bool,
}

/// Keeps a batch between tiles, whatever its instruction set.
#[derive(Default)]
pub(super) struct KeptBatch(Option<Box<dyn std::any::Any + Send>>);

impl KeptBatch {
    pub fn get<S: Simd>(&mut self, simd: S) -> &mut Batch<S> {
        self.0.take_if(|kept| !kept.is::<Batch<S>>());
        self.0
            .get_or_insert_with(|| Box::new(Batch::new(simd)))
            .downcast_mut()
            .expect("a batch of another type was just dropped")
    }
}

impl<S: Simd> Batch<S> {
    fn new(simd: S) -> Self {
        let (zero, none) = (splat(simd, 0.0), I::splat(simd, 0));
        let (pair, vector) = ([zero; 2], V3([zero; 3]));
        let surface = Surface {
            first: 0,
            slots: none,
            x: zero,
            y: zero,
            weights: pair,
            weight_slopes: [pair; 2],
            winding: zero,
            uv: pair,
            uv_slopes: [pair; 2],
            texel: [zero; 4],
            color: vector,
            alpha: zero,
            normal: vector,
            face_normal: vector,
            position: vector,
            edges: [vector; 2],
            ids: none,
        };
        Self {
            simd,
            packets: [surface; _],
            packet_count: 0,
            primitives: [Primitives { ids: none, corners: [none; 3] }; _],
            primitive_count: 0,
            sharing: Sharing::None,
            table: Table([[[[0.0; _]; _]; _]; _]),
            plans: Default::default(),
            uv_set: None,
            has_geometry: false,
        }
    }

    /// Starts on new packets, which lie in these primitives. The caller sets each one's `first`, x
    /// and y, and `slots` if they share a few.
    #[inline(always)]
    pub fn begin(
        &mut self,
        packet_count: usize,
        sharing: Sharing,
        ids: &[[i32; LANES]],
    ) -> &mut [Surface<S>] {
        (self.packet_count, self.primitive_count, self.sharing) = (packet_count, ids.len(), sharing);
        (self.uv_set, self.has_geometry) = (None, false);
        for (primitives, &ids) in self.primitives.iter_mut().zip(ids) {
            primitives.ids = ints(self.simd, ids);
        }
        self.surfaces()
    }

    #[inline(always)]
    pub fn surfaces(&mut self) -> &mut [Surface<S>] {
        &mut self.packets[..self.packet_count]
    }

    #[inline(always)]
    pub fn primitives(&mut self) -> &mut [Primitives<S>] {
        &mut self.primitives[..self.primitive_count]
    }

    #[inline(always)]
    pub fn surfaces_and_plans(&mut self) -> (&mut [Surface<S>], &mut [Plan]) {
        (&mut self.packets[..self.packet_count], &mut self.plans[..self.packet_count])
    }

    /// Runs one stage on each packet.
    #[inline(always)]
    pub fn each(&mut self, stage: impl Fn(&mut Surface<S>)) {
        kernel!(self.simd, {
            for surface in self.surfaces() {
                stage(surface);
            }
        });
    }

    /// Runs a stage that needs the first `ROWS` of `set_up`'s rows for each fragment's triangle.
    #[inline(always)]
    pub fn each_with_triangle<const ROWS: usize>(
        &mut self,
        set_up: impl Fn(&Primitives<S>) -> Rows<S>,
        stage: impl Fn(&mut Surface<S>, Rows<S>),
    ) {
        let (simd, sharing, table) = (self.simd, self.sharing, &mut self.table.0);
        let (primitives, surfaces) =
            (&self.primitives[..self.primitive_count], &mut self.packets[..self.packet_count]);
        kernel!(simd, {
            for (vector, primitives) in primitives.iter().enumerate().take(PACKETS) {
                let rows = set_up(primitives);
                each!(row < 4 => each!(k < 3 => if row < ROWS { table[row][k][vector] = *rows[row][k] }));
            }
            for surface in surfaces {
                let first = surface.first % (PACKETS * LANES);
                let numbers = each!(row < 4 => {
                    each!(k < 3 => &table[row.min(ROWS - 1)][k].as_flattened()[first..first + LANES])
                });
                let rows = match sharing {
                    Sharing::One => each!(row < 4 => each!(k < 3 => splat(simd, numbers[row][k][0]))),
                    Sharing::Few => {
                        each!(row < 4 => each!(k < 3 => pick(&numbers[row][k].as_chunks().0[0], surface.slots)))
                    }
                    Sharing::None => each!(row < 4 => each!(k < 3 => F::from_slice(simd, numbers[row][k]))),
                };
                stage(surface, rows);
            }
        });
    }

    /// Sets each fragment's `ids`.
    #[inline(always)]
    pub fn identify(&mut self) {
        self.each_with_triangle::<1>(
            #[inline(always)]
            |primitives| each!(_row < 4 => each!(_k < 3 => primitives.ids.bitcast())),
            #[inline(always)]
            |surface, [[ids, ..], ..]| surface.ids = ids.bitcast(),
        );
    }
}
