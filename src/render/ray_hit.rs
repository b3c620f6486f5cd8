//! Where a pixel's ray meets the primitive that it sees. It works in 64 bits, so that the maps are
//! as exact as the mesh.

use glam::{DVec2, DVec3};

use crate::camera::Camera;
use crate::scene::Geometry;

pub(super) struct Hit {
    /// The distance along the view axis.
    pub depth: f64,
    /// A unit vector on the side that is seen, and zero on lines and points.
    pub normal: DVec3,
}

pub(super) fn hit(mesh: &Geometry, camera: &Camera, flat: bool, pixel: DVec2, id: u32) -> Hit {
    // The corners, from the ray's start.
    let (start, direction) = camera.ray(pixel);
    let corners =
        mesh.corners(id).map(|index| mesh.positions[index as usize].as_dvec3() + (mesh.origin - start));
    let depths = corners.map(|corner| -camera.view_from_world.row(2).dot(corner));
    let to_second = corners[1] - corners[0];
    let to_third = corners[2] - corners[0];

    // A line is hit at its point nearest to the ray.
    if id as usize >= mesh.triangles.len() {
        let from = corners[0].reject_from(direction);
        let along = to_second.reject_from(direction);
        let share = (-from.dot(along) / along.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        return Hit { depth: depths[0] + (depths[1] - depths[0]) * share, normal: DVec3::ZERO };
    }

    // Snapping lets an edge-on triangle cover a pixel whose ray meets its plane far outside it.
    let face = to_second.cross(to_third);
    let facing = face.dot(direction);
    let least = depths[0].min(depths[1]).min(depths[2]);
    let greatest = depths[0].max(depths[1]).max(depths[2]);
    let depth = (face.dot(corners[0]) / facing).max(least).min(greatest);

    let mut normal = DVec3::ZERO;
    if !flat && !mesh.normals.values.is_empty() {
        for (k, index) in mesh.normals.indices(&mesh.triangles)[id as usize].into_iter().enumerate() {
            let weight = corners[(k + 1) % 3].cross(corners[(k + 2) % 3]).dot(direction) / facing;
            normal += mesh.normals.values[index as usize].as_dvec3() * weight.clamp(0.0, 1.0);
        }
    }
    let normal = normal.try_normalize().unwrap_or_else(|| face.normalize_or_zero());
    Hit { depth, normal: if facing > 0.0 { -normal } else { normal } }
}
