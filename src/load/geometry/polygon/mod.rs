//! Polygons to triangles: a fan where that is right, and ear clipping where it is not. Ear clipping
//! can take time with the square of the corners, so a polygon on which it runs long is swept instead.

mod ears;
#[cfg(feature = "collada")]
pub(crate) mod holes;
mod metered;
mod sweep;
#[cfg(test)]
mod tests;

use glam::{DVec2, DVec3};

use ears::EarClipper;

/// Scratch memory for splitting polygons.
#[derive(Default)]
pub(crate) struct Splitter {
    flat: Vec<DVec2>,
    triangles: Vec<u32>,
    clipper: EarClipper,
}

impl Splitter {
    /// Emits exactly two triangles fewer than the polygon has corners, with its winding. Each comes
    /// as three places among the corners, with its bits of [`Geometry::diagonals`](crate::scene::Geometry).
    pub fn split(
        &mut self,
        count: usize,
        corner: impl Fn(usize) -> DVec3,
        mut emit: impl FnMut([usize; 3], u8),
    ) {
        let mut emit = |places: [usize; 3]| {
            let is_diagonal = |k: usize| (places[k] + 1) % count != places[(k + 1) % 3];
            emit(places, (0..3).map(|k| u8::from(is_diagonal(k)) << k).sum());
        };
        let first = corner(0);
        let fan = || (2..count).map(|k| (corner(k - 1) - first).cross(corner(k) - first));
        let normal: DVec3 = fan().sum();
        if !normal.is_finite() || fan().all(|piece| piece.dot(normal) >= 0.0) {
            return (2..count).for_each(|k| emit([0, k - 1, k]));
        }

        // Seen from the side that it faces, so a polygon that is not flat keeps its outline.
        let (across, up) = normal.normalize_or(DVec3::Z).any_orthonormal_pair();
        self.flat.clear();
        self.flat
            .extend((0..count).map(|k| DVec2::new(across.dot(corner(k) - first), up.dot(corner(k) - first))));
        if !self.clipper.clip(&self.flat, &[], &mut self.triangles) {
            self.triangles = sweep::triangulate(&self.flat);
        }
        let triangles = self.triangles.as_chunks::<3>().0;
        for k in 0..count - 2 {
            // Both methods drop repeated corners. Empty triangles take their place, to keep the numbering.
            let mut places = triangles.get(k).map_or([0; 3], |three| three.map(|place| place as usize));
            let [a, b, c] = places.map(|place| self.flat[place]);
            if (b - a).perp_dot(c - a) * across.cross(up).dot(normal) < 0.0 {
                places.swap(1, 2);
            }
            emit(places);
        }
    }
}
