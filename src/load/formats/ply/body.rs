//! Reading any elements, in any order, from data that is all in memory.

use super::ascii::Ascii;
use super::binary::Binary;
use super::colors::Declared;
use super::faces::{FaceLayout, Faces, Named};
use super::header::{Element, Header};
use super::record::Record;
use super::vertices::{VertexLayout, Vertices, set_vertices};
use crate::error::{Error, Result};
use crate::load::geometry::draft::Draft;
use crate::load::geometry::polygon::Splitter;
use crate::load::limits;
use crate::memory;
use crate::parallel::{self, ITEMS_A_TASK};

/// The data that is not yet read.
#[derive(Clone, Copy)]
pub(super) enum Data<'a> {
    Binary(Binary<'a>),
    Ascii(Ascii<'a>),
}

/// What the elements hold beside what is in the draft.
#[derive(Default)]
pub(super) struct Body {
    pub vertex_color: Option<Declared>,
    /// In batches, each with the way that its colours are declared.
    pub faces: Vec<(Option<Declared>, Faces)>,
    /// What to say if the data ends before the header's records do.
    pub cut: Option<Error>,
}

/// Up to [`ITEMS_A_TASK`] records of one element.
struct Batch<'a, 'b> {
    data: &'b mut Data<'a>,
    element: &'b Element,
    /// How many to read, and afterwards how many were whole.
    count: usize,
    ends_file: bool,
}

impl Batch<'_, '_> {
    #[inline]
    fn for_each(&mut self, mut add: impl FnMut(&Record) -> Result<()>) -> Result<()> {
        let mut record = Record::default();
        for number in 0..self.count {
            let is_whole = match self.data {
                Data::Binary(binary) => binary.read(self.element, &mut record)?,
                Data::Ascii(ascii) => {
                    ascii.read(self.element, &mut record, self.ends_file && number + 1 == self.count)?
                }
            };
            if !is_whole {
                self.count = number;
                break;
            }
            add(&record)?;
        }
        Ok(())
    }
}

/// Reads an element's whole records into one `T` for each batch, and sets `cut` if some are missing.
fn read_batches<T: Send>(
    data: &mut Data,
    header: &Header,
    number: usize,
    cut: &mut Option<Error>,
    read: impl Fn(&mut Batch) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let element = &header.elements[number];
    let is_last = element.count > 0 && header.elements[number + 1..].iter().all(|later| later.count == 0);
    let mut results = Vec::new();
    let mut in_parallel = Vec::new();
    let mut left = element.count;
    while left > 0 {
        let wanted = left.min(ITEMS_A_TASK);
        let start = *data;
        // Binary records can be stepped over far faster than they are read.
        let whole = if let Data::Binary(binary) = data {
            let whole = binary.skip(element, wanted);
            in_parallel.push((start, whole));
            whole
        } else {
            memory::check_room_for_piece(results.len())?;
            let mut batch = Batch { data, element, count: wanted, ends_file: is_last && wanted == left };
            results.push(read(&mut batch)?);
            batch.count
        };
        left -= whole;
        limits::check((element.count - left) as u64, limits::ELEMENTS, "elements of one kind")?;
        if whole < wanted {
            cut.get_or_insert_with(|| cut_short(element, element.promised - left));
            break;
        }
    }
    let read_one = |(piece, (mut data, count))| {
        memory::check_room_for_piece(piece)?;
        read(&mut Batch { data: &mut data, element, count, ends_file: false })
    };
    // Collected in full, so that the error is the file's first on any number of threads.
    let in_parallel: Vec<Result<T>> = parallel::map(in_parallel.into_iter().enumerate(), read_one);
    results.into_iter().map(Ok).chain(in_parallel).collect()
}

fn cut_short(element: &Element, whole: usize) -> Error {
    let Element { name, promised, .. } = element;
    Error::invalid(format!(
        "the header promises {promised} of '{name}', but the file is cut short and has {whole}"
    ))
}

/// Puts the vertices in the draft, unless it has them already.
pub(super) fn read_elements(header: &Header, data: &mut Data, draft: &mut Draft) -> Result<Body> {
    let vertex = header.elements.iter().position(|element| element.name == "vertex");
    let vertex = vertex.ok_or_else(|| Error::invalid("the file has no vertex element"))?;
    let layout = VertexLayout::of(&header.elements[vertex], header.encoding)?;
    let mut body = Body { vertex_color: layout.color.map(|color| color.declared), ..Body::default() };

    // Splitting polygons needs the vertices, so whatever comes before them is read again after them.
    let mut early = *data;
    for number in 0..vertex {
        read_batches(data, header, number, &mut body.cut, |batch| batch.for_each(|_| Ok(())))?;
    }
    let batches = read_batches(data, header, vertex, &mut body.cut, |batch| {
        let mut vertices = Vertices::with_capacity(&layout, batch.count)?;
        batch.for_each(|record| {
            vertices.add(&layout, record);
            Ok(())
        })?;
        Ok(vertices)
    })?;
    if !batches.is_empty() {
        set_vertices(draft, &layout, &batches)?;
    }
    drop(batches);

    let vertices = Named { positions: &draft.positions, promised: header.elements[vertex].promised };
    for (number, element) in header.elements.iter().enumerate().filter(|&(number, _)| number != vertex) {
        let data = if number < vertex { &mut early } else { &mut *data };
        let layout = FaceLayout::of(element);
        body.faces.extend(read_batches(data, header, number, &mut body.cut, |batch| {
            let mut faces = Faces::default();
            let mut splitter = Splitter::default();
            batch.for_each(|record| faces.add(&layout, record, vertices, &mut splitter))?;
            Ok((layout.color.map(|color| color.declared), faces))
        })?);
    }
    Ok(body)
}
