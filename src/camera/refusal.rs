//! The error for a camera that makes no sense.

use crate::error::{Error, ErrorKind, Result};

pub(super) fn refuse<T>(cause: impl Into<String>) -> Result<T> {
    Err(Error::new(ErrorKind::Camera, cause))
}
