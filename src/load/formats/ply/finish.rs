//! From a PLY's elements to a model: its normals, colours and textures.

use glam::{Vec2, Vec4};

use super::elements::Faces;
use super::header::Header;
use crate::error::Result;
use crate::load::context::Context;
use crate::load::geometry::draft::{Draft, Kind};
use crate::load::geometry::normals::Smoothing;
use crate::scene::{Material, Part, VertexColors};

pub(super) fn finish(
    context: &mut Context,
    header: &Header,
    faces: Faces,
    mut draft: Draft,
) -> Result<Draft> {
    let triangle_count = draft.triangles.len();
    if triangle_count > 0 && faces.uvs.len() == triangle_count {
        draft.uvs[0].corners =
            (0..triangle_count as u32).map(|number| [0, 1, 2].map(|k| 3 * number + k)).collect();
        draft.uvs[0].values = bytemuck::cast_vec::<[Vec2; 3], Vec2>(faces.uvs);
    }
    if draft.normals.values.iter().all(|&normal| normal == glam::Vec3::ZERO) {
        draft.normals.values.clear();
        draft.add_normals(&[Smoothing::CREASE], context.normals);
    }

    let (model, names) =
        (context.model.clone(), if draft.uvs[0].values.is_empty() { &[][..] } else { &header.textures });
    let images: Vec<_> = names.iter().map(|name| context.find_image(name, &model)).collect();
    context.decode_images()?;
    draft.materials = vec![Material::default(); images.len() + 1];
    for (material, image) in draft.materials[1..].iter_mut().zip(images) {
        image.inspect(|&image| context.images.give_color_map(material, image));
        material.base = if material.base_map.is_some() { Vec4::ONE } else { material.base };
    }
    // MeshLab writes both kinds of colour, and leaves the one that is not in use all alike.
    let alike = |colors: &[Vec4]| colors.windows(2).all(|pair| pair[0] == pair[1]);
    if triangle_count > 0
        && faces.colors.len() == triangle_count
        && (draft.colors.is_empty() || !alike(&faces.colors))
    {
        draft.color_triangles(&faces.colors)?;
    }
    // Alpha is often written and never set.
    if draft.colors.iter().all(|color| color.w == 0.0) {
        draft.colors.iter_mut().for_each(|color| color.w = 1.0);
    } else if draft.colors.iter().any(|color| color.w < 1.0) {
        draft.materials[0].alpha = crate::scene::Alpha::Blend;
    }

    draft.make_points_if_bare();
    draft.set_single_part(0, 0, VertexColors::Replace);
    if let Some(&untextured) = draft.parts[0].first().filter(|_| draft.materials.len() > 1) {
        draft.parts[0].clear();
        for first in 0..triangle_count {
            let material = faces.textures.get(first).map_or(1, |number| number.saturating_add(1));
            let textured =
                draft.materials.get(material as usize).is_some_and(|material| material.base_map.is_some());
            let part = if textured {
                Part { material, colors: VertexColors::Unused, ..untextured }
            } else {
                untextured
            };
            draft.begin_part(Kind::Triangles, Part { first: first as u32, ..part });
        }
    }
    Ok(draft)
}
