//! STL, text and binary. Its facet normals are so often wrong that they are never read: equal
//! vertices are joined, and normals come from the shape.

mod ascii;
mod binary;
mod colors;
mod text_block;
mod upright;
mod weld;

pub(crate) use ascii::read_text;
pub(crate) use binary::read_binary;
