//! From paths and streams to a scene.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use super::assembly::Assembly;
use super::context::Context;
use super::dispatch::read_model;
use super::files::extensions;
use super::input::Input;
use super::loader::Loader;
use crate::error::{Error, ErrorKind, Result};
use crate::scene::Scene;

impl Scene {
    /// Opens a model, in whichever format its content shows it to be.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Loader::new().open(path)
    }
}

impl Loader {
    /// Opens one model.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Scene> {
        self.open_all([path])
    }

    /// Opens several models as one scene.
    pub fn open_all(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Scene> {
        self.load(paths.into_iter().map(|path| Input::file(path.as_ref())))
    }

    /// Reads a model from memory or a stream. Messages call it `name`, and the files that it names
    /// are looked for beside that.
    pub fn read(&self, model: impl Read + Send, name: impl AsRef<Path>) -> Result<Scene> {
        self.load([Input::stream(model, name.as_ref())])
    }

    /// Whether a file has the extension of a format that can be opened, for searching a folder.
    #[doc(hidden)]
    pub fn knows_extension(path: impl AsRef<Path>) -> bool {
        extensions::is_readable_model(path.as_ref())
    }

    /// Opens any mix of files and streams as one scene.
    pub fn load<'a>(&self, inputs: impl IntoIterator<Item = Input<'a>>) -> Result<Scene> {
        let mut context = Context::new(self)?;
        let whole = self.assemble(&mut context, inputs)?;
        context.finish(whole)
    }

    pub(super) fn assemble<'a>(
        &self,
        context: &mut Context,
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<Assembly> {
        let mut whole: Option<Assembly> = None;
        for input in inputs {
            let (reader, length): (Box<dyn Read + Send>, Option<u64>) = match input.stream {
                Some(reader) => (reader, None),
                None => {
                    let (file, length) = open_model(&input.path)?;
                    context.sources.push(input.path.clone());
                    (Box::new(file), Some(length))
                }
            };
            context.model = input.path;
            let reader = &mut Counted { reader, count: self.bytes_read.as_deref() };
            let model = read_model(context, reader, length).map_err(|error| error.in_file(&context.model))?;
            match &mut whole {
                Some(whole) => whole.append(model).map_err(|error| error.in_file(&context.model))?,
                None => whole = Some(model),
            }
        }
        whole.ok_or_else(|| Error::new(ErrorKind::Usage, "no model was given"))
    }
}

pub(super) fn open_model(path: &Path) -> Result<(File, u64)> {
    let metadata = std::fs::metadata(path).map_err(|error| Error::io(path, &error))?;
    if !metadata.is_file() {
        let cause = if metadata.is_dir() {
            "this is a folder, not a model"
        } else {
            "this is a device or a pipe, not a file"
        };
        return Err(Error::new(ErrorKind::Io, cause).in_file(path));
    }
    Ok((File::open(path).map_err(|error| Error::io(path, &error))?, metadata.len()))
}

struct Counted<'a, R> {
    reader: R,
    count: Option<&'a AtomicU64>,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = self.reader.read(buffer)?;
        if let Some(count) = self.count {
            count.fetch_add(length as u64, Ordering::Relaxed);
        }
        Ok(length)
    }
}
