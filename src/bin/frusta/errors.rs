//! The program's own errors.

use std::path::Path;

use frusta::{Error, ErrorKind};

pub(crate) fn usage(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, cause)
}

pub(crate) fn invalid(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Invalid, cause)
}

pub(crate) fn io(path: &Path, error: std::io::Error) -> Error {
    Error::from(error).in_file(path)
}
