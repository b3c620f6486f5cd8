//! XML in any encoding, as a stream of tags or as a tree. Elements go by their names without a prefix.
//! No DTD is read, so no entity is ever fetched or expanded.

mod attributes;
mod encoding;
mod reader;
mod tree;

pub(crate) use attributes::number;
pub(crate) use encoding::decode;
pub(crate) use tree::{Document, Element};
#[cfg(feature = "3mf")]
pub(crate) use {
    attributes::Attributes,
    reader::{Reader, Tag},
};
