//! Which files a run will write, settled and checked before any work starts.

use std::collections::HashMap;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use frusta::{AnimationFormat, Background, Loader, PictureFormat, Result, Scene, Settings, write_whole};
use rayon::prelude::*;

use super::jobs::{Job, jobs};
use super::outputs::{Content, Output};
use crate::arguments::Render;
use crate::errors::{io, usage};
use crate::footage::length_depends_on_model;
use crate::models::{self, is_standard_stream};
use crate::overwriting::{Inputs, real_path, refuse_overwriting};
use crate::series::Series;
use crate::terminal;
use crate::values::Shard;

pub(super) struct Plan<'a> {
    /// This shard's, less those that are done.
    pub jobs: Vec<Job>,
    outputs: Vec<Output>,
    series: &'a Series<'a>,
    /// A job's frames are not known until it has loaded.
    pub is_open_ended: bool,
    /// The model that writes each file, for as long as more files may come.
    writers: Mutex<HashMap<PathBuf, Arc<Path>>>,
    /// Given where one model's frames are split, rather than the models.
    frame_shard: Option<Shard>,
    skip_existing: bool,
    /// Only names with placeholders get their folders made: a missing one is otherwise a typing slip.
    makes_folders: bool,
    /// What the models of a batch name, in any shard. Empty if no output could replace it.
    named: Inputs,
}

impl<'a> Plan<'a> {
    pub fn new(arguments: &Render, series: &'a Series, settings: &Settings, loader: &Loader) -> Result<Self> {
        let outputs = arguments.outputs.list()?;
        let batch = &arguments.batch;
        let one_each = outputs.iter().any(|output| output.template.has_name());
        let makes_folders = one_each || outputs.iter().any(|output| output.template.has_frame());
        let mut paths = arguments.models.clone();
        paths.extend(batch.from_list.as_deref().map(models::in_list).transpose()?.unwrap_or_default());
        let jobs = jobs(paths, one_each, series.count())?;
        let mut plan = Self {
            jobs,
            outputs,
            series,
            is_open_ended: length_depends_on_model(&arguments.flags.motion, series),
            writers: Mutex::default(),
            frame_shard: None,
            skip_existing: batch.skip_existing,
            makes_folders,
            named: Inputs::default(),
        };

        plan.check_outputs(settings)?;
        plan.jobs.iter().try_for_each(|job| plan.claim(job, plan.paths(job)))?;
        let has_unknown_files =
            plan.is_open_ended && plan.outputs.iter().any(|output| output.content.is_per_frame());
        if !has_unknown_files {
            plan.writers = Mutex::default();
        }
        let flags = &arguments.flags;
        let others =
            [&batch.from_list, &flags.series.cameras, &flags.load.texture].into_iter().flatten().cloned();
        let others: Vec<PathBuf> = others.chain(flags.picture.inputs().map(Path::to_owned)).collect();
        let inputs = plan.jobs.iter().flat_map(|job| &job.models).chain(&others);
        refuse_overwriting(plan.jobs.iter().flat_map(|job| plan.paths(job)), inputs)?;

        let jobs = std::mem::take(&mut plan.jobs);
        let models: Vec<PathBuf> = jobs.iter().flat_map(|job| job.models.clone()).collect();
        let is_batch = jobs.len() > 1;
        let shard = batch.shard;
        plan.frame_shard = shard.filter(|_| jobs.len() == 1);
        let is_ours =
            |number: usize| plan.frame_shard.is_some() || shard.is_none_or(|shard| shard.holds(number));
        let has_work = |job: &Job| {
            has_unknown_files || plan.frames(job).next().is_some() || plan.wanted(job, None).next().is_some()
        };
        plan.jobs = jobs
            .into_iter()
            .enumerate()
            .filter(|(number, job)| is_ours(*number) && has_work(job))
            .map(|(_, job)| job)
            .collect();

        // A run may draw the photographs that a file names, so resuming it or another shard must pass.
        refuse_overwriting(plan.jobs.iter().flat_map(|job| plan.wanted_paths(job)), series.sources())?;
        let replaces_files = |job: &Job| plan.wanted_paths(job).any(|path| real_path(&path).is_some());
        let mut named: Vec<PathBuf> = Vec::new();
        if is_batch && (has_unknown_files || plan.jobs.iter().any(replaces_files)) {
            named = models.par_iter().map(|model| loader.sources_of(model)).collect::<Vec<_>>().concat();
        }
        if has_unknown_files {
            named.extend(others.iter().chain(series.sources()).cloned());
        }
        plan.named = Inputs::new(named);
        Ok(plan)
    }

    /// The job once its scene has loaded. It is refused if its further frames' files collide with others, or
    /// if any would replace a file that its scene or another job's model names.
    pub fn settle(&self, job: &Job, scene: &Scene, frame_count: usize) -> Result<Job> {
        let settled = Job { frame_count, ..job.clone() };
        let further = (job.frame_count..frame_count).flat_map(|frame| self.files(job, Some(frame)));
        self.claim(job, further.map(|(_, path)| path))?;
        refuse_overwriting(self.paths(&settled), scene.sources())?;
        self.named.refuse_overwriting(self.paths(&settled))?;
        Ok(settled)
    }

    fn check_outputs(&self, settings: &Settings) -> Result<()> {
        for Output { content, template } in &self.outputs {
            let path = &template.written;
            let refuse = |cause: &str| Err(usage(cause).in_file(path));
            if content.is_per_frame()
                && (self.series.count() > 1 || self.is_open_ended)
                && !template.has_frame()
            {
                return refuse(
                    "there are several frames, so the name needs {frame} in it, unless they make a .gif, .apng, .mp4 or .webm",
                );
            } else if self.jobs.len() > 1 && !template.has_name() {
                return refuse("each model gets its own files, so this name needs {name} in it too");
            } else if *content == Content::Picture(PictureFormat::Jpeg)
                && settings.background == Background::Transparent
            {
                return refuse("JPEG cannot hold a transparent background: use .png or .webp");
            } else if *content == Content::Animation(AnimationFormat::Mp4)
                && settings.background == Background::Transparent
            {
                return refuse("MP4 cannot hold a transparent background: use .webm or .apng");
            } else if is_standard_stream(path)
                && std::io::stdout().is_terminal()
                && *content != Content::Cameras
            {
                return Err(usage("standard output is a terminal: redirect it, or name a file"));
            } else if path.is_dir() {
                return refuse("cannot be written: it is a folder");
            } else if !self.makes_folders && !path.parent().is_none_or(|folder| folder.join(".").is_dir()) {
                return refuse("cannot be written: its folder does not exist");
            }
        }
        Ok(())
    }

    /// Refuses any of these paths that another output has.
    fn claim(&self, job: &Job, paths: impl Iterator<Item = PathBuf>) -> Result<()> {
        let mut writers = self.writers.lock().unwrap_or_else(PoisonError::into_inner);
        let model: Arc<Path> = job.models.first().map_or(Path::new(""), PathBuf::as_path).into();
        for path in paths {
            if let Some(other) = writers.insert(identity(&path), model.clone()) {
                let cause = match Arc::ptr_eq(&model, &other) {
                    true => "two outputs would both be written here".to_owned(),
                    false => {
                        format!("{} and {} would both be written here", other.display(), model.display())
                    }
                };
                return Err(usage(cause).in_file(&path));
            }
        }
        Ok(())
    }

    /// What `{camera}` stands for.
    pub fn camera_name(&self, frame: usize) -> String {
        if self.is_open_ended { format!("{frame:04}") } else { self.series.name(frame) }
    }

    /// The files of one frame, or with `None` those of the whole job.
    fn files(&self, job: &Job, frame: Option<usize>) -> impl Iterator<Item = (&Output, PathBuf)> {
        let number = frame.unwrap_or(0);
        let of_kind =
            self.outputs.iter().filter(move |output| output.content.is_per_frame() == frame.is_some());
        of_kind
            .map(move |output| (output, output.template.fill(&job.name, number, &self.camera_name(number))))
    }

    /// Every file of a job, in any shard.
    fn paths(&self, job: &Job) -> impl Iterator<Item = PathBuf> {
        let frames = (0..job.frame_count).map(Some).chain([None]);
        frames.flat_map(move |frame| self.files(job, frame)).map(|(_, path)| path)
    }

    /// Those of [`Self::files`] that this run is to write.
    pub fn wanted(&self, job: &Job, frame: Option<usize>) -> impl Iterator<Item = (&Output, PathBuf)> {
        let is_ours = self.frame_shard.is_none_or(|shard| shard.holds(frame.unwrap_or(0)));
        self.files(job, frame).filter(move |(_, path)| is_ours && !(self.skip_existing && path.is_file()))
    }

    fn wanted_paths(&self, job: &Job) -> impl Iterator<Item = PathBuf> {
        let frames = (0..job.frame_count).map(Some).chain([None]);
        frames.flat_map(move |frame| self.wanted(job, frame)).map(|(_, path)| path)
    }

    /// Of the output that holds all the frames, if there is one.
    pub fn animation_format(&self) -> Option<AnimationFormat> {
        self.outputs.iter().find_map(|output| match output.content {
            Content::Animation(format) => Some(format),
            _ => None,
        })
    }

    pub fn has_pictures(&self) -> bool {
        self.outputs
            .iter()
            .any(|output| matches!(output.content, Content::Picture(_) | Content::Animation(_)))
    }

    /// The frames that have a file to write.
    pub fn frames(&self, job: &Job) -> impl Iterator<Item = usize> {
        (0..job.frame_count).filter(move |&frame| self.wanted(job, Some(frame)).next().is_some())
    }

    /// How many times a frame will be drawn.
    pub fn drawing_count(&self, job: &Job) -> u64 {
        let animations =
            self.wanted(job, None).filter(|(output, _)| matches!(output.content, Content::Animation(_)));
        (self.frames(job).count() + animations.count() * job.frame_count) as u64
    }

    pub fn write(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        if is_standard_stream(path) {
            return terminal::output(bytes);
        }
        self.make_folder_for(path)?;
        write_whole(path, bytes)
    }

    pub fn make_folder_for(&self, path: &Path) -> Result<()> {
        let Some(folder) = path.parent().filter(|_| self.makes_folders) else { return Ok(()) };
        std::fs::create_dir_all(folder).map_err(|error| io(folder, error))
    }
}

/// The same for two paths that would be one file. Windows and macOS ignore letter case.
fn identity(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or(path.to_owned());
    match cfg!(any(windows, target_os = "macos")) {
        true => absolute.to_string_lossy().to_lowercase().into(),
        false => absolute,
    }
}
