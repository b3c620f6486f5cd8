//! Bytes and text: finding a file, reading it, and telling what it is.

pub(super) mod archive;
pub(super) mod blocks;
pub(super) mod extensions;
pub(super) mod foreign;
mod member_names;
pub(super) mod named;
pub(super) mod neighbours;
pub(super) mod read;
pub(super) mod sniff;
pub(super) mod table;
pub(super) mod text;
pub(super) mod unpacking;
#[cfg(any(feature = "3mf", feature = "collada"))]
pub(super) mod xml;
