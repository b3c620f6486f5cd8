//! Memory whose size a file decides. Its lack is an ordinary error, where `Vec` would abort.

use crate::error::{Error, ErrorKind, Result};

/// The error for a list of `count` values that could not be had.
#[cold]
pub(crate) fn lacking<T>(count: usize) -> Error {
    let megabytes = count.saturating_mul(size_of::<T>()).div_ceil(1_000_000);
    Error::new(ErrorKind::Limit, format!("there is not enough memory: {megabytes} MB more could not be had"))
}

/// Zeros whose pages cost nothing until they are written.
pub(crate) fn zeros<T: bytemuck::Zeroable>(count: usize) -> Result<Vec<T>> {
    bytemuck::try_zeroed_vec(count).map_err(|()| lacking::<T>(count))
}
