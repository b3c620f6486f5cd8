//! The lines of one block, each by the quick parser if it will have it.

use super::block::Block;
use crate::load::files::text;
use crate::load::formats::mtl::Mention;
use crate::simd::padded;

impl Block {
    pub fn parse(mut rest: &[u8]) -> Self {
        let mut block = Self::default();
        while !rest.is_empty() && block.error.is_none() {
            let window = match rest.first_chunk() {
                Some(window) => window,
                None => &padded(rest),
            };
            if let Some(end) = block.parse_quickly(window) {
                rest = text::after_line_end(&rest[end..]);
                continue;
            }
            let line = block.line_count + 1;
            let statement = text::take_statement(&mut rest, &mut block.line_count);
            if let Err(error) = block.parse_statement(&statement, line) {
                block.error = Some(error);
                block.line_count = line;
            }
        }
        block.positions.shrink_to_fit();
        block.normals.shrink_to_fit();
        block.corners.shrink_to_fit();
        block
    }
}

/// The `mtllib` statements alone. Their line numbers count from the block's start.
pub(super) fn libraries(mut rest: &[u8]) -> Vec<Mention> {
    let mut libraries = Vec::new();
    let mut lines = 0;
    while !rest.is_empty() {
        let statement = text::take_statement(&mut rest, &mut lines);
        let (keyword, name) = text::split_keyword(&statement);
        if keyword.eq_ignore_ascii_case(b"mtllib") {
            libraries.push(Mention { name: text::decode(name).into_owned(), line: lines.into() });
        }
    }
    libraries
}
