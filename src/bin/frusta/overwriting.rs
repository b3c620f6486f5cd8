//! Keeping outputs off the files that a run's inputs name.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use frusta::Result;

use crate::errors::usage;

/// Files by their real paths, so that no link or other spelling hides one.
#[derive(Default)]
pub(crate) struct Inputs(HashSet<PathBuf>);

impl Inputs {
    pub fn new(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self(paths.into_iter().filter_map(|path| path.as_ref().canonicalize().ok()).collect())
    }

    pub fn refuse_overwriting(&self, outputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        let is_input = |output: &Path| real_path(output).is_some_and(|real| self.0.contains(&real));
        match outputs.into_iter().find(|output| is_input(output.as_ref())) {
            Some(output) => {
                Err(usage("this is one of the inputs, and is not overwritten").in_file(output.as_ref()))
            }
            None => Ok(()),
        }
    }
}

/// Of the file that an output would replace, also by way of a folder that is yet to be made, as in `new/../a.png`.
pub(crate) fn real_path(output: &Path) -> Option<PathBuf> {
    let mut path = PathBuf::new();
    for part in output.components() {
        if part == Component::ParentDir && path.file_name().is_some() && !path.exists() {
            path.pop();
        } else {
            path.push(part);
        }
    }
    path.canonicalize().ok()
}

/// Looks at no input unless some output exists.
pub(crate) fn refuse_overwriting(
    outputs: impl IntoIterator<Item = impl AsRef<Path>>,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let mut rest = outputs.into_iter().skip_while(|output| real_path(output.as_ref()).is_none()).peekable();
    if rest.peek().is_none() {
        return Ok(());
    }
    Inputs::new(inputs).refuse_overwriting(rest)
}
