//! Surface points one at a time: for a caller's own shader, and for the maps.

use glam::{DVec2, DVec3, Vec2, Vec3};

use super::Shader;
use super::batch::Batch;
use crate::camera::Camera;
use crate::scene::{Look, Mesh};
use crate::simd::*;

/// What a custom shader knows about a visible point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfacePoint {
    /// In the file's coordinates.
    pub position: DVec3,
    /// A unit vector in world space on the side that is seen, and zero on lines and points.
    pub normal: Vec3,
    /// The texture coordinate, with v = 0 on an image's bottom row.
    pub uv: Vec2,
    /// The material's colour times its texture, in linear light.
    pub base_color: Vec3,
    /// The primitive's number, as in [`Maps::ids`](crate::Maps::ids).
    pub id: u32,
    /// An index into [`Scene::objects`](crate::Scene::objects).
    pub object: u32,
}

pub(crate) type CustomShader<'a> = &'a (dyn Fn(&SurfacePoint) -> Vec3 + Sync);

#[inline(always)]
pub(super) fn shade<S: Simd>(batch: &mut Batch<S>, shader: &Shader, look: Look, custom: CustomShader) {
    let (simd, mesh, view) = (batch.simd, shader.pass.mesh, shader.pass.view);
    batch.identify();
    batch.measure(shader.pass);
    if !look.strokes() {
        batch.interpolate_normal(shader.pass, shader.settings.flat);
        batch.interpolate_uv(mesh, 0);
    }
    let anchor = mesh.origin + view.anchor.as_dvec3();
    for surface in batch.surfaces() {
        let colors: [Vec3; LANES] = std::array::from_fn(|lane| {
            let vector = |lanes: V3<S>| Vec3::from(lanes.0.map(|component| component[lane]));
            let id = surface.ids[lane] as u32;
            custom(&SurfacePoint {
                position: anchor + vector(surface.position).as_dvec3() / f64::from(view.unit),
                normal: if look.strokes() { Vec3::ZERO } else { vector(surface.normal) },
                uv: if look.strokes() {
                    Vec2::ZERO
                } else {
                    Vec2::from(surface.uv.map(|component| component[lane]))
                },
                base_color: vector(surface.color),
                id,
                object: mesh.parts[mesh.part_index(id)].object,
            })
        });
        surface.color = V3(each!(k < 3 => floats(simd, colors.map(|color| color[k])))).saturate();
    }
}

/// Where the ray through a pixel position meets a primitive: the distance along the view axis, and
/// the normal. It works in 64 bits, so the maps are as exact as the mesh.
pub(crate) fn depth_and_normal(
    mesh: &Mesh,
    camera: &Camera,
    flat: bool,
    pixel: DVec2,
    id: u32,
) -> (f32, [f32; 3]) {
    let (start, direction) = camera.ray(pixel);
    let corners =
        mesh.corners(id).map(|index| mesh.positions[index as usize].as_dvec3() + (mesh.origin - start));
    let depths = corners.map(|corner| -camera.view_from_world.row(2).dot(corner));
    let (e, f) = (corners[1] - corners[0], corners[2] - corners[0]);
    if id as usize >= mesh.triangles.len() {
        let (from, along) = (corners[0].reject_from(direction), e.reject_from(direction));
        let share = (-from.dot(along) / along.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        return ((depths[0] + (depths[1] - depths[0]) * share) as f32, [0.0; 3]);
    }
    let face = e.cross(f);
    let facing = face.dot(direction);
    // Snapping lets an edge-on triangle cover a pixel whose ray meets its plane far outside it.
    let [least, greatest] = [f64::min, f64::max].map(|pick| pick(pick(depths[0], depths[1]), depths[2]));
    let depth = (face.dot(corners[0]) / facing).max(least).min(greatest);

    let mut normal = DVec3::ZERO;
    if !flat && !mesh.normals.values.is_empty() {
        let weights: [f64; 3] =
            std::array::from_fn(|k| corners[(k + 1) % 3].cross(corners[(k + 2) % 3]).dot(direction) / facing);
        for (index, weight) in mesh.normals.indices(&mesh.triangles)[id as usize].into_iter().zip(weights) {
            normal += mesh.normals.values[index as usize].as_dvec3() * weight.clamp(0.0, 1.0);
        }
    }
    let normal = normal.try_normalize().unwrap_or_else(|| face.normalize_or_zero());
    (depth as f32, (if facing > 0.0 { -normal } else { normal }).as_vec3().to_array())
}
