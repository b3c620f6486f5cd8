//! Taking a table of a mesh's own vectors to where each triangle's draw has put them.

use super::batch::Batch;
use super::table::Table;
use crate::simd::*;

/// Three rows of an affine transform for each draw, `stride` rows apart.
#[derive(Clone, Copy)]
pub(super) struct Matrices<'a> {
    pub rows: &'a [[f32; 4]],
    pub stride: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Vectors {
    Points,
    /// They come out with unit length.
    Directions,
}

impl<'a> Matrices<'a> {
    pub fn of_positions<S: Simd>(batch: &Batch<'a, S>) -> Self {
        Self { rows: batch.pass.draws.poses.as_flattened(), stride: 6 }
    }

    pub fn of_normals<S: Simd>(batch: &Batch<'a, S>) -> Self {
        Self { rows: batch.pass.draws.poses.as_flattened().get(3..).unwrap_or_default(), stride: 6 }
    }
}

impl Table {
    /// [`Self::fill`] for the positions in stage space.
    #[inline(always)]
    pub(super) fn fill_with_positions<S: Simd>(&mut self, batch: &Batch<S>, corners: &[[Ints<S>; 3]]) {
        self.fill(batch.simd, batch.mesh.position_arrays(), corners);
        self.transform(batch, Matrices::of_positions(batch), Vectors::Points);
    }

    /// Transforms the first three rows, unless there are no matrices.
    #[inline(always)]
    pub(super) fn transform<S: Simd>(&mut self, batch: &Batch<S>, matrices: Matrices, vectors: Vectors) {
        if !matrices.rows.is_empty() {
            transform(batch, matrices, vectors, self);
        }
    }
}

fn transform<S: Simd>(
    batch: &Batch<S>,
    Matrices { rows, stride }: Matrices,
    vectors: Vectors,
    table: &mut Table,
) {
    let simd = batch.simd;
    kernel!(simd, {
        for vector in 0..batch.ids.len() {
            let draws = batch.placings.get(vector).map_or([0; LANES], |placing| placing.draws);
            let first_rows = Ints::new(simd, draws) * stride as i32;
            let matrix = if Ints::new(simd, draws).simd_eq(draws[0]).all() {
                let rows = &rows[draws[0] as usize * stride..][..3];
                each!(row < 3 => each!(k < 4 => Floats::splat(simd, rows[row][k])))
            } else {
                gather_corners(rows, each!(row < 3 => first_rows + row as i32))
            };

            let spans = table.spans(simd, vector);
            let mut spans = each!(k < 3 => Vec3s(each!(row < 3 => spans[k].dot(Vec3s::of(matrix[row])))));
            if vectors == Vectors::Points {
                spans[0] = spans[0] + Vec3s(each!(row < 3 => matrix[row][3]));
            } else {
                let first = spans[0].normalize();
                let others = each!(k < 2 => (spans[0] + spans[k + 1]).normalize() - first);
                spans = [first, others[0], others[1]];
            }
            each!(axis < 3 => table.rows[axis].set(vector, each!(k < 3 => spans[k].0[axis])));
        }
    });
}

/// -1 for those of a vector's triangles that a pose mirrors, and else 1.
#[inline(always)]
pub(super) fn handedness<S: Simd>(batch: &Batch<S>, vector: usize) -> Floats<S> {
    Floats::new(batch.simd, batch.placings.get(vector).map_or([1.0; LANES], |placing| placing.handedness))
}
