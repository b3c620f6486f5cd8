//! Wavefront OBJ. Blocks of lines are parsed in parallel with no knowledge of each other, and then
//! joined, which is where relative indices, materials and groups get their meaning.

mod assemble;
mod block;
mod colors;
mod cursor;
mod outline;
mod parse;
mod quick;
mod smoothing;
mod statement;

use std::io::Read;

use crate::error::Result;
use crate::load::context::Context;
use crate::load::files::blocks::parse_blocks;
use crate::load::formats::mtl;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::points::make_points_if_bare;
use crate::parallel;
use crate::scene::VertexColors;
use block::Block;
use colors::{apply_colors, gather_colors};
use outline::Outline;
use smoothing::add_normals;

pub(crate) fn read(context: &mut Context, reader: &mut (dyn Read + Send)) -> Result<Draft> {
    let mut blocks = parse_blocks(reader, Block::parse)?;
    let mut draft = Draft::default();
    let outline = Outline::trace(context, &mut blocks, &mut draft)?;
    let colors = gather_colors(&blocks)?;
    let (materials, geometry) = parallel::join(
        || mtl::load(context, &outline.libraries, &outline.materials),
        || assemble::assemble(blocks, &outline, &mut draft),
    );
    for warning in geometry? {
        context.warn(warning);
    }
    (draft.materials, draft.material_count) = materials?;
    if make_points_if_bare(&mut draft)? {
        draft.objects = vec![String::new()];
        draft.set_single_part(0, 0, VertexColors::Unused);
    }
    apply_colors(&mut draft, colors);
    add_normals(&mut draft, &outline, context.normals)?;
    Ok(draft)
}

/// Finds the material libraries and their textures, and reads no geometry.
pub(crate) fn list_files(context: &mut Context, reader: &mut (dyn Read + Send)) -> Result<()> {
    let libraries: Vec<mtl::Mention> =
        parse_blocks(reader, parse::libraries)?.into_iter().flatten().collect();
    mtl::read_libraries(context, &libraries).map(drop)
}
