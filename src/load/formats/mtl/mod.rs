//! MTL libraries: found, tidied, parsed by tobj, and matched to the names that an OBJ uses.

mod choose;
mod convert;
mod library;
mod options;
mod tidy;

pub(crate) use choose::load;
pub(crate) use convert::convert_all;
pub(crate) use library::{Defined, Mention, read_libraries};
