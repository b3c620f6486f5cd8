//! Whether a text PLY has a row for each record.
//!
//! It should, and then a row with numbers to spare, or too few, spoils no other. But some files wrap
//! a record over several lines, or put several on one, and only the count of numbers tells them apart.

use super::ascii::{Ascii, Layout};
use super::body::{Body, Data, read_elements};
use super::header::Header;
use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::files::text;
use crate::load::geometry::draft::Draft;

/// One way of reading the text.
struct Reading<'a> {
    result: Result<(Draft, Body)>,
    /// Where it stopped.
    end: Ascii<'a>,
}

impl<'a> Reading<'a> {
    fn new(header: &Header, data: &'a [u8], layout: Layout) -> Self {
        let mut end = Ascii::new(data, layout);
        let mut data = Data::Ascii(end);
        let mut draft = Draft::default();
        let result = read_elements(header, &mut data, &mut draft).map(|body| (draft, body));
        if let Data::Ascii(ascii) = data {
            end = ascii;
        }
        Self { result, end }
    }

    fn has_every_record(&self) -> bool {
        self.result.as_ref().is_ok_and(|(_, body)| body.cut.is_none())
    }
}

fn choose<'a>(header: &Header, data: &'a [u8]) -> Reading<'a> {
    let rows = Reading::new(header, data, Layout::Rows);
    let is_ragged = rows.end.long_row.is_some() || rows.end.short_row.is_some();
    if !is_ragged || rows.result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit) {
        return rows;
    }
    let row_count = Ascii::new(data, Layout::Rows).row_count();
    if rows.result.is_ok() && row_count == header.record_count() {
        return rows;
    }

    let flowing = Reading::new(header, data, Layout::Flowing);
    let is_exact = flowing.has_every_record() && flowing.end.more_numbers().is_none();
    // Otherwise the file is also cut, or has text after its data.
    let is_wrapped = rows.end.short_row.is_some() && row_count != header.record_count();
    let is_better = match rows.result {
        Ok(_) => is_wrapped && flowing.has_every_record() && row_count > header.record_count(),
        Err(_) => is_wrapped && flowing.end.rest.len() < rows.end.rest.len(),
    };
    if is_exact || is_better { flowing } else { rows }
}

/// `data` is the end of `file`.
pub(super) fn read_text(
    context: &mut Context,
    header: &Header,
    file: &[u8],
    data: &[u8],
) -> Result<(Draft, Body)> {
    let Reading { result, end } = choose(header, data);
    let read = result.map_err(|error| error.at_line(line_at(file, end.rest)))?;
    let oddities = [
        (end.long_row, "rows have more numbers than the header declares, and the last are left out"),
        (
            end.short_row,
            "rows have fewer numbers than the header declares, so their last properties are missing",
        ),
        (end.more_numbers(), "the rows after those that the header declares are not read"),
    ];
    for (place, cause) in oddities {
        if let Some(rest) = place {
            context.warn(Error::invalid(cause).at_line(line_at(file, rest)));
        }
    }
    if end.comma {
        context.warn(Error::invalid("numbers have a decimal comma, which is read as a point"));
    }
    Ok(read)
}

/// The line that `rest` starts in.
fn line_at(file: &[u8], rest: &[u8]) -> u64 {
    let mut before = &file[..file.len() - rest.len()];
    let mut line = 1;
    while let (text, after) = text::split_line(before)
        && text.len() < before.len()
    {
        before = after;
        line += 1;
    }
    line
}
