//! From a PLY's elements to a model: its normals, colours and textures.

use glam::{Vec2, Vec4};

use super::body::Body;
use super::colors::{Declared, make_linear};
use super::faces::Faces;
use super::header::Header;
use super::join::join_faces;
use crate::error::Result;
use crate::load::context::Context;
use crate::load::geometry::draft::{Draft, Kind};
use crate::load::geometry::flat_colors::apply_colors;
use crate::load::geometry::points::make_points_if_bare;
use crate::memory;
use crate::scene::{Material, Part, VertexColors};

pub(super) fn finish(
    context: &mut Context,
    header: &Header,
    mut body: Body,
    mut draft: Draft,
) -> Result<Draft> {
    match body.cut.take() {
        Some(cut) if draft.positions.len() == 0 => return Err(cut),
        Some(cut) => context.warn(cut),
        None => {}
    }
    judge_colors(context, &mut body, &mut draft);
    let batches: Vec<Faces> = body.faces.into_iter().map(|(_, batch)| batch).collect();
    let mut faces = join_faces(&batches, &mut draft)?;
    drop(batches);

    if !faces.uvs.is_empty() {
        let corners = (0..faces.uvs.len() as u32).map(|number| [0, 1, 2].map(|k| 3 * number + k));
        draft.uvs[0].corners = memory::collect(corners)?;
        draft.uvs[0].values = bytemuck::cast_vec::<[Vec2; 3], Vec2>(std::mem::take(&mut faces.uvs));
    }
    draft.add_normals_if_none(context.normals)?;
    add_materials(context, header, &mut draft)?;
    apply_colors(&mut draft, &mut faces.colors, &mut faces.line_colors)?;

    make_points_if_bare(&mut draft)?;
    draft.objects = vec![String::new()];
    draft.set_single_part(0, 0, VertexColors::Replace);
    apply_textures(&faces.textures, &mut draft)?;
    Ok(draft)
}

fn judge_colors(context: &mut Context, body: &mut Body, draft: &mut Draft) {
    let mut lists = Vec::from_iter(body.vertex_color.zip(Some(&mut draft.colors[..])));
    for (declared, batch) in &mut body.faces {
        lists.extend(declared.zip(Some(&mut batch.colors[..])));
        lists.extend(declared.zip(Some(&mut batch.line_colors[..])));
    }
    lists.retain(|(_, colors)| !colors.is_empty());
    if make_linear(lists) {
        context
            .note("the colours are declared with 16 bits, but none is above 255, so they are read as bytes");
    }
    if body.vertex_color == Some(Declared::Splat) {
        context.note("Gaussian splats are drawn as opaque points, each in its mean colour");
    }
}

pub(super) fn list_textures(context: &mut Context, header: &Header) {
    let model = context.model.clone();
    header.textures.iter().for_each(|name| context.list(name, &model));
}

/// The first has no texture, and then there is one for each that the header names.
fn add_materials(context: &mut Context, header: &Header, draft: &mut Draft) -> Result<()> {
    list_textures(context, header);
    let model = context.model.clone();
    let names = if draft.uvs[0].values.is_empty() { &[][..] } else { &header.textures };
    let images: Vec<_> = names.iter().map(|name| context.find_image(name, &model)).collect();
    context.decode_images()?;
    draft.materials = memory::collect(std::iter::repeat_n(Material::default(), images.len() + 1))?;
    for (material, image) in draft.materials[1..].iter_mut().zip(images) {
        image.inspect(|&image| context.images.give_color_map(material, image));
        material.base = if material.base_map.is_some() { Vec4::ONE } else { material.base };
    }
    Ok(())
}

/// `numbers` has each triangle's texture, or is empty if all have the first.
fn apply_textures(numbers: &[u32], draft: &mut Draft) -> Result<()> {
    let Some(&untextured) = draft.parts[0].first().filter(|_| draft.materials.len() > 1) else {
        return Ok(());
    };
    draft.parts[0].clear();
    for first in 0..draft.triangles.len() {
        let material = numbers.get(first).map_or(1, |number| number.saturating_add(1));
        let textured =
            draft.materials.get(material as usize).is_some_and(|material| material.base_map.is_some());
        let part =
            if textured { Part { material, colors: VertexColors::Unused, ..untextured } } else { untextured };
        memory::reserve(&mut draft.parts[0], 1)?;
        draft.begin_part(Kind::Triangles, Part { first: first as u32, ..part });
    }
    Ok(())
}
