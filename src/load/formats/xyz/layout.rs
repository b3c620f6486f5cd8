//! Where a point list's points start, and what its rows are like. Titles, a header and a count may come first.

use crate::error::{Error, Result};
use crate::load::files::table::{Row, Rows};

/// So many of the first rows with three numbers decide what a point's row is like.
const MOST_JUDGED: usize = 64;

pub(super) struct Layout<'a> {
    /// How many cells a row has, and the first of them that is a number.
    pub width: usize,
    pub first_number: usize,
    /// The rows with words that come before the points, the nearest first.
    pub titles: Vec<Row<'a>>,
    pub rows: Rows<'a>,
}

impl<'a> Layout<'a> {
    pub fn find(mut rows: Rows<'a>) -> Result<Self> {
        let shapes: Vec<(usize, usize)> = rows.clone().filter_map(shape_of).take(MOST_JUDGED).collect();
        let commonest =
            shapes.iter().max_by_key(|&shape| shapes.iter().filter(|&other| other == shape).count());
        let &(width, first_number) =
            commonest.ok_or_else(|| Error::invalid("no row has the three numbers of a point"))?;
        let is_meant_as_point = |row: &Row| {
            let numbers = row.cells.iter().filter(|cell| !cell.is_nan()).count();
            let is_damaged = row.text.is_empty() || row.cells.len() == width && 2 * numbers > width;
            let is_run_together = row.text.iter().filter(|&&byte| byte == b'.').count() >= 3
                && row.text.iter().all(|byte| b"0123456789.+- ".contains(byte));
            shape_of(*row) == Some((width, first_number)) || numbers >= 2 && is_damaged || is_run_together
        };

        let mut titles = Vec::new();
        while let Some(row) = rows.clone().next().filter(|row| !is_meant_as_point(row)) {
            if !row.text.is_empty() {
                titles.truncate(MOST_JUDGED);
                titles.insert(0, row);
            }
            rows.next();
        }
        Ok(Self { width, first_number, titles, rows })
    }

    /// The first rows that have every cell.
    pub fn whole_rows(&self) -> impl Iterator<Item = Row<'a>> + Clone {
        const MOST: usize = 1 << 16;
        self.rows.clone().filter(|row| row.cells.len() >= self.width).take(MOST)
    }

    /// Whether the first column only counts the rows, as pandas and R write them.
    pub fn starts_with_index(&self) -> bool {
        let mut pairs = self.whole_rows().zip(self.whole_rows().skip(1)).peekable();
        self.width > 3
            && pairs.peek().is_some()
            && pairs.all(|(row, next)| next.cells[0] == row.cells[0] + 1.0)
    }
}

/// The two numbers of a [`Layout`], if the row has three numbers together. Words after the last do not count.
fn shape_of(row: Row) -> Option<(usize, usize)> {
    let is_number = |cell: &f64| row.text.is_empty() || !cell.is_nan();
    let first_number = row.cells.windows(3).position(|three| three.iter().all(is_number))?;
    Some((row.cells.iter().rposition(is_number)? + 1, first_number))
}
