//! PLY: text and binary, with any properties in any order.

mod ascii;
mod binary;
mod body;
mod colors;
mod faces;
mod finish;
mod header;
mod join;
mod record;
mod rows;
mod stream;
mod vertices;

use std::io::Read;

use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::text;
use crate::load::geometry::draft::Draft;
use crate::load::limits;
use crate::memory;
use binary::Binary;
use body::{Body, Data, read_elements};
use finish::finish;
use header::{Encoding, Header};
use stream::Stream;
use vertices::{VertexLayout, set_vertices};

/// What is read before the header is parsed. A file whose header is longer is read whole.
const HEAD: u64 = 1 << 16;

pub(super) use colors::make_untyped_linear;

pub(crate) fn read(
    context: &mut Context,
    reader: &mut (dyn Read + Send),
    length: Option<u64>,
) -> Result<Draft> {
    let failed = |error: std::io::Error| Error::of_io(&error);
    let mut file = Vec::new();
    reader.take(HEAD).read_to_end(&mut file).map_err(failed)?;
    let unread = length.unwrap_or(0).saturating_sub(file.len() as u64) as usize;
    if let Ok((mut header, data)) = Header::parse(&file)
        && header.encoding != Encoding::Text
        && !data.is_empty()
        && header.fits(data.len() + unread)
    {
        let mut stream = Stream { pending: data.to_vec(), reader, encoding: header.encoding };
        let start = read_usual_start(&mut header, &mut stream)?;
        let (draft, body) = read_binary(&header, &stream.into_rest()?, start)?;
        return finish(context, &header, body, draft);
    }

    memory::reserve(&mut file, unread)?;
    reader.read_to_end(&mut file).map_err(failed)?;
    if text::wide_encoding(&file).is_some() {
        memory::check_room(2 * file.len())?;
    }
    let file = text::narrow(&file);
    let (header, data) = Header::parse(&file)?;
    let (draft, body) = match header.encoding {
        Encoding::Text => rows::read_text(context, &header, &file, data)?,
        _ => read_binary(&header, data, Draft::default())?,
    };
    finish(context, &header, body, draft)
}

/// Finds the textures that the header names.
pub(crate) fn list_files(context: &mut Context, reader: &mut (dyn Read + Send)) -> Result<()> {
    let mut file = Vec::new();
    let mut wanted = HEAD;
    loop {
        let length = reader.take(wanted).read_to_end(&mut file).map_err(|error| Error::of_io(&error))?;
        match Header::parse(&text::narrow(&file)) {
            Ok((header, _)) => {
                finish::list_textures(context, &header);
                return Ok(());
            }
            Err(error) if length == 0 => return Err(error),
            Err(_) => wanted *= 2,
        }
    }
}

fn read_binary(header: &Header, rest: &[u8], mut draft: Draft) -> Result<(Draft, Body)> {
    let mut data = Data::Binary(Binary { rest, encoding: header.encoding });
    let body = read_elements(header, &mut data, &mut draft)?;
    Ok((draft, body))
}

/// Reads what can be streamed, and takes it off the header's counts.
fn read_usual_start(header: &mut Header, stream: &mut Stream) -> Result<Draft> {
    let mut draft = Draft::default();
    for element in &header.elements {
        limits::check(element.count as u64, limits::ELEMENTS, "elements of one kind")?;
    }
    let [vertex, rest @ ..] = &mut header.elements[..] else { return Ok(draft) };
    let Some(size) = vertex.fixed_size().filter(|_| vertex.name == "vertex") else { return Ok(draft) };
    let layout = VertexLayout::of(vertex, header.encoding)?;
    set_vertices(&mut draft, &layout, &stream.vertices(vertex, size, &layout)?)?;
    vertex.count = 0;
    if let Some(face) = rest.first_mut() {
        draft.triangles = stream.triangles(face, draft.positions.len())?;
        face.count -= draft.triangles.len();
    }
    Ok(draft)
}
