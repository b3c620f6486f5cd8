//! Dividing a picture among tasks, a tile each.

use std::ops::Range;

use super::rect::Rect;
use super::tile::{TILE, TileRows};
use crate::parallel;

/// Work on one rectangle of a picture, given its pixels' four bytes.
type Task<'a> = &'a (dyn Fn(Rect, TileRows<[u8; 4]>) + Sync);

/// Runs a task for each tile of a picture, on that tile's own pixels. `busy` gives the columns of
/// tiles in each row of tiles that may have something in them. The margins beside those go to
/// `margin` whole, since long runs are much quicker to fill.
pub(crate) fn for_each_tile(
    pixels: &mut [[u8; 4]],
    width: usize,
    busy: &(dyn Fn(usize) -> Range<usize> + Sync),
    margin: Task,
    task: Task,
) {
    parallel::for_each(pixels.chunks_mut(width * TILE).enumerate(), |(band, pixels)| {
        let top = band * TILE;
        let bottom = top + pixels.len() / width - 1;
        let mut whole_rows = pixels.chunks_mut(width);
        let mut rest: TileRows<[u8; 4]> = std::array::from_fn(|_| whole_rows.next().unwrap_or_default());

        let busy = busy(band);
        let [busy_start, busy_end] = [busy.start, busy.end].map(|column| (column * TILE).min(width));
        let mut run = |columns: Range<usize>, work: Task| {
            if !columns.is_empty() {
                let rect =
                    Rect::new([columns.start as i32, top as i32], [columns.end as i32 - 1, bottom as i32]);
                work(rect, split_off_left(&mut rest, rect.width()));
            }
        };
        run(0..busy_start, margin);
        run(busy_start..busy_end, &|rect, rows| halve_until_tiles(rect, rows, task));
        run(busy_end..width, margin);
    });
}

fn halve_until_tiles(rect: Rect, mut rows: TileRows<[u8; 4]>, task: Task) {
    if rect.width() <= TILE {
        return task(rect, rows);
    }
    let left_width = rect.width().div_ceil(TILE) / 2 * TILE;
    let left_rows = split_off_left(&mut rows, left_width);
    let middle = rect.left + left_width as u16;
    parallel::join(
        || halve_until_tiles(Rect { right: middle - 1, ..rect }, left_rows, task),
        || halve_until_tiles(Rect { left: middle, ..rect }, rows, task),
    );
}

fn split_off_left<'a>(rows: &mut TileRows<'a, [u8; 4]>, width: usize) -> TileRows<'a, [u8; 4]> {
    std::array::from_fn(|y| rows[y].split_off_mut(..width).unwrap_or_default())
}
