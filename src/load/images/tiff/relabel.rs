//! Changing what a TIFF says about itself.
//!
//! The `tiff` crate refuses palettes and subsampled colour, though their data is compressed like
//! any other. Described as plain grey samples, it comes out as it is stored.

use tiff::tags::Tag;

use crate::error::{Error, Result};
use crate::memory;

/// An entry is a tag and a type of two bytes each, and a count and a value of four.
const ENTRY: usize = 12;
const LONG: u16 = 4;

/// A copy in which those of these tags that the first directory has hold one number each.
pub(super) fn relabel(file: &[u8], changes: &[(Tag, u32)]) -> Result<Vec<u8>> {
    let mut copy = memory::collect(file.iter().copied())?;
    relabel_in_place(&mut copy, changes).ok_or_else(|| Error::invalid("the image is cut short"))?;
    Ok(copy)
}

fn relabel_in_place(file: &mut [u8], changes: &[(Tag, u32)]) -> Option<()> {
    let is_big = file.starts_with(b"MM");
    // Each of these turns the file's byte order into this machine's, and back.
    let short = |number: u16| if is_big { number.to_be() } else { number.to_le() };
    let long = |number: u32| if is_big { number.to_be() } else { number.to_le() };

    let directory = long(u32::from_ne_bytes(*file.get(4..)?.first_chunk()?));
    let (count, entries) = file.get_mut(directory as usize..)?.split_first_chunk_mut()?;
    let count = short(u16::from_ne_bytes(*count));
    for entry in entries.as_chunks_mut::<ENTRY>().0.iter_mut().take(count.into()) {
        let tag = short(u16::from_ne_bytes([entry[0], entry[1]]));
        if let Some(&(_, value)) = changes.iter().find(|(changed, _)| changed.to_u16() == tag) {
            entry[2..4].copy_from_slice(&short(LONG).to_ne_bytes());
            entry[4..8].copy_from_slice(&long(1).to_ne_bytes());
            entry[8..].copy_from_slice(&long(value).to_ne_bytes());
        }
    }
    Some(())
}
