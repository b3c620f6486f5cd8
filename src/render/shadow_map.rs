//! Aiming the key light's depth map.

use glam::{DMat3, DVec3, Vec3};

use crate::camera::{Camera, Frustum};
use crate::parallel;
use crate::pipeline::View;
use crate::scene::{Bounds, Scene};
use crate::shade::DepthImage;
use crate::simd::*;

/// The map's side, as a multiple of the picture's longer side and within these limits.
const TEXELS_A_PIXEL: f64 = 1.25;
const SIDES: [f64; 2] = [512.0, 4096.0];

/// Room around what the camera sees, for the blockers that cast a penumbra into it.
const MARGIN: f64 = 0.06;

/// Every few pixels of what is seen are enough, since the margin covers what lies between.
const STEP: usize = 3;

pub(super) struct LightView {
    pub view: View,
    /// A mesh position that nothing is nearer to the light than.
    pub summit: DVec3,
}

/// The view from the light. It covers what is `seen` from the camera, or else the whole scene.
pub(super) fn aim_light(
    isa: Isa,
    scene: &Scene,
    camera: &Camera,
    view: &View,
    toward_light: Vec3,
    seen: Option<&DepthImage>,
) -> LightView {
    // The scene's box in the light's axes, about its centre.
    let backward = toward_light.as_dvec3().normalize();
    let right = camera.view_from_world.row(1).cross(backward).normalize();
    let light_from_world = DMat3::from_cols(right, backward.cross(right), backward).transpose();
    let bulk = scene.bulk();
    let center = bulk.center();
    let corners = bulk.corners().map(|corner| light_from_world * (corner - center));
    let all = corners.into_iter().fold(Bounds::EMPTY, Bounds::including);

    // The part of it that needs shadows.
    let mut covered = all;
    let seen = seen.map_or(Bounds::EMPTY, |seen| seen_bounds(isa, view, seen, light_from_world));
    if !seen.is_empty() {
        let anchor = light_from_world * (scene.mesh.origin + view.anchor.as_dvec3() - center);
        let [min, max] = [seen.min, seen.max].map(|corner| anchor + corner / f64::from(view.unit));
        let margin = (max - min).truncate().max_element() * MARGIN;
        covered = Bounds { min: (min - margin).max(all.min), max: (max + margin).min(all.max) };
    }

    let diagonal = bulk.size().length().max(f64::MIN_POSITIVE.sqrt());
    let half = (covered.size().truncate().max_element() / 2.0).max(diagonal * 1e-4);
    let side = (f64::from(camera.width.max(camera.height)) * TEXELS_A_PIXEL).clamp(SIDES[0], SIDES[1]) as u32;
    let light = Camera {
        width: side,
        height: side,
        eye: center + light_from_world.transpose() * covered.center().with_z(diagonal),
        view_from_world: light_from_world,
        frustum: Frustum::symmetric(half, half, 0.0, 2.0 * diagonal),
        orthographic: true,
        skew: 0.0,
        up: camera.up,
    };
    LightView { view: View::new(scene, &light), summit: center - scene.mesh.origin + backward * all.max.z }
}

/// The box around the visible points of local space, turned to the light's axes.
fn seen_bounds(isa: Isa, view: &View, seen: &DepthImage, light_from_world: DMat3) -> Bounds {
    let rows = seen.nearness.chunks(seen.width).enumerate().step_by(STEP);
    let of_row = |(y, row)| dispatch!(isa, simd => bounds_of_row(simd, view, y, row, light_from_world));
    parallel::map(rows, of_row).into_iter().fold(Bounds::EMPTY, Bounds::union)
}

fn bounds_of_row<S: Simd>(simd: S, view: &View, y: usize, row: &[f32], light_from_world: DMat3) -> Bounds {
    kernel!(simd, {
        let mut bounds = Bounds::EMPTY;
        let y = Floats::splat(simd, y as f32 + 0.5);
        for first in (0..row.len()).step_by(STEP * LANES) {
            let columns = (Ints::ramp(simd) * STEP as i32 + first as i32).min(row.len() as i32 - 1);
            let nearness = Floats::new(simd, columns.to_array().map(|x| row[x as usize]));
            let points = view.unproject(simd, columns.to_floats() + 0.5, y, nearness).to_array();
            for lane in nearness.simd_gt(0.0).lanes() {
                bounds = bounds.including(light_from_world * points[lane].as_dvec3());
            }
        }
        bounds
    })
}
