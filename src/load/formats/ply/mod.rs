//! PLY: text and binary, with any properties in any order.

mod elements;
mod header;
mod stream;
mod values;

use std::io::Read;

use glam::{Vec2, Vec4};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::text;
use crate::load::geometry::draft::{Draft, Kind};
use crate::load::geometry::normals::Smoothing;
use crate::load::geometry::positions::Positions;
use crate::load::geometry::tasks::ITEMS_A_TASK;
use crate::load::limits;
use crate::scene::{Material, Part, VertexColors};
use elements::{Faces, VertexLayout, Vertices};
use header::{Element, Encoding, Header};
use stream::Stream;
use values::{Record, Values};

/// What is read before the header is parsed. A file whose header is longer is read whole.
const HEAD: u64 = 1 << 16;

pub(crate) fn read(
    context: &mut Context,
    reader: &mut (dyn Read + Send),
    length: Option<u64>,
) -> Result<Draft> {
    let (mut file, failed) = (Vec::new(), |error: std::io::Error| Error::of_io(&error));
    reader.take(HEAD).read_to_end(&mut file).map_err(failed)?;
    let unread = length.unwrap_or(0).saturating_sub(file.len() as u64) as usize;
    let streamed = Header::parse(&file, unread)
        .ok()
        .filter(|(header, body)| header.encoding != Encoding::Text && !body.is_empty());
    let mut draft = Draft { objects: vec![String::new()], ..Draft::default() };
    if let Some((mut header, body)) = streamed {
        let mut stream = Stream { pending: body.to_vec(), reader, encoding: header.encoding };
        read_usual_start(&mut header, &mut stream, &mut draft)?;
        let mut values = Values { rest: &stream.into_rest()?, encoding: header.encoding, comma: false };
        let faces = read_elements(&header, &mut values, &mut draft)?;
        return finish(context, &header, faces, draft);
    }

    reader.read_to_end(&mut file).map_err(failed)?;
    let file = text::narrow(&file);
    let (header, body) = Header::parse(&file, 0)?;
    let mut values = Values { rest: body, encoding: header.encoding, comma: false };
    let faces = read_elements(&header, &mut values, &mut draft).map_err(|error| match header.encoding {
        Encoding::Text => error.at_line(line_at(&file, values.rest)),
        _ => error,
    })?;
    if values.comma {
        context.warn(Error::invalid("numbers have a decimal comma, which is read as a point"));
    }
    finish(context, &header, faces, draft)
}

/// Reads what can be streamed, and takes it off the header's counts.
fn read_usual_start(header: &mut Header, stream: &mut Stream, draft: &mut Draft) -> Result<()> {
    let [vertex, rest @ ..] = &mut header.elements[..] else { return Ok(()) };
    let Some(size) = vertex.fixed_size().filter(|_| vertex.name == "vertex") else { return Ok(()) };
    let layout = VertexLayout::of(vertex, header.encoding)?;
    set_vertices(draft, &layout, stream.vertices(vertex, size, &layout)?);
    vertex.count = 0;
    if let Some(face) = rest.first_mut() {
        draft.triangles = stream.triangles(face, draft.positions.len())?;
        face.count -= draft.triangles.len();
    }
    Ok(())
}

fn set_vertices(draft: &mut Draft, layout: &VertexLayout, batches: Vec<Vertices>) {
    draft.positions = match layout.is_narrow {
        true => Positions::Narrow(join(&batches, |batch| &batch.narrow)),
        false => Positions::Wide(join(&batches, |batch| &batch.wide)),
    };
    draft.normals.values = join(&batches, |batch| &batch.normals);
    draft.uvs[0].values = join(&batches, |batch| &batch.uvs);
    draft.colors = join(&batches, |batch| &batch.colors);
}

/// The line that `rest` starts in.
fn line_at(file: &[u8], rest: &[u8]) -> u64 {
    let (mut before, mut line) = (&file[..file.len() - rest.len()], 1);
    while let (text, after) = text::split_line(before)
        && text.len() < before.len()
    {
        (before, line) = (after, line + 1);
    }
    line
}

/// Reads an element's records into one `T` for each batch.
fn read_batches<T: Default + Send>(
    values: &mut Values,
    element: &Element,
    add: impl Fn(&mut T, &Record) -> Result<()> + Sync,
) -> Result<Vec<T>> {
    let read = |values: &mut Values, count: usize| {
        let (mut batch, mut record) = (T::default(), Record::default());
        for _ in 0..count {
            values.read(element, &mut record)?;
            add(&mut batch, &record)?;
        }
        Ok(batch)
    };
    let Some(batches) = values.batches(element, ITEMS_A_TASK) else {
        return Ok(vec![read(values, element.count)?]);
    };
    let results: Vec<Result<T>> =
        batches.into_par_iter().map(|(mut values, count)| read(&mut values, count)).collect();
    results.into_iter().collect()
}

fn read_elements<'a>(header: &Header, values: &mut Values<'a>, draft: &mut Draft) -> Result<Faces> {
    let vertex = header.elements.iter().position(|element| element.name == "vertex");
    let vertex = vertex.ok_or_else(|| Error::invalid("the file has no vertex element"))?;
    // Splitting polygons needs the vertices, so whatever comes before them is read again after them.
    let mut early = *values;
    for element in &header.elements[..vertex] {
        read_batches(values, element, |(): &mut (), _| Ok(()))?;
    }
    let layout = VertexLayout::of(&header.elements[vertex], header.encoding)?;
    let batches = read_batches(values, &header.elements[vertex], |batch: &mut Vertices, record| {
        batch.add(&layout, record);
        Ok(())
    })?;
    if header.elements[vertex].count > 0 {
        set_vertices(draft, &layout, batches);
    }

    let mut batches = Vec::new();
    for (number, element) in header.elements.iter().enumerate().filter(|&(number, _)| number != vertex) {
        let (values, layout) =
            (if number < vertex { &mut early } else { &mut *values }, elements::FaceLayout::of(element));
        batches.extend(read_batches(values, element, |batch: &mut Faces, record| {
            batch.add(&layout, record, &draft.positions)
        })?);
    }
    limits::check(
        batches.iter().map(|batch| (batch.triangles.len() + batch.lines.len()) as u64).sum(),
        limits::ELEMENTS,
        "primitives",
    )?;
    let diagonals = join(&batches, |batch| &batch.diagonals);
    if diagonals.iter().any(|&diagonals| diagonals != 0) {
        draft.diagonals = [vec![0; draft.triangles.len()], diagonals].concat();
    }
    batches.iter().for_each(|batch| draft.triangles.extend(&batch.triangles));
    draft.lines = join(&batches, |batch| &batch.lines);
    Ok(Faces {
        uvs: join(&batches, |batch| &batch.uvs),
        colors: join(&batches, |batch| &batch.colors),
        textures: join(&batches, |batch| &batch.textures),
        ..Faces::default()
    })
}

fn join<B: Sync, T: bytemuck::Pod + Send + Sync>(batches: &[B], list: impl Fn(&B) -> &Vec<T>) -> Vec<T> {
    crate::load::geometry::draft::concatenate(batches.iter().map(list).collect())
}

fn finish(context: &mut Context, header: &Header, faces: Faces, mut draft: Draft) -> Result<Draft> {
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
