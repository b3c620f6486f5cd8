//! Binary STL, welded in parallel as it is read.

use std::io::Read;

use super::colors::apply_colors;
use super::upright::upright_draft;
use super::weld::{Table, join};
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::blocks::in_parallel;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::normals::Smoothing;
use crate::load::geometry::positions::Positions;
use crate::load::limits;
use crate::memory;
use crate::scene::VertexColors;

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
        let cut =
            format!("the header promises {stated} triangles, but the file is cut short and has {present}");
        if present == 0 {
            return Err(Error::invalid(cut));
        }
        context.warn(Error::invalid(cut));
    }
    // Programs that write as they go leave the count at zero.
    let count = if stated == 0 { present } else { stated.min(present) };
    if count < present {
        context.warn(Error::invalid(format!("the data after the header's {stated} triangles is not read")));
    }
    limits::check(3 * count, limits::ELEMENTS, "vertices")?;

    let mut triangles = memory::zeros(count as usize)?;
    let mut attributes = memory::zeros(count as usize)?;
    let blocks =
        triangles.chunks_mut(FACETS_A_BLOCK).zip(attributes.chunks_mut(FACETS_A_BLOCK)).map(|places| {
            let mut bytes = memory::zeros(FACET * places.0.len())?;
            reader.read_exact(&mut bytes).map(|()| (bytes, places)).map_err(|error| Error::of_io(&error))
        });
    let welded = in_parallel(blocks, |(bytes, (triangles, attributes))| {
        let facets = bytes.as_chunks::<FACET>().0;
        let mut table = Table::new(3 * facets.len())?;
        let mut corners = [[0; 9]; 16];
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
    let mut draft = upright_draft(Positions::Narrow(bytemuck::cast_vec(join(welded)?)));
    draft.triangles = triangles;
    draft.measured = Some(draft.positions.measure(|_| true));
    draft.objects.push(String::new());
    draft.add_normals(&[Smoothing::CREASE], context.normals)?;
    apply_colors(&mut draft, &header, &attributes)?;
    draft.set_single_part(0, 0, VertexColors::Replace);
    Ok(draft)
}
