//! The rays of one tile as a polynomial, which is far quicker than solving for each.
//!
//! It is Chebyshev's interpolant, cut to the least degree that leaves out nothing above the tolerance.
//! A table of every sample's ray would take a hundred times the memory.

use std::f64::consts::PI;

use glam::{DVec3, Vec2, Vec3};

use crate::pipeline::tile::TILE;
use crate::simd::*;

/// Along each side of a tile.
pub(super) const NODES: usize = 8;
const LEAST_DEGREE: usize = 3;
const GREATEST_DEGREE: usize = 6;
const HALF_TILE: f32 = TILE as f32 / 2.0;

/// For each term that is left out, in pixels, unless rounding in the rays is more than that.
const TOLERANCE: f64 = 1.0 / 4096.0;
const ROUNDING: f64 = 2e-7;

type Grid<T> = [[T; NODES]; NODES];

/// The polynomial in x that is left once y is known.
pub(crate) type AlongRow<S> = [Vec3s<S>; GREATEST_DEGREE + 1];

#[derive(Debug)]
pub(crate) struct Patch {
    /// For the powers of x and then of y, which run from -1 to 1 over the tile.
    terms: [[Vec3; GREATEST_DEGREE + 1]; GREATEST_DEGREE + 1],
    degree: usize,
    middle: Vec2,
    /// The most that a ray can change with a step of one pixel along both axes.
    pub step: f32,
}

/// The nodes, and the matrices that take values there to Chebyshev's terms and those to powers.
pub(super) struct Basis {
    /// In pixels from a tile's side.
    pub nodes: [f32; NODES],
    terms_from_values: Grid<f64>,
    powers_from_terms: Grid<f64>,
}

impl Basis {
    pub fn new() -> Self {
        const LAST: usize = NODES - 1;
        let cosine = |multiple: usize| libm::cos(PI * multiple as f64 / LAST as f64);
        let weight = |k: usize| if k == 0 || k == LAST { 0.5 } else { 1.0 };
        let term = |k: usize, node: usize| 2.0 / LAST as f64 * weight(k) * weight(node) * cosine(k * node);

        let mut powers = [[0.0; NODES]; NODES];
        powers[0][0] = 1.0;
        powers[1][1] = 1.0;
        for k in 2..NODES {
            for power in 0..=k {
                let raised = if power > 0 { powers[power - 1][k - 1] } else { 0.0 };
                powers[power][k] = 2.0 * raised - powers[power][k - 2];
            }
        }
        Self {
            nodes: std::array::from_fn(|node| (cosine(node) as f32 + 1.0) * HALF_TILE),
            terms_from_values: std::array::from_fn(|k| std::array::from_fn(|node| term(k, node))),
            powers_from_terms: powers,
        }
    }

    /// The least and the greatest change of the rays for a pixel, along either axis.
    pub fn steps(&self, rays: &Grid<Vec3>) -> [f32; 2] {
        let (mut least, mut greatest) = (f32::INFINITY, 0.0_f32);
        for k in 1..NODES {
            let per_pixel = 1.0 / (self.nodes[k - 1] - self.nodes[k]);
            for (other, column) in rays.iter().enumerate() {
                for change in [rays[k][other] - rays[k - 1][other], column[k] - column[k - 1]] {
                    let step = change.length() * per_pixel;
                    least = least.min(step);
                    greatest = greatest.max(step);
                }
            }
        }
        [least, greatest]
    }
}

/// Multiplies by a matrix along the second index, and swaps the two.
fn transform_and_swap(matrix: &Grid<f64>, grid: &Grid<DVec3>) -> Grid<DVec3> {
    let mut result = [[DVec3::ZERO; NODES]; NODES];
    for (factors, sums) in matrix.iter().zip(&mut result) {
        for (values, sum) in grid.iter().zip(sums) {
            *sum = (0..NODES).fold(DVec3::ZERO, |sum, k| sum + values[k] * factors[k]);
        }
    }
    result
}

impl Patch {
    /// From the rays at the nodes, by column and then row. `None` if they are not smooth enough.
    pub(super) fn fit(basis: &Basis, corner: Vec2, rays: &Grid<Vec3>) -> Option<Self> {
        // For the changes between the nodes.
        const STEP_MARGIN: f32 = 1.1;
        let along_both = |matrix, grid| transform_and_swap(matrix, &transform_and_swap(matrix, &grid));
        let [least_step, greatest_step] = basis.steps(rays);
        let tolerance = (TOLERANCE * f64::from(least_step)).max(ROUNDING);

        let mut terms = along_both(&basis.terms_from_values, rays.map(|column| column.map(Vec3::as_dvec3)));
        let places = || (0..NODES * NODES).map(|place| (place / NODES, place % NODES));
        let needed = places().filter(|&(i, j)| terms[i][j].abs().max_element() > tolerance);
        let degree = needed.map(|(i, j)| i + j).fold(LEAST_DEGREE, usize::max);
        if degree > GREATEST_DEGREE {
            return None;
        }
        places().filter(|(i, j)| i + j > degree).for_each(|(i, j)| terms[i][j] = DVec3::ZERO);

        let powers = along_both(&basis.powers_from_terms, terms);
        Some(Self {
            terms: std::array::from_fn(|i| std::array::from_fn(|j| powers[i][j].as_vec3())),
            degree,
            middle: corner + HALF_TILE,
            step: 2.0 * STEP_MARGIN * greatest_step,
        })
    }

    /// The factor of one power of x.
    #[inline(always)]
    fn factor_of<S: Simd>(&self, power: usize, down: Floats<S>) -> Vec3s<S> {
        let terms = &self.terms[power][..=self.degree - power];
        let mut sum = Vec3s::splat(down.simd(), terms[terms.len() - 1]);
        for &term in terms.iter().rev().skip(1) {
            sum = sum.madd(down, Vec3s::splat(down.simd(), term));
        }
        sum
    }

    #[inline(always)]
    fn within<S: Simd>(&self, axis: usize, pixels: Floats<S>) -> Floats<S> {
        (pixels - self.middle[axis]) * (1.0 / HALF_TILE)
    }

    #[inline(always)]
    pub fn rays<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> Vec3s<S> {
        let (across, down) = (self.within(0, x), self.within(1, y));
        let mut sum = Vec3s::splat(x.simd(), self.terms[self.degree][0]);
        for power in (0..self.degree).rev() {
            sum = sum.madd(across, self.factor_of(power, down));
        }
        sum
    }

    /// The same bits as [`Self::rays`] without a loop, if it has one of the usual degrees.
    #[inline(always)]
    pub fn rays_quickly<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> Option<Vec3s<S>> {
        match self.degree {
            3 => Some(self.rays_of_degree::<S, 3>(x, y)),
            4 => Some(self.rays_of_degree::<S, 4>(x, y)),
            _ => None,
        }
    }

    #[inline(always)]
    fn rays_of_degree<S: Simd, const DEGREE: usize>(&self, x: Floats<S>, y: Floats<S>) -> Vec3s<S> {
        let simd = x.simd();
        let (across, down) = (self.within(0, x), self.within(1, y));
        let mut sum = Vec3s::splat(simd, self.terms[DEGREE][0]);
        each!(i < 4 => if i < DEGREE {
            let terms = &self.terms[DEGREE - 1 - i];
            let mut factor = Vec3s::splat(simd, terms[i + 1]);
            each!(j < 4 => if j <= i { factor = factor.madd(down, Vec3s::splat(simd, terms[i - j])) });
            sum = sum.madd(across, factor);
        });
        sum
    }

    #[inline(always)]
    pub fn along_row<S: Simd>(&self, y: Floats<S>) -> AlongRow<S> {
        let mut factors = [Vec3s([y; 3]); GREATEST_DEGREE + 1];
        for (power, factor) in factors[..=self.degree].iter_mut().enumerate() {
            *factor = self.factor_of(power, self.within(1, y));
        }
        factors
    }

    #[inline(always)]
    pub fn rays_in_row<S: Simd>(&self, factors: &AlongRow<S>, x: Floats<S>) -> Vec3s<S> {
        let across = self.within(0, x);
        let mut sum = factors[self.degree];
        for &factor in factors[..self.degree].iter().rev() {
            sum = sum.madd(across, factor);
        }
        sum
    }

    /// The rays' changes for a pixel across and down, from the terms up to the second degree.
    #[inline(always)]
    pub fn slopes<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> [Vec3s<S>; 2] {
        let (across, down) = (self.within(0, x), self.within(1, y));
        let terms = &self.terms;
        let slopes =
            [[terms[1][0], terms[2][0] * 2.0, terms[1][1]], [terms[0][1], terms[1][1], terms[0][2] * 2.0]];
        each!(axis < 2 => {
            let [constant, by_x, by_y] = each!(k < 3 => Vec3s::splat(x.simd(), slopes[axis][k] / HALF_TILE));
            by_x.madd(across, by_y.madd(down, constant))
        })
    }
}
