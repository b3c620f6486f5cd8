//! All that depends on a lens alone. Cameras with equal lenses share it.

use std::sync::{Arc, Mutex};

use glam::{Vec2, Vec3};

use super::inverse::solve;
use super::model::Model;
use super::patch::{Basis, NODES, Patch};
use super::profile::Profile;
use crate::camera::{Camera, Distortion};
use crate::pipeline::tile::TILE;
use crate::simd::*;

/// Enough for a rig whose cameras take turns. Each takes 0.16 bytes a pixel.
const LENSES_KEPT: usize = 16;

/// The latest first. Nobody waits for it, since a forked child could wait for ever.
static KEPT: Mutex<Vec<Arc<Lens>>> = Mutex::new(Vec::new());

#[derive(Debug)]
pub(crate) struct Lens {
    pub(super) model: Model,
    pub(super) profile: Profile,
    /// For each tile, unless it has a fold or bends too much.
    patches: Vec<Option<Patch>>,
    /// The x, y, z and radius of a ball around each tile's rays. It is NaN if there are none.
    pub(super) balls: Vec<[Lanes<f32>; 4]>,
    pub(super) tiles_across: usize,
}

impl Lens {
    pub fn shared(camera: &Camera, distortion: &Distortion) -> Arc<Self> {
        let model = Model::new(camera, distortion);
        let find = |kept: &[Arc<Self>]| kept.iter().find(|lens| lens.model == model).cloned();
        if let Some(lens) = KEPT.try_lock().ok().and_then(|kept| find(&kept)) {
            return lens;
        }
        let lens = Arc::new(Self::new(model.clone()));
        if let Some(mut kept) = KEPT.try_lock().ok().filter(|kept| find(kept).is_none()) {
            kept.truncate(LENSES_KEPT - 1);
            kept.insert(0, lens.clone());
        }
        lens
    }

    fn new(model: Model) -> Self {
        let [across, down] = model.size.map(|side| side.div_ceil(TILE));
        let mut lens = Self {
            profile: Profile::new(&model),
            model,
            patches: Vec::with_capacity(across * down),
            balls: vec![[Lanes::filled(f32::NAN); 4]; (across * down).div_ceil(LANES)],
            tiles_across: across,
        };
        let (basis, isa) = (Basis::new(), Isa::best());
        for tile in 0..across * down {
            lens.add_tile(isa, &basis, tile);
        }
        lens
    }

    fn add_tile(&mut self, isa: Isa, basis: &Basis, tile: usize) {
        let corner =
            Vec2::new((tile % self.tiles_across) as f32, (tile / self.tiles_across) as f32) * TILE as f32;
        let to_axis = self.model.center.clamp(corner, corner + TILE as f32).distance(self.model.center);
        if to_axis > self.profile.rim * self.model.most_pixels() {
            return self.patches.push(None);
        }

        let mut rays = [[Vec3::ZERO; NODES]; NODES];
        let mut is_whole = true;
        for (pair, rays) in rays.as_flattened_mut().as_chunks_mut().0.iter_mut().enumerate() {
            let x = std::array::from_fn(|lane| corner.x + basis.nodes[2 * pair + lane / NODES]);
            let y = std::array::from_fn(|lane| corner.y + basis.nodes[lane % NODES]);
            is_whole &= dispatch!(isa, simd => self.solve_nodes(simd, x, y, rays));
        }
        let patch = if is_whole { Patch::fit(basis, corner, &rays) } else { None };

        // The nodes include the corners. Where the rays are not smooth, others may stray between them.
        let middle = rays.as_flattened().iter().sum::<Vec3>() / (NODES * NODES) as f32;
        let radius = rays.as_flattened().iter().map(|ray| ray.distance(middle)).fold(0.0, f32::max);
        let radius = match &patch {
            Some(patch) => radius + patch.step,
            None if to_axis == 0.0 => 2.0,
            None => 1.5 * radius + 1e-3,
        };
        for (lanes, number) in self.balls[tile / LANES].iter_mut().zip(middle.extend(radius).to_array()) {
            lanes.0[tile % LANES] = number;
        }
        self.patches.push(patch);
    }

    /// Says whether all have a ray.
    fn solve_nodes<S: Simd>(
        &self,
        simd: S,
        x: [f32; LANES],
        y: [f32; LANES],
        rays: &mut [Vec3; LANES],
    ) -> bool {
        kernel!(simd, {
            let (found, has_ray) = self.solve(Floats::new(simd, x), Floats::new(simd, y));
            *rays = found.to_array();
            has_ray.all()
        })
    }

    pub fn is_fisheye(&self) -> bool {
        self.model.is_fisheye
    }

    #[inline(always)]
    fn tile_at(&self, [x, y]: [i32; 2]) -> usize {
        y as usize / TILE * self.tiles_across + x as usize / TILE
    }

    /// Of the tile with this pixel of the picture.
    #[inline(always)]
    pub fn patch_at(&self, pixel: [i32; 2]) -> Option<&Patch> {
        self.patches[self.tile_at(pixel)].as_ref()
    }

    /// The middle and the radius of a ball around the rays of the tile with this pixel, if it has any.
    pub fn ball_at(&self, pixel: [i32; 2]) -> Option<(Vec3, f32)> {
        let tile = self.tile_at(pixel);
        let [x, y, z, radius] = self.balls[tile / LANES].each_ref().map(|lanes| lanes[tile]);
        (radius >= 0.0).then_some((Vec3::new(x, y, z), radius))
    }

    /// The unit rays in camera space, and which positions have one. The others get the nearest ray there is.
    #[inline(always)]
    pub fn solve<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> (Vec3s<S>, Mask<S>) {
        solve(&self.model, &self.profile, x, y)
    }

    /// The patch that holds all these positions, if one does.
    #[inline(always)]
    fn patch_holding<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> Option<&Patch> {
        const HALF: i32 = TILE as i32 / 2;
        let first = each!(k < 2 => {
            let within = [x, y][k].at_least(0.0).at_most((self.model.size[k] as i32 - 1) as f32);
            within.to_ints().to_array()[0] & -(TILE as i32)
        });
        let [across, down] =
            each!(k < 2 => ([x, y][k] - (first[k] + HALF) as f32).abs().simd_le(HALF as f32));
        if (across & down).all() { self.patch_at(first) } else { None }
    }

    /// The unit rays in camera space through any pixel positions, and zero where there is none.
    pub fn rays<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> Vec3s<S> {
        kernel!(x.simd(), {
            if let Some(patch) = self.patch_holding(x, y) {
                return patch.rays(x, y);
            }
            let (rays, has_ray) = self.solve(x, y);
            has_ray.select(rays, Vec3s::splat(x.simd(), Vec3::ZERO))
        })
    }

    /// [`Self::rays`], with the usual case compiled in place.
    #[inline(always)]
    pub fn rays_in_place<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> Vec3s<S> {
        if S::IS_FAST
            && let Some(patch) = self.patch_holding(x, y)
            && let Some(rays) = patch.rays_quickly(x, y)
        {
            return rays;
        }
        self.rays(x, y)
    }

    /// How the rays change from one pixel to the next, across and down, closely enough to filter by.
    pub fn slopes<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> [Vec3s<S>; 2] {
        kernel!(x.simd(), {
            if let Some(patch) = self.patch_holding(x, y) {
                return patch.slopes(x, y);
            }
            let here = self.solve(x, y).0;
            [self.solve(x + 1.0, y).0 - here, self.solve(x, y + 1.0).0 - here]
        })
    }

    /// Where points of camera space show, which is far outside the picture if they do not. Then the width
    /// there of a pixel's step around the axis, times the focal length: for a pinhole that is z.
    #[inline(always)]
    pub fn project<S: Simd>(&self, points: Vec3s<S>) -> [Floats<S>; 3] {
        const FAR_OUTSIDE: f32 = -1e6;
        let flat = self.model.flatten(points);
        let is_seen = flat.radius.simd_le(self.profile.limit);
        let [x, y] = self.model.pixels_of(flat.point);
        let [factor, _] = self.model.factor(flat.radius * flat.radius);
        let width = is_seen.select(1.0 / (flat.scale * factor), points.0[2].abs());
        [is_seen.select(x, FAR_OUTSIDE), is_seen.select(y, FAR_OUTSIDE), width]
    }
}
