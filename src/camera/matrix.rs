//! A projection that is given as a bare matrix.

use glam::{DMat4, DVec3, DVec4};

use super::projection::Frustum;

/// Whether w is the same everywhere, so that it projects in parallel.
pub(super) fn is_affine(clip_from_view: DMat4) -> bool {
    clip_from_view.row(3).truncate() == DVec3::ZERO
}

pub(super) fn is_invertible(clip_from_view: DMat4) -> bool {
    // Scaling a row or a column changes only a unit, so they are brought to one size first.
    const LEAST_DETERMINANT: f64 = 1e-14;
    let evened = |matrix: DMat4| {
        let [x, y, z, w] = [0, 1, 2, 3].map(|k| matrix.row(k) / matrix.row(k).abs().max_element());
        DMat4::from_cols(x, y, z, w)
    };
    evened(evened(clip_from_view)).determinant().abs() > LEAST_DETERMINANT
        && clip_from_view.inverse().is_finite()
}

/// The frustum that a matrix of the usual form was made from. For another it is only a likeness.
pub(super) fn likeness(clip_from_view: DMat4) -> Frustum {
    let view_from_clip = clip_from_view.inverse();
    let on_near_plane = |x: f64, y: f64| view_from_clip.project_point3(DVec3::new(x, y, 1.0));
    let [left, right] = [-1.0, 1.0].map(|x| on_near_plane(x, 0.0).x);
    let [bottom, top] = [-1.0, 1.0].map(|y| on_near_plane(0.0, y).y);
    let far = view_from_clip * DVec4::new(0.0, 0.0, -1.0, 1.0);
    Frustum {
        left: left.min(right),
        right: left.max(right),
        bottom: bottom.min(top),
        top: bottom.max(top),
        near: -on_near_plane(0.0, 0.0).z,
        far: if far.w > 0.0 { -far.z / far.w } else { f64::INFINITY },
    }
}
