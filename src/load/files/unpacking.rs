//! Inflating in memory, within what a packed file may grow to.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::{Error, Result};
use crate::load::limits;
use crate::memory;

/// What one file may unpack to. Its members, and the archives among them, all draw on it.
#[derive(Clone)]
pub(crate) struct Allowance {
    most: u64,
    spent: Arc<AtomicU64>,
}

impl Allowance {
    pub fn for_file(packed_length: usize) -> Self {
        Self { most: most_unpacked(packed_length), spent: Arc::default() }
    }

    #[cfg(feature = "draco")]
    pub fn most(&self) -> u64 {
        self.most
    }

    pub fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }

    pub fn spend(&self, bytes: u64) -> Result<()> {
        limits::check(bytes, self.most, "unpacked bytes")?;
        limits::check(self.spent.fetch_add(bytes, Ordering::Relaxed) + bytes, self.most, "unpacked bytes")
    }
}

pub(crate) fn most_unpacked(packed_length: usize) -> u64 {
    (packed_length as u64 * limits::UNPACKED_RATIO).clamp(limits::UNPACKED_AT_ANY_RATIO, limits::STREAM_BYTES)
}

pub(crate) fn gunzip(packed: &[u8], allowance: &Allowance) -> Result<Vec<u8>> {
    const STEP: usize = 1 << 20;
    let mut unpacked = Vec::new();
    let mut rest = packed;
    // Files that were joined with `cat` are one file. Anything else after the end is padding.
    while rest.starts_with(&[0x1f, 0x8b]) {
        let mut decoder = flate2::bufread::GzDecoder::new(rest);
        loop {
            memory::reserve(&mut unpacked, STEP)?;
            let read = (&mut decoder).take(STEP as u64).read_to_end(&mut unpacked);
            let length = read.map_err(|error| damaged("the gzip file", &error))?;
            allowance.spend(length as u64)?;
            // Gzip states no length to trust, so a bomb is known by how it starts.
            let consumed = packed.len() - decoder.get_ref().len();
            limits::check(unpacked.len() as u64, most_unpacked(consumed), "unpacked bytes")?;
            if length < STEP {
                break;
            }
        }
        rest = decoder.into_inner();
    }
    Ok(unpacked)
}

/// A raw Deflate stream that must give just `length` bytes.
pub(super) fn inflate(packed: &[u8], length: usize) -> Result<Vec<u8>> {
    let mut unpacked = memory::zeros(length)?;
    let mut inflater = flate2::Decompress::new(false);
    let status = inflater.decompress(packed, &mut unpacked, flate2::FlushDecompress::Finish);
    status.map_err(|error| damaged("the packed data", &error))?;
    if inflater.total_out() != length as u64 {
        return Err(damaged("the packed data", &"it is shorter than stated"));
    }
    Ok(unpacked)
}

pub(crate) fn damaged(what: &str, why: &dyn std::fmt::Display) -> Error {
    Error::invalid(format!("{what} is damaged or cut short: {why}"))
}
