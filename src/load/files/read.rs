//! Reading a whole file that a model or a flag names.

use std::io::Read;
use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::load::limits;
use crate::memory;

/// Reads no more than the file's stated length: the kernel's endless files state zero.
pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let failed = |error: std::io::Error| Error::io(path, &error);
    let metadata = std::fs::metadata(path).map_err(failed)?;
    if !metadata.is_file() {
        return Err(Error::new(ErrorKind::Io, "this is not an ordinary file").in_file(path));
    }
    limits::check(metadata.len(), limits::STREAM_BYTES, "bytes").map_err(|error| error.in_file(path))?;
    let mut bytes = memory::with_capacity(metadata.len() as usize).map_err(|error| error.in_file(path))?;
    std::fs::File::open(path)
        .and_then(|file| file.take(metadata.len()).read_to_end(&mut bytes))
        .map_err(failed)?;
    Ok(bytes)
}
