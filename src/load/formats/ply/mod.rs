//! PLY: text and binary, with any properties in any order.

mod body;
mod elements;
mod finish;
mod header;
mod stream;
mod values;

use std::io::Read;

use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::text;
use crate::load::geometry::draft::Draft;
use body::{read_elements, set_vertices};
use elements::VertexLayout;
use finish::finish;
use header::{Encoding, Header};
use stream::Stream;
use values::Values;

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
