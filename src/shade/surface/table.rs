//! Numbers for each of a batch's triangles.
//!
//! A stage sets up each triangle once, sixteen at a time, into rows of the table. Each packet of
//! fragments then takes its numbers from there.

use super::batch::{Batch, Fragments, PACKETS, Sharing};
use crate::simd::*;

/// One number of each triangle. The spare vector is room to read past the last.
type Column = [[f32; LANES]; PACKETS + 1];

/// Three numbers of each triangle.
#[repr(align(64))]
pub(super) struct Row([Column; 3]);

pub(crate) struct Table {
    /// Nothing in these stays valid from one stage to the next.
    pub(super) rows: [Row; 4],
    /// These last for the batch: the planes over the screen of the second and third weights, and of their divisor.
    pub(super) planes: [Row; 3],
    /// So do u and v, for each set of coordinates that is needed.
    pub(super) uvs: [[Row; 2]; 2],
}

impl Default for Table {
    fn default() -> Self {
        const ZEROS: Row = Row([[[0.0; _]; _]; _]);
        Self { rows: [ZEROS; _], planes: [ZEROS; _], uvs: [[ZEROS; _], [ZEROS; _]] }
    }
}

impl Row {
    /// For the triangles in one vector of the batch's ids.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, vector: usize, numbers: [Floats<S>; 3]) {
        each!(k < 3 => self.0[k][vector % PACKETS] = numbers[k].to_array());
    }

    #[inline(always)]
    pub fn of_vector<S: Simd>(&self, simd: S, vector: usize) -> [Floats<S>; 3] {
        each!(k < 3 => Floats::new(simd, self.0[k][vector % PACKETS]))
    }

    #[inline(always)]
    pub fn scale<S: Simd>(&mut self, vector: usize, factors: Floats<S>) {
        let numbers = self.of_vector(factors.simd(), vector);
        self.set(vector, each!(k < 3 => numbers[k] * factors));
    }

    /// For the triangles that a packet's fragments lie in.
    #[inline(always)]
    pub fn get<S: Simd>(&self, batch: &Batch<S>, fragments: &Fragments<S>) -> [Floats<S>; 3] {
        let simd = batch.simd;
        routine!(simd, {
            let first = fragments.first % (PACKETS * LANES);
            let columns = each!(k < 3 => &self.0[k].as_flattened()[first..first + LANES]);
            match batch.sharing {
                Sharing::One => each!(k < 3 => Floats::splat(simd, columns[k][0])),
                Sharing::Few => each!(k < 3 => Floats::pick(columns[k], fragments.slots)),
                Sharing::None => each!(k < 3 => Floats::read(simd, columns[k])),
            }
        })
    }
}

impl Table {
    /// [`fill`] for the first rows.
    #[inline(always)]
    pub(super) fn fill<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        values: &[[f32; N]],
        corners: &[[Ints<S>; 3]],
    ) {
        fill(simd, values, corners, &mut self.rows);
    }

    /// Whether what [`Self::fill`] put in the first three rows is the same at all corners of each triangle.
    #[inline(always)]
    pub(super) fn is_constant<S: Simd>(&self, simd: S, vectors: usize) -> bool {
        for vector in 0..vectors {
            let [_, to_second, to_third] = self.spans(simd, vector);
            if !(to_second.dot(to_second) + to_third.dot(to_third)).simd_eq(0.0).all() {
                return false;
            }
        }
        true
    }

    /// What [`Self::fill`] made of positions, as the first corner and the two edges from it.
    #[inline(always)]
    pub(super) fn spans<S: Simd>(&self, simd: S, vector: usize) -> [Vec3s<S>; 3] {
        each!(k < 3 => Vec3s(each!(axis < 3 => Floats::new(simd, self.rows[axis].0[k][vector % PACKETS]))))
    }
}

/// From three corners' components to each component's row. Subtracting first keeps a tiny triangle's shape.
#[inline(always)]
pub(super) fn differences<S: Simd>([a, b, c]: [[Floats<S>; 4]; 3]) -> [[Floats<S>; 3]; 4] {
    each!(k < 4 => [a[k], b[k] - a[k], c[k] - a[k]])
}

/// Gives each of the `N` components of some vertex values a row: the value at the first corner,
/// and its changes toward the other two.
pub(super) fn fill<S: Simd, const N: usize>(
    simd: S,
    values: &[[f32; N]],
    corners: &[[Ints<S>; 3]],
    rows: &mut [Row],
) {
    let rows = &mut rows[..N];
    kernel!(simd, {
        for (vector, &corners) in corners.iter().enumerate() {
            let components = differences(gather_corners(values, corners));
            each!(k < 4 => if k < N { rows[k].set(vector, components[k]) });
        }
    });
}
