//! Aiming and drawing the key light's depth map.

use fearless_simd::Fallback;
use glam::{DMat3, DVec3, Vec3};
use rayon::prelude::*;

use super::Workshop;
use crate::camera::{Camera, Frustum};
use crate::pipeline::{Pass, View};
use crate::scene::{Bounds, Scene};
use crate::shade::{DepthImage, Shadows};
use crate::simd::*;

/// The map's side, as a multiple of the picture's longer side and within these limits.
const TEXELS_A_PIXEL: f64 = 1.25;
const SIDES: [f64; 2] = [512.0, 4096.0];

/// Room around what the camera sees, for the blockers that cast a penumbra into it.
const MARGIN: f64 = 0.06;

impl Workshop {
    /// Draws the scene from the light. The map covers what is `seen`, or else the whole scene.
    pub(super) fn cast_shadows<'a>(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        pass: &Pass<'a>,
        toward_light: Vec3,
        seen: Option<&DepthImage>,
        map: &'a mut DepthImage,
    ) -> Shadows<'a> {
        let backward = toward_light.as_dvec3().normalize();
        let right = camera.view_from_world.row(1).cross(backward).normalize();
        let light_from_world = DMat3::from_cols(right, backward.cross(right), backward).transpose();
        let center = scene.bounds.center();
        let corners = scene.bounds.corners().map(|corner| light_from_world * (corner - center));
        let all = corners.into_iter().fold(Bounds::EMPTY, Bounds::including);
        let diagonal = scene.bounds.size().length().max(f64::MIN_POSITIVE.sqrt());

        let mut covered = all;
        if let Some(seen) =
            seen.map(|seen| seen_bounds(pass.view, seen, light_from_world)).filter(|seen| !seen.is_empty())
        {
            let anchor = light_from_world * (scene.mesh.origin + pass.view.anchor.as_dvec3() - center);
            let [min, max] = [seen.min, seen.max].map(|corner| anchor + corner / f64::from(pass.view.unit));
            let margin = (max - min).truncate().max_element() * MARGIN;
            covered = Bounds { min: (min - margin).max(all.min), max: (max + margin).min(all.max) };
        }
        let half = (covered.size().truncate().max_element() / 2.0).max(diagonal * 1e-4);
        let side =
            (f64::from(camera.width.max(camera.height)) * TEXELS_A_PIXEL).clamp(SIDES[0], SIDES[1]) as u32;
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
        let view = View::new(scene, &light);
        self.draw_depth(&Pass { view: &view, cull: None, ..*pass }, map);

        let floor = camera.up * scene.lowest_along(camera.up);
        let summit = center - scene.mesh.origin + backward * all.max.z;
        Shadows::new(pass.view, &view, map, camera.up, floor, summit)
    }
}

/// The box around the visible points of local space, turned to the light's axes.
fn seen_bounds(view: &View, seen: &DepthImage, light_from_world: DMat3) -> Bounds {
    // Every few pixels is enough, since the margin covers what lies between.
    const STEP: usize = 3;
    let simd = Fallback::new();
    let rows = seen.nearness.par_chunks(seen.width).enumerate().step_by(STEP);
    let of_row = |(y, row): (usize, &[f32])| {
        let mut bounds = Bounds::EMPTY;
        for first in (0..row.len()).step_by(STEP * LANES) {
            let columns = each!(lane < 16 => (first + lane * STEP).min(row.len() - 1));
            let (x, nearness) =
                (floats(simd, columns.map(|x| x as f32 + 0.5)), floats(simd, columns.map(|x| row[x])));
            let points = view.unproject(simd, x, splat(simd, y as f32 + 0.5), nearness);
            for lane in SetLanes::of(nearness.simd_gt(0.0)) {
                bounds = bounds
                    .including(light_from_world * DVec3::from(points.0.map(|axis| f64::from(axis[lane]))));
            }
        }
        bounds
    };
    rows.map(of_row).reduce(|| Bounds::EMPTY, Bounds::union)
}
