//! Text STL.

use std::io::Read;

use super::text_block::{Mark, TextBlock};
use super::upright::upright_draft;
use super::weld::{Table, join};
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::blocks::parse_blocks;
use crate::load::geometry::draft::{Draft, Kind};
use crate::load::geometry::normals::Smoothing;
use crate::load::geometry::polygon::Splitter;
use crate::load::geometry::positions::Positions;
use crate::load::limits;
use crate::memory;
use crate::parallel;
use crate::scene::{Part, VertexColors};

pub(crate) fn read_text(context: &mut Context, reader: &mut (dyn Read + Send)) -> Result<Draft> {
    let mut blocks = parse_blocks(reader, TextBlock::parse)?;
    let cut_line = take_error_at_end(&mut blocks);
    limits::check(blocks.iter().map(|block| block.corners.len() as u64).sum(), limits::ELEMENTS, "vertices")?;
    let mut indices = memory::zeros(blocks.iter().map(|block| block.corners.len()).sum())?;
    let mut rest = &mut indices[..];
    let places: Vec<&mut [u32]> =
        blocks.iter().filter_map(|block| rest.split_off_mut(..block.corners.len())).collect();
    let welded = parallel::map(blocks.iter().zip(places), |(block, indices)| {
        let mut table = Table::new(block.corners.len())?;
        table.add(&block.corners, indices);
        table.into_block(indices)
    });
    let draft =
        upright_draft(Positions::Wide(bytemuck::cast_vec(join(welded.into_iter().collect::<Result<_>>()?)?)));

    let mut facets = Facets { draft, splitter: Splitter::default(), name: Some(String::new()) };
    let mut lines = 0;
    let mut corners_before = 0;
    let mut corners_done = 0;
    let mut has_solid = false;
    let mut is_in_solid = false;
    for block in &mut blocks {
        if let Some(error) = block.error.take() {
            return Err(error.at_line(lines + u64::from(block.line_count)));
        }
        if block.comma {
            context.warn(Error::invalid("numbers have a decimal comma, which is read as a point"));
        }
        for (mark, corners, line) in block.marks.drain(..) {
            let end = corners_before + corners;
            facets
                .add(&indices[corners_done..end])
                .map_err(|error| error.at_line(lines + u64::from(line)))?;
            corners_done = end;
            // Only a facet opens a solid, so that `end solid` closes one too.
            is_in_solid = matches!(mark, Mark::Facet);
            if let Mark::Solid(name) = mark {
                has_solid = true;
                facets.name = Some(name);
            }
        }
        lines += u64::from(block.line_count);
        corners_before += block.corners.len();
    }

    let mut draft = facets.draft;
    match cut_line {
        Some(error) if draft.triangles.is_empty() => return Err(error),
        _ if cut_line.is_some() || corners_done < indices.len() => {
            context.warn(Error::invalid("the file is cut short: it ends in the middle of a facet"));
        }
        _ if has_solid && is_in_solid => {
            context.warn(Error::invalid("the file may be cut short: it has no endsolid"))
        }
        _ => {}
    }
    draft.add_normals(&[Smoothing::CREASE], context.normals)?;
    Ok(draft)
}

/// A vertex that cannot be read, with nothing after it, is where the file was cut.
fn take_error_at_end(blocks: &mut [TextBlock]) -> Option<Error> {
    let last = blocks.iter().rposition(|block| !block.is_empty())?;
    let line = blocks[..=last].iter().map(|block| u64::from(block.line_count)).sum();
    let block = &mut blocks[last];
    block.error.take_if(|_| !block.has_unread_text).map(|error| error.at_line(line))
}

/// The draft, while facets are added to it.
struct Facets {
    draft: Draft,
    splitter: Splitter,
    /// That of a solid that has no facet yet.
    name: Option<String>,
}

impl Facets {
    fn add(&mut self, facet: &[u32]) -> Result<()> {
        match facet.len() {
            0 => return Ok(()),
            1 | 2 => return Err(Error::invalid("a facet has fewer than three vertices")),
            count => limits::check(count as u64, limits::POLYGON_CORNERS, "corners in one polygon")?,
        }
        let draft = &mut self.draft;
        if let Some(name) = self.name.take() {
            memory::reserve(&mut draft.objects, 1)?;
            memory::reserve(&mut draft.parts[Kind::Triangles as usize], 1)?;
            let first = draft.triangles.len() as u32;
            let object = draft.objects.len() as u32;
            draft.objects.push(name);
            draft.begin_part(
                Kind::Triangles,
                Part { first, material: 0, object, colors: VertexColors::Unused },
            );
        }
        memory::reserve(&mut draft.triangles, facet.len() - 2)?;
        self.splitter.split(
            facet.len(),
            |k| draft.positions.get(facet[k]),
            |places, _| draft.triangles.push(places.map(|place| facet[place])),
        );
        Ok(())
    }
}
