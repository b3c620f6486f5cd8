//! The files that a model names, found without building its scene.

use std::path::{Path, PathBuf};

use super::context::Context;
use super::dispatch;
use super::loader::Loader;
use super::open::open_model;
use crate::error::Result;

impl Loader {
    /// What [`Scene::sources`](crate::Scene::sources) would list, in a part of the time that opening takes.
    /// A batch can so keep its outputs off the files of every model. Of a damaged model it lists what it can.
    #[doc(hidden)]
    pub fn sources_of(&self, model: impl AsRef<Path>) -> Vec<PathBuf> {
        let Ok(mut context) = Context::new(self) else { return Vec::new() };
        context.model = model.as_ref().to_owned();
        _ = list_files(&mut context);
        context.sources.push(context.model.clone());
        context.sources.extend(self.texture.clone());
        context.take_sources()
    }
}

fn list_files(context: &mut Context) -> Result<()> {
    let (mut file, length) = open_model(&context.model)?;
    dispatch::list_files(context, &mut file, length)
}
