//! Text STL.

use std::io::Read;

use rayon::prelude::*;

use super::upright::upright_draft;
use super::weld::{Table, join};
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::blocks::parse_blocks;
use crate::load::files::text;
use crate::load::geometry::draft::{Draft, Kind};
use crate::load::geometry::normals::Smoothing;
use crate::load::geometry::polygon::Splitter;
use crate::load::geometry::positions::Positions;
use crate::load::limits;
use crate::scene::{Part, VertexColors};

enum Mark {
    Solid(String),
    /// The start or the end of a facet.
    Facet,
}

#[derive(Default)]
struct TextBlock {
    /// The bits of their coordinates.
    corners: Vec<[u64; 3]>,
    /// Each with the number of the block's corners before it, and its line.
    marks: Vec<(Mark, usize, u32)>,
    line_count: u32,
    comma: bool,
    /// On the last counted line.
    error: Option<Error>,
}

impl TextBlock {
    fn parse(mut rest: &[u8]) -> Self {
        let mut block = Self::default();
        while !rest.is_empty() && block.error.is_none() {
            let line;
            (line, rest) = text::split_line(rest);
            block.line_count += 1;
            block.error = block.parse_line(text::trim(line)).err();
        }
        block
    }

    /// Goes by words, since some writers put a whole facet on one line.
    fn parse_line(&mut self, line: &[u8]) -> Result<()> {
        let mut words = text::words(line);
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            if is("vertex") {
                let mut number = || {
                    let word = words.next().ok_or_else(|| Error::invalid("a vertex needs three numbers"))?;
                    text::number(word, &mut self.comma)
                        .ok_or_else(|| Error::invalid(format!("{} is not a number", text::quoted(word))))
                };
                let corner = [number()?, number()?, number()?];
                self.corners.push(corner.map(|coordinate| (coordinate + 0.0).to_bits()));
            } else if is("facet") || is("endloop") {
                self.marks.push((Mark::Facet, self.corners.len(), self.line_count));
            } else if is("solid") || is("endsolid") {
                let mut ahead = words.clone();
                let starts_facet = |word: &[u8], next: Option<&[u8]>| {
                    word.eq_ignore_ascii_case(b"facet")
                        && next.is_some_and(|next| next.eq_ignore_ascii_case(b"normal"))
                };
                let mut name = Vec::new();
                while let Some(word) = ahead.next().filter(|word| !starts_facet(word, ahead.clone().next())) {
                    name.push(word);
                    words.next();
                }
                if is("solid") {
                    self.marks.push((
                        Mark::Solid(text::decode(&name.join(&b' ')).into_owned()),
                        self.corners.len(),
                        self.line_count,
                    ));
                }
            }
        }
        Ok(())
    }
}

pub(crate) fn read_text(context: &mut Context, reader: &mut (dyn Read + Send)) -> Result<Draft> {
    let mut blocks = parse_blocks(reader, TextBlock::parse)?;
    limits::check(blocks.iter().map(|block| block.corners.len() as u64).sum(), limits::ELEMENTS, "vertices")?;
    let mut indices = vec![0; blocks.iter().map(|block| block.corners.len()).sum()];
    let mut rest = &mut indices[..];
    let places: Vec<&mut [u32]> =
        blocks.iter().filter_map(|block| rest.split_off_mut(..block.corners.len())).collect();
    let welded = blocks.par_iter().zip(places).map(|(block, indices)| {
        let mut table = Table::new(block.corners.len());
        table.add(&block.corners, indices);
        table.into_block(indices)
    });
    let mut draft = upright_draft(Positions::Wide(bytemuck::cast_vec(join(welded.collect()))));

    let (mut splitter, mut name) = (Splitter::default(), Some(String::new()));
    let (mut lines, mut before, mut done) = (0, 0, 0);
    for block in &mut blocks {
        if let Some(error) = block.error.take() {
            return Err(error.at_line(lines + u64::from(block.line_count)));
        }
        if block.comma {
            context.warn(Error::invalid("numbers have a decimal comma, which is read as a point"));
        }
        for (mark, corners, line) in block.marks.drain(..) {
            let facet = &indices[std::mem::replace(&mut done, before + corners)..done];
            if matches!(facet.len(), 1 | 2) {
                return Err(
                    Error::invalid("a facet has fewer than three vertices").at_line(lines + u64::from(line))
                );
            }
            limits::check(facet.len() as u64, limits::POLYGON_CORNERS, "corners in one polygon")?;
            if !facet.is_empty() {
                draft.objects.extend(name.take());
                let (first, object) = (draft.triangles.len() as u32, draft.objects.len() as u32 - 1);
                draft.begin_part(
                    Kind::Triangles,
                    Part { first, material: 0, object, colors: VertexColors::Unused },
                );
                let corner = |k: usize| draft.positions.get(facet[k]);
                splitter.split(facet.len(), corner, |places, _| {
                    draft.triangles.push(places.map(|place| facet[place]))
                });
            }
            if let Mark::Solid(next) = mark {
                name = Some(next);
            }
        }
        (lines, before) = (lines + u64::from(block.line_count), before + block.corners.len());
    }
    if done < indices.len() {
        context.warn(Error::invalid("the file ends in the middle of a facet"));
    }
    draft.add_normals(&[Smoothing::CREASE], context.normals);
    Ok(draft)
}
