//! A geometry, with its controllers and its materials, to a draft.

use super::library::Library;
use super::materials::Materials;
use super::primitive::Primitives;
use super::scene::{Placed, Scene};
use super::{morph, skin};
use crate::error::Result;
use crate::load::context::Context;
use crate::load::files::xml::Element;
use crate::load::geometry::draft::Draft;

const PRIMITIVES: [&str; 7] =
    ["triangles", "polylist", "polygons", "tristrips", "trifans", "lines", "linestrips"];

pub(super) fn draft<'a>(
    context: &mut Context,
    library: &Library<'a>,
    scene: &Scene,
    placed: &Placed<'a>,
    materials: &mut Materials<'a>,
) -> Result<Draft> {
    let Some(mesh) = placed.geometry.child("mesh").or_else(|| placed.geometry.child("convex_mesh")) else {
        context.warn(placed.geometry.fault("is not a mesh: splines and B-reps are not drawn"));
        return Ok(Draft::default());
    };
    let elements = || mesh.children().filter(is_drawn);
    if elements().next().is_none() {
        if mesh.name() == "convex_mesh" {
            context.warn(mesh.fault("has no faces, and its hull is not computed"));
        }
        return Ok(Draft::default());
    }
    let vertices = mesh.child("vertices").ok_or_else(|| mesh.fault("has no <vertices>"))?;

    let mut positions = morph::positions(library, vertices)?;
    let is_morphed = placed.morph.map_or(Ok(false), |morph| morph::apply(library, morph, &mut positions))?;
    let mut poses = Vec::new();
    if let Some(skin) = placed.skin {
        poses = skin::poses(context, library, scene, (skin, placed.instance), positions.len())?;
        positions
            .iter_mut()
            .zip(&poses)
            .for_each(|(position, pose)| *position = pose.transform_point3(*position));
    }

    let mut primitives = Primitives::new(vertices, positions, poses, !is_morphed);
    for element in elements() {
        let chosen = materials.choose(context, library, element, &placed.bindings)?;
        primitives.add(context, library, element, &chosen)?;
    }
    primitives.writer.finish(context.normals)
}

fn is_drawn(element: &Element) -> bool {
    PRIMITIVES.contains(&element.name())
        && element.descendants().any(|p| p.name() == "p" && !p.text().is_empty())
}
