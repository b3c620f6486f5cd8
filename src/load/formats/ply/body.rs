//! Reading any elements, in any order, from data that is all in memory.

use rayon::prelude::*;

use super::elements::{FaceLayout, Faces, VertexLayout, Vertices};
use super::header::{Element, Header};
use super::values::{Record, Values};
use crate::error::{Error, Result};
use crate::load::geometry::draft::Draft;
use crate::load::geometry::positions::Positions;
use crate::load::geometry::tasks::ITEMS_A_TASK;
use crate::load::limits;

pub(super) fn set_vertices(draft: &mut Draft, layout: &VertexLayout, batches: Vec<Vertices>) {
    draft.positions = match layout.is_narrow {
        true => Positions::Narrow(join(&batches, |batch| &batch.narrow)),
        false => Positions::Wide(join(&batches, |batch| &batch.wide)),
    };
    draft.normals.values = join(&batches, |batch| &batch.normals);
    draft.uvs[0].values = join(&batches, |batch| &batch.uvs);
    draft.colors = join(&batches, |batch| &batch.colors);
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

pub(super) fn read_elements<'a>(
    header: &Header,
    values: &mut Values<'a>,
    draft: &mut Draft,
) -> Result<Faces> {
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
            (if number < vertex { &mut early } else { &mut *values }, FaceLayout::of(element));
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
