//! Clipping in homogeneous space, against the near and far planes and the guard band.
//!
//! Few primitives come here, so it works in 64 bits and one at a time. No pixel leaks between
//! neighbours: a vertex that needs no clipping keeps the very position that the fast path gave it,
//! and an edge is always cut from its inner end.

use glam::{DVec2, DVec4, Vec3};

use super::optics::Projection;
use super::packet::ScreenVertex;
use super::units::{Nearness, Subpixels};
use super::view::View;

/// The clipper's guard band is a little wider than the one that sends triangles to it, so that no
/// rounding can put a vertex inside that one and outside this.
const GUARD_MARGIN: f64 = 17.0 / 16.0;

const PLANES: usize = 6;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ClipVertex {
    /// Clip x, clip y, `t` and w.
    pub point: DVec4,
    pub snapped: Option<ScreenVertex>,
}

impl ClipVertex {
    pub fn exact(rows: &[DVec4; 4], position: Vec3) -> Self {
        let position = position.as_dvec3().extend(1.0);
        Self { point: DVec4::from(rows.map(|row| row.dot(position))), snapped: None }
    }

    /// Not negative on the inner side of the plane.
    fn distance(self, view: &View, plane: usize) -> f64 {
        let [x, y, t, w] = self.point.to_array();
        let guard = view.guard.as_dvec2() * GUARD_MARGIN * w;
        let divisor = if view.projection == Projection::Perspective { 1.0 } else { w };
        match plane {
            0 => t - f64::from(view.t_range[0]) * divisor,
            1 => f64::from(view.t_range[1]) * divisor - t,
            2 => guard.x + x,
            3 => guard.x - x,
            4 => guard.y + y,
            _ => guard.y - y,
        }
    }

    /// Pixels from the picture's top-left corner, and nearness.
    pub fn divide(self, view: &View) -> (DVec2, f32) {
        // Cutting an edge that is vastly longer than the view can miss the plane by rounding.
        let least = f64::from(view.t_range[0]);
        let [x, y, t, w] = self.point.to_array();
        let (w, nearness) = match view.projection {
            Projection::Perspective => (t.max(least), 1.0 / t.max(least)),
            _ => (w, (t / w).max(least).min(view.t_range[1].into())),
        };
        let guard = view.guard.as_dvec2() * GUARD_MARGIN;
        let ndc = (DVec2::new(x, y) / w).max(-guard).min(guard);
        ((DVec2::new(ndc.x, -ndc.y) + 1.0) * view.half.as_dvec2(), nearness as f32)
    }

    fn snap(self, view: &View) -> ScreenVertex {
        self.snapped.unwrap_or_else(|| {
            let (pixel, nearness) = self.divide(view);
            let snap =
                |pixels: f64| Subpixels((pixels * f64::from(Subpixels::A_PIXEL)).round_ties_even() as i32);
            ScreenVertex { x: snap(pixel.x), y: snap(pixel.y), nearness: Nearness::of(nearness) }
        })
    }
}

fn cut(view: &View, plane: usize, inner: ClipVertex, outer: ClipVertex) -> ClipVertex {
    let from = inner.distance(view, plane);
    let to = outer.distance(view, plane);
    ClipVertex { point: inner.point + (outer.point - inner.point) * (from / (from - to)), snapped: None }
}

/// Sutherland and Hodgman's clipper. Emits what is left of the triangle as a fan.
pub(super) fn clip_triangle(view: &View, corners: [ClipVertex; 3], mut emit: impl FnMut([ScreenVertex; 3])) {
    // A plane adds one vertex to a convex polygon. The rest is room for rounding.
    const MOST_VERTICES: usize = 16;
    if !corners.iter().all(|corner| corner.point.is_finite()) {
        return;
    }

    let mut polygon = [ClipVertex::default(); MOST_VERTICES];
    let mut count = corners.len();
    polygon[..count].copy_from_slice(&corners);
    for plane in 0..PLANES {
        let inside = |vertex: ClipVertex| vertex.distance(view, plane) >= 0.0;
        if polygon[..count].iter().copied().all(inside) {
            continue;
        }
        let before = polygon;
        let before_count = std::mem::take(&mut count);
        for k in 0..before_count {
            let here = before[k];
            let next = before[(k + 1) % before_count];
            let kept = match (inside(here), inside(next)) {
                (true, true) => [Some(here), None],
                (true, false) => [Some(here), Some(cut(view, plane, here, next))],
                (false, true) => [Some(cut(view, plane, next, here)), None],
                (false, false) => [None, None],
            };
            for vertex in kept.into_iter().flatten().take(MOST_VERTICES - count) {
                polygon[count] = vertex;
                count += 1;
            }
        }
    }

    for k in 2..count {
        emit([polygon[0], polygon[k - 1], polygon[k]].map(|vertex| vertex.snap(view)));
    }
}

/// What is left of a segment, if anything.
pub(super) fn clip_segment(view: &View, [mut a, mut b]: [ClipVertex; 2]) -> Option<[ClipVertex; 2]> {
    if !(a.point.is_finite() && b.point.is_finite()) {
        return None;
    }
    for plane in 0..PLANES {
        match (a.distance(view, plane) >= 0.0, b.distance(view, plane) >= 0.0) {
            (true, true) => {}
            (true, false) => b = cut(view, plane, a, b),
            (false, true) => a = cut(view, plane, b, a),
            (false, false) => return None,
        }
    }
    Some([a, b])
}
