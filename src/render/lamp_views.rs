//! The views from which a scene's own lights cast their shadows.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::shadow_map::{Scope, aim_along};
use crate::camera::Frustum;
use crate::pipeline::View;
use crate::scene::{Bounds, Light, LightKind};
use crate::shade::backward_of;

/// Of all the maps together. Many lights get smaller ones.
const MOST_TEXELS: f64 = (1 << 25) as f64;
const LEAST_SIDE: u32 = 64;

/// A cone with a steeper side than this is covered by the faces of a cube.
const WIDEST_SLOPE: f64 = 1.5;

/// Of a cube's faces. They overlap, so that no filter reads past an edge.
const FACE_SLOPE: f64 = 1.1;

/// The near plane, as a share of the distance to the scene's far end.
const LEAST_NEAR: f64 = 1e-4;

/// Each with the number of its light, in order, for the lights of these kinds: directional, spot or both.
pub(super) fn aim_lamps(
    scope: Scope,
    lights: &[(&Light, DAffine3)],
    kinds: &[LightKind],
) -> Vec<(usize, View)> {
    let cascades = scope.cascades();
    let casters = || lights.iter().enumerate().filter(|(_, (light, _))| kinds.contains(&light.kind));
    let count_of =
        |light: &Light| if light.kind == LightKind::Spot { faces_of(light).0.len() } else { cascades.len() };
    let count: usize = casters().map(|(_, (light, _))| count_of(light)).sum();
    let side = scope.side().min((MOST_TEXELS / count as f64).sqrt() as u32).max(LEAST_SIDE);

    let mut views = Vec::with_capacity(count);
    for (number, (light, pose)) in casters() {
        if light.kind == LightKind::Directional {
            views.extend(
                cascades.iter().map(|&scope| (number, aim_along(scope, backward_of(pose), side).view)),
            );
            continue;
        }
        let world_from_light = scope.light_from_world(backward_of(pose)).transpose();
        let (faces, slope) = faces_of(light);
        for &backward in faces {
            let face_from_world = cube_face(world_from_light, backward);
            views.extend(
                aim_face(scope, pose.translation, face_from_world, slope, side).map(|view| (number, view)),
            );
        }
    }
    views
}

/// The backward direction of each view in the light's own axes, and the slope of their sides.
fn faces_of(light: &Light) -> (&'static [DVec3], f64) {
    let slope = libm::tan(light.cone[1].into());
    if (0.0..=WIDEST_SLOPE).contains(&slope) {
        return (&[DVec3::Z], slope * FACE_SLOPE);
    }
    (&[DVec3::Z, DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y], FACE_SLOPE)
}

fn cube_face(world_from_light: DMat3, backward: DVec3) -> DMat3 {
    let right = if backward == DVec3::Z { DVec3::X } else { DVec3::Z };
    (world_from_light * DMat3::from_cols(right, backward.cross(right), backward)).transpose()
}

/// A square frustum within this slope, around what needs shadows. `None` if none of that is in it.
fn aim_face(scope: Scope, eye: DVec3, face_from_world: DMat3, slope: f64, side: u32) -> Option<View> {
    let [all, covered] = scope.boxes(face_from_world, eye);
    let far = -all.min.z * 1.01;
    let near = (-all.max.z * 0.99).max(far * LEAST_NEAR);
    let ahead = Bounds { max: covered.max.with_z(covered.max.z.min(-near)), ..covered };
    let slopes = ahead.corners().map(|corner| (corner.truncate() / -corner.z).extend(0.0));
    let window = slopes.into_iter().fold(Bounds::EMPTY, Bounds::including);
    let low = window.min.truncate().max(DVec2::splat(-slope));
    let high = window.max.truncate().min(DVec2::splat(slope));
    if !(far > 0.0 && covered.min.z < 0.0 && low.cmple(high).all()) {
        return None;
    }

    let middle = (low + high) / 2.0 * near;
    let half = ((high - low).max_element() / 2.0).max(1e-6) * near;
    let frustum = Frustum {
        left: middle.x - half,
        right: middle.x + half,
        bottom: middle.y - half,
        top: middle.y + half,
        near,
        far,
    };
    Some(scope.view_from(eye, face_from_world, frustum, false, side))
}
