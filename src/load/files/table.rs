//! Text that is rows of numbers, with spaces, tabs, commas or semicolons between them.

use std::io::Read;

use super::blocks::parse_blocks;
use super::text;
use crate::error::Result;

/// A row's text is kept up to this length.
const LONGEST_TEXT: usize = 1024;
/// Only a row of plain numbers is read past this length.
const LONGEST_MIXED_ROW: usize = 1 << 20;

pub(crate) struct Table {
    blocks: Vec<Block>,
}

/// A line that is not empty.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// NaN for a cell that is not a number. A comment has none.
    pub cells: &'a [f64],
    /// Empty if the row is all numbers.
    pub text: &'a [u8],
    pub line: u64,
}

#[derive(Default)]
struct Block {
    cells: Vec<f64>,
    text: Vec<u8>,
    /// Where each row ends in the two lists above, and its line from 1.
    ends: Vec<[u32; 3]>,
    line_count: u32,
}

impl Table {
    pub fn read(reader: &mut (dyn Read + Send)) -> Result<Self> {
        Ok(Self { blocks: parse_blocks(reader, Block::parse)? })
    }

    pub fn rows(&self) -> Rows<'_> {
        Rows { blocks: &self.blocks, next: 0, lines_before: 0 }
    }
}

#[derive(Clone)]
pub(crate) struct Rows<'a> {
    blocks: &'a [Block],
    next: usize,
    lines_before: u64,
}

impl<'a> Iterator for Rows<'a> {
    type Item = Row<'a>;

    fn next(&mut self) -> Option<Row<'a>> {
        while self.next == self.blocks.first()?.ends.len() {
            self.lines_before += u64::from(self.blocks.split_off_first()?.line_count);
            self.next = 0;
        }
        let block = self.blocks.first()?;
        let start = self.next.checked_sub(1).map_or([0; 3], |last| block.ends[last]);
        let end = block.ends[self.next];
        self.next += 1;
        Some(Row {
            cells: &block.cells[start[0] as usize..end[0] as usize],
            text: &block.text[start[1] as usize..end[1] as usize],
            line: self.lines_before + u64::from(end[2]),
        })
    }
}

impl Block {
    fn parse(mut rest: &[u8]) -> Self {
        let mut block = Self::default();
        while !rest.is_empty() {
            let line;
            (line, rest) = text::split_line(rest);
            block.line_count += 1;
            let line = text::trim(line);
            let start = block.cells.len();
            if !block.add_plain(line) {
                block.cells.truncate(start);
                block.add_any(line);
            }
            if !line.is_empty() {
                block.ends.push([block.cells.len() as u32, block.text.len() as u32, block.line_count]);
            }
        }
        block
    }

    /// The usual row, quickly: numbers with only blanks between them, or only commas.
    fn add_plain(&mut self, mut line: &[u8]) -> bool {
        let mut first_gap = None;
        while let Ok((number, length)) = fast_float2::parse_partial(line) {
            self.cells.push(number);
            let [gap, rest @ ..] = &line[length..] else { return true };
            let is_comma = *gap == b',';
            if !(is_comma || gap.is_ascii_whitespace()) || *first_gap.get_or_insert(is_comma) != is_comma {
                return false;
            }
            line = rest.trim_ascii_start();
        }
        false
    }

    fn add_any(&mut self, line: &[u8]) {
        let line = &line[..line.len().min(LONGEST_MIXED_ROW)];
        let start = self.cells.len();
        let numbers = cells(without_comment(line)).into_iter().map(|cell| text::number(cell, &mut false));
        let mut has_words = false;
        for number in numbers {
            has_words |= number.is_none();
            self.cells.push(number.unwrap_or(f64::NAN));
        }
        if has_words || self.cells.len() == start {
            self.text.extend(&line[..line.len().min(LONGEST_TEXT)]);
        }
    }
}

fn without_comment(line: &[u8]) -> &[u8] {
    // `1.#INF` is a number.
    let starts_here =
        |&at: &usize| line[at] == b'#' && !line[..at].ends_with(b".") || line[at..].starts_with(b"//");
    let is_empty_row = line.iter().all(|byte| b",;\t \"".contains(byte));
    match text::starts_comment(line) || is_empty_row {
        true => &[],
        false => &line[..(0..line.len()).find(starts_here).unwrap_or(line.len())],
    }
}

/// Without their quotes. Commas separate cells only where they cannot be decimal commas.
pub(crate) fn cells(line: &[u8]) -> Vec<&[u8]> {
    let split_at = |is_separator: &dyn Fn(u8) -> bool| {
        let mut is_quoted = false;
        let cells = line.split(|&byte| {
            is_quoted ^= byte == b'"';
            !is_quoted && is_separator(byte)
        });
        cells.map(unquoted).collect::<Vec<&[u8]>>()
    };
    let words =
        || split_at(&|byte| byte <= b' ').into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>();
    let are_decimal = |words: &[&[u8]]| {
        words.len() >= 3 && words.iter().all(|word| text::number(word, &mut false).is_some())
    };
    let cells = if line.contains(&b';') {
        split_at(&|byte| byte == b';')
    } else if line.contains(&b',') && !are_decimal(&words()) {
        split_at(&|byte| byte == b',')
    } else {
        return words();
    };
    // As in `1,2,3 255,0,0`.
    let is_numbers = |cell: &[u8]| text::words(cell).all(|word| text::number(word, &mut false).is_some());
    let split_again = |cell| match !<[u8]>::is_empty(cell) && is_numbers(cell) {
        true => text::words(cell).collect(),
        false => vec![cell],
    };
    cells.into_iter().flat_map(split_again).collect()
}

fn unquoted(cell: &[u8]) -> &[u8] {
    match text::trim(cell) {
        [b'"', inner @ .., b'"'] => text::trim(inner),
        bare => bare,
    }
}
