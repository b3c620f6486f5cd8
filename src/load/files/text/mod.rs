//! Text as people save it: any encoding, any line end, and numbers in any spelling.

mod encoding;
mod lines;
mod words;

pub(crate) use encoding::{decode, narrow, spellings, wide_encoding};
pub(crate) use lines::{after_line_end, split_line, take_statement};
pub(crate) use words::{name, number, quoted, split_keyword, starts_comment, trim, unquote, words};
