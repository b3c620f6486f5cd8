//! A caller's own shader, asked about one point at a time.

use glam::{DVec3, Vec2, Vec3};

use super::surface::{Color, PerPacket, Surface, Table, first_tex_coords, interpolate_positions};
use crate::scene::NodeId;
use crate::simd::*;

/// What a custom shader knows about a visible point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfacePoint {
    /// In world space, which for a file is its own coordinates.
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
    /// The node that holds the primitive.
    pub node: NodeId,
    /// The primitive's number within what that node holds.
    pub triangle: u32,
}

pub(crate) type CustomShader<'a> = &'a (dyn Fn(&SurfacePoint) -> Vec3 + Sync);

/// Replaces the base colours with the shader's answers. Lines and points have no `normals`.
#[inline(never)]
pub(super) fn shade<S: Simd>(
    surface: &Surface<S>,
    shader: CustomShader,
    normals: &[Vec3s<S>],
    table: &mut Table,
    colors: &mut [Color<S>],
) {
    let (draws, view) = (surface.pass.draws, surface.pass.view);
    let stage = draws.stage;
    let anchor = view.origin + view.anchor.as_dvec3();
    let positions = &mut PerPacket::new();
    interpolate_positions(surface, table, positions);
    kernel!(surface.simd, {
        for (packet, color) in colors.iter_mut().enumerate() {
            let ids = surface.batch.ids_of(packet);
            let instances = surface.batch.draws_of(packet).map(|draw| draws.instance(draw));
            let positions = positions[packet].to_array();
            let normals = normals.get(packet).map(|normals| normals.to_array()).unwrap_or_default();
            let [u, v] = match surface.batch.key.strokes() {
                true => Default::default(),
                false => each!(k < 2 => first_tex_coords(surface, table, packet)[k].to_array()),
            };

            let base_colors = color.rgb.to_array();

            let mut channels = [[0.0; LANES]; 3];
            for lane in 0..LANES {
                let answer = shader(&SurfacePoint {
                    position: anchor + positions[lane].as_dvec3() / f64::from(view.unit),
                    normal: normals[lane],
                    uv: Vec2::new(u[lane], v[lane]),
                    base_color: base_colors[lane],
                    id: stage.id_in_scene(instances[lane], ids[lane]) as u32,
                    object: stage.object_of(instances[lane], ids[lane]) as u32,
                    node: stage.node_of(instances[lane]),
                    triangle: stage.id_in_node(instances[lane], ids[lane]) as u32,
                });
                each!(k < 3 => channels[k][lane] = answer[k]);
            }
            color.rgb = Vec3s(each!(k < 3 => Floats::new(surface.simd, channels[k]))).saturate();
        }
    });
}
