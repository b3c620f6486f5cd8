//! Keeping outputs off the files that a run reads.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use frusta::Result;

use crate::errors::usage;

pub(crate) fn refuse_overwriting(
    outputs: impl IntoIterator<Item = impl AsRef<Path>>,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let mut existing = outputs
        .into_iter()
        .filter_map(|output| Some((output.as_ref().canonicalize().ok()?, output)))
        .peekable();
    if existing.peek().is_none() {
        return Ok(());
    }
    let inputs: HashSet<PathBuf> =
        inputs.into_iter().filter_map(|input| input.as_ref().canonicalize().ok()).collect();
    match existing.find(|(real, _)| inputs.contains(real)) {
        Some((_, output)) => {
            Err(usage("this is one of the inputs, and is not overwritten").in_file(output.as_ref()))
        }
        None => Ok(()),
    }
}
