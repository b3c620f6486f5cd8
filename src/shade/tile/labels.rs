//! The maps that only say what is seen: the mask, and the numbers of nodes and primitives.

use crate::frame::Output;
use crate::pipeline::{BLOCK, BLOCKS_ACROSS, Draws, IdMap, NOTHING, Sheet, Tile, copy_to_rows};
use crate::simd::*;

/// Fills a sheet from the ids at the pixels' centres, if it is one of these maps.
pub(super) fn label<S: Simd>(
    simd: S,
    draws: &Draws,
    map: &IdMap,
    ids: &Tile<i32>,
    sheet: &mut Sheet<Output>,
) {
    match sheet.tag {
        Output::Mask => mask(ids, sheet),
        // The ids of a scene that is one mesh are its own.
        Output::Triangles | Output::Ids if draws.poses.is_empty() => copy_to_rows(simd, ids, &mut sheet.rows),
        Output::Nodes | Output::Triangles | Output::Ids => {
            copy_to_rows(simd, &numbers(draws, map, ids, sheet.tag), &mut sheet.rows);
        }
        _ => {}
    }
}

fn mask(ids: &Tile<i32>, sheet: &mut Sheet<Output>) {
    for (y, row) in sheet.rows.iter_mut().enumerate() {
        let blocks = &ids[y / BLOCK * BLOCKS_ACROSS..];
        let whole: [[u8; BLOCK]; BLOCKS_ACROSS] = std::array::from_fn(|column| {
            blocks[column].0.as_chunks().0[y % BLOCK].map(|id: i32| u8::from(id != NOTHING))
        });
        row.copy_from_slice(&whole.as_flattened()[..row.len()]);
    }
}

fn numbers(draws: &Draws, map: &IdMap, ids: &Tile<i32>, output: Output) -> Tile<i32> {
    let number_of = |id: i32| {
        let (draw, number) = map.locate(id);
        let instance = draws.instance(draw);
        match output {
            Output::Nodes => draws.stage.node_of(instance).number(),
            Output::Triangles => draws.stage.id_in_node(instance, number),
            _ => draws.stage.id_in_scene(instance, number),
        }
    };
    let mut numbers = *ids;
    let (mut last_id, mut last_number) = (NOTHING, NOTHING);
    for id in numbers.iter_mut().flat_map(|block| &mut block.0).filter(|id| **id != NOTHING) {
        if *id != last_id {
            (last_id, last_number) = (*id, number_of(*id));
        }
        *id = last_number;
    }
    numbers
}
