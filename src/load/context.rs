//! What the readers share while a scene loads: options, warnings, and the files that were read.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec3;

use crate::error::{Error, ErrorKind, Result};
use crate::load::assembly::Assembly;
use crate::load::choice::Choice;
use crate::load::files::archive::Archive;
use crate::load::files::named::NamedFile;
use crate::load::files::neighbours::Neighbours;
use crate::load::geometry::normals::{NormalOptions, check_crease};
use crate::load::images::{Images, Source};
use crate::load::loader::Loader;
use crate::scene::{Scene, VertexColors};
use crate::simd::Isa;

/// Past this many, warnings are only counted.
const MOST_WARNINGS: usize = 50;

pub(crate) struct Context<'a> {
    pub loader: &'a Loader,
    /// The model that is being read.
    pub model: PathBuf,
    pub sources: Vec<PathBuf>,
    pub neighbours: Neighbours,
    /// Those that the model lies in, the outermost first. It can then name only their members.
    pub archives: Vec<Arc<Archive>>,
    /// Of the smallest packed file around the model. Limits that grow with a file grow no further than for this.
    pub packed_length: usize,
    pub images: Images,
    pub normals: NormalOptions,
    pub variant: Choice,
    /// `None` for a still scene, which reads no keys.
    pub animation: Option<Choice>,
    warnings: Vec<Error>,
    notes: Vec<String>,
    causes: HashSet<(PathBuf, String)>,
}

impl<'a> Context<'a> {
    pub fn new(loader: &'a Loader) -> Result<Self> {
        check_crease(loader.crease)?;
        Ok(Self {
            loader,
            model: PathBuf::new(),
            sources: Vec::new(),
            neighbours: Neighbours::new(loader.confine.as_deref())?,
            archives: Vec::new(),
            packed_length: usize::MAX,
            images: Images::default(),
            normals: NormalOptions { crease: loader.crease, isa: Isa::new(loader.simd)? },
            variant: Choice::new(loader.variant.clone()),
            animation: None,
            warnings: Vec::new(),
            notes: Vec::new(),
            causes: HashSet::new(),
        })
    }

    /// Records a warning, once for each cause. It is about the model unless it names another file.
    pub fn warn(&mut self, warning: Error) {
        let warning = warning.in_file(&self.model);
        let cause = (warning.path().map(Path::to_owned).unwrap_or_default(), warning.cause().to_owned());
        if self.causes.insert(cause) && self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(warning);
        }
    }

    /// Records advice about the model, which was read rightly.
    pub fn note(&mut self, advice: &str) {
        let note = Error::invalid(advice).in_file(&self.model).to_string();
        if self.notes.len() < MOST_WARNINGS && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub fn model_folder(&self) -> PathBuf {
        self.model.parent().unwrap_or(Path::new("")).to_owned()
    }

    /// Finds a file that `named_in` names, beside that or beside the model.
    pub fn find(&mut self, name: &str, named_in: &Path) -> std::result::Result<NamedFile, &'static str> {
        if !self.archives.is_empty() {
            let find_in = |archive: &Arc<Archive>| {
                Some(NamedFile::in_archive(archive, archive.member_meant(name, named_in)?))
            };
            return self.archives.iter().rev().find_map(find_in).ok_or("is not in the archive");
        }
        let folders = [named_in.parent().unwrap_or(Path::new("")).to_owned(), self.model_folder()];
        let found = self.neighbours.find(name, &folders)?;
        self.sources.push(found.clone());
        Ok(NamedFile::on_disk(&found))
    }

    /// Counts a file among the sources whether or not it is drawn, so that no output overwrites it.
    pub fn list(&mut self, name: &str, named_in: &Path) {
        _ = self.find(name, named_in);
    }

    /// Finds a texture and asks for it to be decoded, or warns.
    pub fn find_image(&mut self, name: &str, named_in: &Path) -> Option<crate::load::images::ImageId> {
        match self.find(name, named_in) {
            Ok(file) => Some(self.images.request(Source::File(file))),
            Err(why) => {
                self.warn(Error::new(ErrorKind::Io, format!("the texture '{name}' {why}")).in_file(named_in));
                None
            }
        }
    }

    /// Decodes the images that were asked for, and warns of those that are damaged.
    pub fn decode_images(&mut self) -> Result<()> {
        for warning in self.images.decode()? {
            self.warn(warning);
        }
        Ok(())
    }

    /// Measures a finished model, and refuses one that has nothing to draw.
    pub fn check_positions(&mut self, assembly: &mut Assembly) -> Result<()> {
        let finite = assembly.measure()?;
        if !finite.any {
            return Err(Error::invalid(if finite.all {
                "the file has no geometry"
            } else {
                "no vertex has finite coordinates"
            }));
        }
        if !finite.all {
            self.warn(Error::invalid("some vertices are not finite numbers, so what uses them is not drawn"));
        }
        let name = self.model.file_stem().unwrap_or_default().to_string_lossy();
        for object in assembly.objects.iter_mut().filter(|object| object.is_empty()) {
            *object = name.to_string();
        }
        Ok(())
    }

    pub fn finish(mut self, mut assembly: Assembly) -> Result<Scene> {
        self.variant
            .check("variant", &assembly.origins.variants)
            .map_err(|error| error.in_file(&self.model))?;
        if let Some(choice) = &self.animation {
            choice
                .check("animation", &assembly.origins.animations)
                .map_err(|error| error.in_file(&self.model))?;
        }
        if let Some(path) = &self.loader.texture {
            self.apply_texture(&mut assembly, path)?;
        }
        self.images.check_textures()?;
        if let Some(first) = self.warnings.first().filter(|_| self.loader.strict) {
            return Err(first.clone());
        }
        let origins = &mut assembly.origins;
        origins.texture_count = self.images.decoded_count();
        origins.warnings = self.warnings.iter().map(Error::to_string).collect();
        if self.causes.len() > MOST_WARNINGS {
            let more = format!("there are {} more warnings", self.causes.len() - MOST_WARNINGS);
            origins.warnings.push(Error::invalid(more).in_file(&self.model).to_string());
        }
        origins.sources = self.take_sources();
        origins.notes = self.notes;
        assembly.into_scene(self.normals.isa).map_err(|error| error.in_file(&self.model))
    }

    pub fn take_sources(&mut self) -> Vec<PathBuf> {
        self.sources.sort();
        self.sources.dedup();
        std::mem::take(&mut self.sources)
    }

    fn apply_texture(&mut self, assembly: &mut Assembly, path: &Path) -> Result<()> {
        let image = self.images.request(Source::File(NamedFile::on_disk(path)));
        if let Some(error) = self.images.decode()?.into_iter().next() {
            return Err(error);
        }
        self.sources.push(path.to_owned());
        if assembly.drafts.iter().all(|draft| draft.uvs[0].values.is_empty()) {
            self.warn(Error::invalid("the model has no texture coordinates, so the texture is not used"));
            return Ok(());
        }
        for material in assembly.materials.iter_mut().filter(|material| material.base_map.is_none()) {
            material.base = Vec3::ONE.extend(material.base.w);
            self.images.give_color_map(material, image);
        }
        let parts = assembly.drafts.iter_mut().flat_map(|draft| &mut draft.parts[0]);
        for part in parts.filter(|part| part.colors == VertexColors::Replace) {
            part.colors = VertexColors::Unused;
        }
        Ok(())
    }
}
