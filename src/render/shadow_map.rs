//! Aiming the depth map of a distant light.

use glam::{DMat3, DVec3};

use crate::camera::{Camera, Frustum};
use crate::parallel;
use crate::pipeline::{Projection, View};
use crate::scene::{Bounds, Stage};
use crate::shade::DepthImage;
use crate::simd::*;

/// The map's side, as a multiple of the picture's longer side and within these limits.
const TEXELS_A_PIXEL: f64 = 1.25;
const SOFT_TEXELS_A_PIXEL: f64 = 0.625;
const SIDES: [f64; 2] = [512.0, 4096.0];

/// Room around what the camera sees, for the blockers that cast a penumbra into it.
const MARGIN: f64 = 0.06;

/// Every few pixels of what is seen are enough, since the margin covers what lies between.
const STEP: usize = 2;

pub(super) struct LightView {
    pub view: View,
    /// A point of its stage space that nothing is nearer to the light than.
    pub summit: DVec3,
}

/// What needs shadows: all that is `seen` from the camera, or else the whole scene.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub isa: Isa,
    pub stage: &'a Stage,
    pub camera: &'a Camera,
    /// The one that drew `seen`.
    pub view: &'a View,
    pub seen: Option<&'a DepthImage>,
    /// What is seen farther than this does not count.
    pub least_nearness: f32,
}

impl<'a> Scope<'a> {
    pub fn whole(isa: Isa, stage: &'a Stage, camera: &'a Camera, view: &'a View) -> Self {
        Self { isa, stage, camera, view, seen: None, least_nearness: 0.0 }
    }

    /// Of a map, in texels.
    pub fn side(&self) -> u32 {
        self.side_for(TEXELS_A_PIXEL)
    }

    /// Of a map whose shadows are soft.
    pub fn side_of_soft_map(&self) -> u32 {
        self.side_for(SOFT_TEXELS_A_PIXEL)
    }

    fn side_for(&self, texels_a_pixel: f64) -> u32 {
        (f64::from(self.camera.width.max(self.camera.height)) * texels_a_pixel).clamp(SIDES[0], SIDES[1])
            as u32
    }

    /// Scopes for the near parts of a deep view, nearest first, and then this one. One map of a floor that
    /// reaches the horizon would have no texels for what stands on it.
    pub fn cascades(self) -> Vec<Self> {
        const SAMPLES: usize = 4093;
        const RATIO: f32 = 4.0;
        let seen = self.seen.filter(|_| self.view.projection == Projection::Perspective);
        let all = seen.map_or(&[][..], |seen| &seen.nearness);
        let mut samples: Vec<f32> =
            all.iter().step_by(all.len() / SAMPLES + 1).copied().filter(|&nearness| nearness > 0.0).collect();
        samples.sort_unstable_by(f32::total_cmp);
        let (Some(farthest), Some(median)) = (samples.first(), samples.get(samples.len() / 2)) else {
            return vec![self];
        };

        let limits =
            [median / 2.0, median / (2.0 * RATIO)].into_iter().filter(|limit| *limit > 2.0 * farthest);
        limits.map(|least_nearness| Self { least_nearness, ..self }).chain([self]).collect()
    }

    /// Axes that have this unit vector as their z, and follow the camera's up if they can.
    pub fn light_from_world(&self, backward: DVec3) -> DMat3 {
        let right = self.camera.view_from_world.row(1).cross(backward);
        let right = if right.length() > 1e-3 { right.normalize() } else { backward.any_orthonormal_vector() };
        DMat3::from_cols(right, backward.cross(right), backward).transpose()
    }

    /// The scene's box in a light's axes about a point, and the part of that which needs shadows.
    pub fn boxes(&self, light_from_world: DMat3, center: DVec3) -> [Bounds; 2] {
        let Self { isa, stage, view, .. } = *self;
        let corners = stage.loose_bulk().corners().map(|corner| light_from_world * (corner - center));
        let all = corners.into_iter().fold(Bounds::EMPTY, Bounds::including);
        let seen = self.seen.map_or(Bounds::EMPTY, |seen| {
            seen_bounds(isa, view, seen, self.least_nearness, light_from_world)
        });
        if seen.is_empty() {
            return [all, all];
        }
        let anchor = light_from_world * (view.origin + view.anchor.as_dvec3() - center);
        let [min, max] = [seen.min, seen.max].map(|corner| anchor + corner / f64::from(view.unit));
        let margin = (max - min).truncate().max_element() * MARGIN;
        [all, Bounds { min: (min - margin).max(all.min), max: (max + margin).min(all.max) }]
    }

    pub fn view_from(
        &self,
        eye: DVec3,
        view_from_world: DMat3,
        frustum: Frustum,
        orthographic: bool,
        side: u32,
    ) -> View {
        View::new(self.stage, &self.camera.of_light(eye, view_from_world, frustum, orthographic, side))
    }
}

pub(super) fn aim_along(scope: Scope, toward_light: DVec3, side: u32) -> LightView {
    let backward = toward_light.normalize();
    let light_from_world = scope.light_from_world(backward);
    let bulk = scope.stage.loose_bulk();
    let center = bulk.center();
    let [all, covered] = scope.boxes(light_from_world, center);

    let diagonal = bulk.size().length().max(f64::MIN_POSITIVE.sqrt());
    let half = (covered.size().truncate().max_element() / 2.0).max(diagonal * 1e-4);
    let eye = center + light_from_world.transpose() * covered.center().with_z(diagonal);
    let view = scope.view_from(
        eye,
        light_from_world,
        Frustum::symmetric(half, half, 0.0, 2.0 * diagonal),
        true,
        side,
    );
    LightView { summit: center - view.origin + backward * all.max.z, view }
}

/// The box around the visible points of local space, turned to the light's axes.
fn seen_bounds(isa: Isa, view: &View, seen: &DepthImage, least: f32, light_from_world: DMat3) -> Bounds {
    let rows = seen.nearness.chunks(seen.width).enumerate().step_by(STEP);
    let of_row =
        |(y, row)| dispatch!(isa, simd => bounds_of_row(simd, view, y, row, least, light_from_world));
    parallel::map(rows, of_row).into_iter().fold(Bounds::EMPTY, Bounds::union)
}

fn bounds_of_row<S: Simd>(
    simd: S,
    view: &View,
    y: usize,
    row: &[f32],
    least: f32,
    light_from_world: DMat3,
) -> Bounds {
    kernel!(simd, {
        let mut bounds = Bounds::EMPTY;
        let y = Floats::splat(simd, y as f32 + 0.5);
        for first in (0..row.len()).step_by(STEP * LANES) {
            let columns = (Ints::ramp(simd) * STEP as i32 + first as i32).min(row.len() as i32 - 1);
            let nearness = Floats::new(simd, columns.to_array().map(|x| row[x as usize]));
            let points = view.unproject(simd, columns.to_floats() + 0.5, y, nearness).to_array();
            for lane in nearness.simd_gt(least).lanes() {
                bounds = bounds.including(light_from_world * points[lane].as_dvec3());
            }
        }
        bounds
    })
}
