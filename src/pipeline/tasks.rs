//! Dividing pictures of one size among tasks, a tile each.

use std::ops::Range;

use super::rect::Rect;
use super::tile::{TILE, TileRows};
use crate::parallel;

/// Up to a tile's height of one picture, in bytes. `tag` tells the tasks what it is for.
pub(crate) struct Sheet<'a, T> {
    pub tag: T,
    pub rows: TileRows<'a>,
}

/// Work on one rectangle, given that part of each picture.
type Task<'a, T> = &'a (dyn Fn(Rect, &mut [Sheet<T>]) + Sync);

/// Runs a task for each tile, on that tile's own pixels. `busy` gives the columns of tiles in each
/// row of tiles that may have something in them. The margins beside those go to `margin` whole,
/// since long runs are much quicker to fill.
pub(crate) fn for_each_tile<T: Copy + Send>(
    pictures: &mut [(T, &mut [u8])],
    [width, height]: [usize; 2],
    busy: &(dyn Fn(usize) -> Range<usize> + Sync),
    margin: Task<T>,
    task: Task<T>,
) {
    let mut rows: Vec<_> =
        pictures.iter_mut().map(|(tag, bytes)| (*tag, bytes.chunks_mut(bytes.len() / height))).collect();
    let bands = parallel::pieces(height, TILE).map(|band| {
        let sheets = rows.iter_mut().map(|(tag, rows)| Sheet {
            tag: *tag,
            rows: std::array::from_fn(|_| rows.next().unwrap_or_default()),
        });
        (band, sheets.collect::<Vec<_>>())
    });
    parallel::for_each(bands, |(band, mut rest)| {
        let busy = busy(band.start / TILE);
        let [busy_start, busy_end] = [busy.start, busy.end].map(|column| (column * TILE).min(width));
        let mut run = |columns: Range<usize>, work: Task<T>| {
            if !columns.is_empty() {
                let rect = Rect::new(
                    [columns.start as i32, band.start as i32],
                    [columns.end as i32 - 1, band.end as i32 - 1],
                );
                work(rect, &mut split_off_left(&mut rest, columns.len(), width - columns.start));
            }
        };
        run(0..busy_start, margin);
        run(busy_start..busy_end, &|rect, sheets| halve_until_tiles(rect, sheets, task));
        run(busy_end..width, margin);
    });
}

fn halve_until_tiles<T: Copy + Send>(rect: Rect, sheets: &mut [Sheet<T>], task: Task<T>) {
    if rect.width() <= TILE {
        return task(rect, sheets);
    }
    let left_width = rect.width().div_ceil(TILE) / 2 * TILE;
    let left_sheets = &mut split_off_left(sheets, left_width, rect.width());
    let middle = rect.left + left_width as u16;
    parallel::join(
        || halve_until_tiles(Rect { right: middle - 1, ..rect }, left_sheets, task),
        || halve_until_tiles(Rect { left: middle, ..rect }, sheets, task),
    );
}

/// Takes some `columns` from sheets that have `width` of them.
fn split_off_left<'a, T: Copy>(
    sheets: &mut [Sheet<'a, T>],
    columns: usize,
    width: usize,
) -> Vec<Sheet<'a, T>> {
    let split = |Sheet { tag, rows }: &mut Sheet<'a, T>| {
        let bytes = rows[0].len() / width * columns;
        Sheet { tag: *tag, rows: std::array::from_fn(|y| rows[y].split_off_mut(..bytes).unwrap_or_default()) }
    };
    sheets.iter_mut().map(split).collect()
}
