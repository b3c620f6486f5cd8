//! From paths and streams to a scene: each goes to the reader for its format.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use super::assembly::Assembly;
use super::context::Context;
use super::files::sniff::{self, Format};
use super::formats::{gltf, obj, ply, stl};
use super::input::Input;
use super::limits;
use super::loader::Loader;
use crate::error::{Error, ErrorKind, Result};
use crate::scene::Scene;

impl Scene {
    /// Opens an OBJ, STL, PLY or glTF file, whichever its content shows it to be.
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
    pub fn knows_extension(path: impl AsRef<Path>) -> bool {
        sniff::has_model_extension(path.as_ref())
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
            let reader = Counted { reader, count: self.bytes_read.as_deref() };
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

fn read_model(
    context: &mut Context,
    mut reader: impl Read + Send,
    mut length: Option<u64>,
) -> Result<Assembly> {
    let unreadable = |error: std::io::Error| Error::of_io(&error);
    let mut head = Vec::new();
    (&mut reader).take(sniff::HEAD).read_to_end(&mut head).map_err(unreadable)?;
    // Only its length tells a binary STL, and a stream has none until it ends.
    if length.is_none() && sniff::is_binary(&head) {
        (&mut reader).take(limits::STREAM_BYTES).read_to_end(&mut head).map_err(unreadable)?;
        limits::check(head.len() as u64, limits::STREAM_BYTES, "bytes in a stream")?;
        length = Some(head.len() as u64);
    }
    let format = Format::detect(&head, length, &context.model)?;
    let reader = &mut Cursor::new(head).chain(reader);
    let mut model = match format {
        Format::Obj => obj::read(context, reader)?.into(),
        Format::TextStl => stl::read_text(context, reader)?.into(),
        Format::BinaryStl => stl::read_binary(context, reader, length.unwrap_or(0))?.into(),
        Format::Ply => ply::read(context, reader, length)?.into(),
        Format::Gltf => gltf::read(context, reader)?,
    };
    context.check_positions(&mut model)?;
    Ok(model)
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
