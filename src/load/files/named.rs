//! A file that a model names, on disk or in the model's archive.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::Archive;
use super::read::read_file;
use crate::error::Result;

#[derive(Clone)]
pub(crate) struct NamedFile {
    /// What messages call it.
    pub path: PathBuf,
    member: Option<(Arc<Archive>, usize)>,
}

impl NamedFile {
    pub fn on_disk(path: &Path) -> Self {
        Self { path: path.to_owned(), member: None }
    }

    pub fn in_archive(archive: &Arc<Archive>, member: usize) -> Self {
        Self { path: archive.path_of(member), member: Some((archive.clone(), member)) }
    }

    /// The same for every name of one file.
    pub fn identity(&self) -> PathBuf {
        let real_path = self.member.is_none().then(|| self.path.canonicalize().ok()).flatten();
        real_path.unwrap_or_else(|| self.path.clone())
    }

    pub fn read(&self) -> Result<Vec<u8>> {
        match &self.member {
            Some((archive, member)) => archive.read(*member),
            None => read_file(&self.path),
        }
    }
}
