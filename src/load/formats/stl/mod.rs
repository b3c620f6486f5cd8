//! STL, text and binary. Its facet normals are so often wrong that they are never read: equal
//! vertices are joined, and normals come from the shape.

mod weld;

use std::io::Read;

use glam::{DVec3, Vec3, Vec4};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::blocks::{in_parallel, parse_blocks};
use crate::load::files::text;
use crate::load::geometry::draft::{Draft, Kind, linear_color};
use crate::load::geometry::normals::Smoothing;
use crate::load::geometry::polygon::Splitter;
use crate::load::geometry::positions::Positions;
use crate::load::limits;
use crate::scene::{Material, Part, VertexColors};
use weld::{Table, join};

const HEADER: usize = 84;
const FACET: usize = 50;
/// Few enough that a block's table of vertices stays in cache.
const FACETS_A_BLOCK: usize = 1 << 13;

pub(crate) fn read_binary(
    context: &mut Context,
    reader: &mut (dyn Read + Send),
    length: u64,
) -> Result<Draft> {
    let mut header = [0; HEADER];
    reader.read_exact(&mut header).map_err(|_| Error::invalid("the file is too short to be a binary STL"))?;
    let stated = u64::from(u32::from_le_bytes([header[80], header[81], header[82], header[83]]));
    let present = length.saturating_sub(HEADER as u64) / FACET as u64;
    if stated > present {
        return Err(Error::invalid(format!(
            "the header promises {stated} triangles, but the file is cut short and has room for {present}"
        )));
    }
    // Programs that write as they go leave the count at zero.
    let count = if stated == 0 { present } else { stated };
    if count < present {
        context.warn(Error::invalid(format!("the data after the header's {stated} triangles is not read")));
    }
    limits::check(3 * count, limits::ELEMENTS, "vertices")?;

    let (mut triangles, mut attributes) = (vec![[0; 3]; count as usize], vec![0; count as usize]);
    let blocks =
        triangles.chunks_mut(FACETS_A_BLOCK).zip(attributes.chunks_mut(FACETS_A_BLOCK)).map(|places| {
            let mut bytes = vec![0; FACET * places.0.len()];
            reader.read_exact(&mut bytes).map(|()| (bytes, places)).map_err(|error| Error::of_io(&error))
        });
    let welded = in_parallel(blocks, |(bytes, (triangles, attributes))| {
        let facets = bytes.as_chunks::<FACET>().0;
        let (mut table, mut corners) = (Table::new(3 * facets.len()), [[0; 9]; 16]);
        for (facets, triangles) in facets.chunks(corners.len()).zip(triangles.chunks_mut(corners.len())) {
            for (corners, facet) in corners.iter_mut().zip(facets) {
                // Adding zero turns -0 into 0.
                corners
                    .iter_mut()
                    .zip(facet[12..48].as_chunks().0)
                    .for_each(|(bits, &bytes)| *bits = (f32::from_le_bytes(bytes) + 0.0).to_bits());
            }
            table.add(corners[..facets.len()].as_flattened().as_chunks().0, triangles.as_flattened_mut());
        }
        for (attribute, facet) in attributes.iter_mut().zip(facets) {
            *attribute = u16::from_le_bytes([facet[48], facet[49]]);
        }
        table.into_block(triangles.as_flattened_mut())
    })?;
    let mut draft = new_draft(Positions::Narrow(bytemuck::cast_vec(join(welded))));
    draft.triangles = triangles;
    draft.measured = Some(draft.positions.measure(|_| true));
    draft.objects.push(String::new());
    draft.add_normals(&[Smoothing::CREASE], context.normals);
    apply_colors(&mut draft, &header, &attributes)?;
    draft.set_single_part(0, 0, VertexColors::Replace);
    Ok(draft)
}

fn new_draft(positions: Positions) -> Draft {
    Draft { positions, materials: vec![Material::default()], up: DVec3::Z, ..Draft::default() }
}

/// Each facet has five bits a channel. In Materialise's files, which have `COLOR=` in the header,
/// red is lowest and a clear top bit marks a colour. In VisCAM's, blue is lowest and a set bit does.
fn apply_colors(draft: &mut Draft, header: &[u8], attributes: &[u16]) -> Result<()> {
    let whole = memchr::memmem::find(header, b"COLOR=").and_then(|at| header.get(at + 6..at + 9));
    if let Some(&[red, green, blue]) = whole {
        draft.materials[0].base = crate::color::Color::rgb(red, green, blue).linear().extend(1.0);
    }
    let is_color = |attribute: u16| (attribute >> 15 == 0) == whole.is_some();
    // All zeros is a writer that knows nothing of colours, whatever its header says.
    if !attributes.iter().any(|&attribute| attribute != 0 && is_color(attribute)) {
        return Ok(());
    }
    let shifts = if whole.is_some() { [0, 5, 10] } else { [10, 5, 0] };
    let color = |&attribute: &u16| match is_color(attribute) {
        true => linear_color(
            Vec3::from(shifts.map(|shift| f32::from(attribute >> shift & 31) / 31.0)).extend(1.0),
        ),
        false => draft.materials[0].base,
    };
    draft.color_triangles(&attributes.par_iter().map(color).collect::<Vec<Vec4>>())
}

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
    let mut draft = new_draft(Positions::Wide(bytemuck::cast_vec(join(welded.collect()))));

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
