//! Where a model's bytes come from.

use std::io::Read;
use std::path::PathBuf;

/// One of the models that [`Loader::load`](crate::Loader::load) makes a scene of.
pub struct Input<'a> {
    pub(super) path: PathBuf,
    /// Read instead of the file at `path`.
    pub(super) stream: Option<Box<dyn Read + Send + 'a>>,
}

impl<'a> Input<'a> {
    /// The model in this file.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), stream: None }
    }

    /// A model in memory or a stream. Messages call it `name`, and the files that it names are
    /// looked for beside that.
    pub fn stream(model: impl Read + Send + 'a, name: impl Into<PathBuf>) -> Self {
        Self { path: name.into(), stream: Some(Box::new(model)) }
    }
}

impl std::fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Input({})", self.path.display())
    }
}
