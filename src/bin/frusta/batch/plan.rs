//! Which files a run will write, settled and checked before any work starts.

use std::collections::HashMap;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use frusta::{Background, Loader, PictureFormat, Result, Scene, Settings, write_whole};
use rayon::prelude::*;

use super::jobs::{Job, jobs};
use super::outputs::{Content, Output};
use crate::arguments::Render;
use crate::errors::{io, usage};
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
        let jobs = jobs(paths, one_each)?;
        let mut plan = Self {
            jobs,
            outputs,
            series,
            frame_shard: None,
            skip_existing: batch.skip_existing,
            makes_folders,
            named: Inputs::default(),
        };

        plan.check_outputs(settings)?;
        plan.check_collisions()?;
        let others = [&batch.from_list, &arguments.flags.series.cameras, &arguments.flags.load.texture];
        let inputs = plan.jobs.iter().flat_map(|job| &job.models).chain(others.into_iter().flatten());
        refuse_overwriting(plan.jobs.iter().flat_map(|job| plan.paths(job)), inputs)?;

        let jobs = std::mem::take(&mut plan.jobs);
        let models: Vec<PathBuf> = jobs.iter().flat_map(|job| job.models.clone()).collect();
        let is_batch = jobs.len() > 1;
        let shard = batch.shard;
        plan.frame_shard = shard.filter(|_| jobs.len() == 1);
        let is_ours =
            |number: usize| plan.frame_shard.is_some() || shard.is_none_or(|shard| shard.holds(number));
        let has_work =
            |job: &Job| plan.frames(job).next().is_some() || plan.wanted(job, None).next().is_some();
        plan.jobs = jobs
            .into_iter()
            .enumerate()
            .filter(|(number, job)| is_ours(*number) && has_work(job))
            .map(|(_, job)| job)
            .collect();

        // A run may draw the photographs that a file names, so resuming it or another shard must pass.
        refuse_overwriting(plan.jobs.iter().flat_map(|job| plan.wanted_paths(job)), series.sources())?;
        let replaces_files = |job: &Job| plan.wanted_paths(job).any(|path| real_path(&path).is_some());
        if is_batch && plan.jobs.iter().any(replaces_files) {
            let sources: Vec<Vec<PathBuf>> =
                models.par_iter().map(|model| loader.sources_of(model)).collect();
            plan.named = Inputs::new(sources.iter().flatten());
        }
        Ok(plan)
    }

    /// Refuses a job whose outputs would replace a file that its scene or another job's model names.
    pub fn refuse_overwriting(&self, job: &Job, scene: &Scene) -> Result<()> {
        refuse_overwriting(self.paths(job), scene.sources())?;
        self.named.refuse_overwriting(self.paths(job))
    }

    fn check_outputs(&self, settings: &Settings) -> Result<()> {
        for Output { content, template } in &self.outputs {
            let path = &template.written;
            let refuse = |cause: &str| Err(usage(cause).in_file(path));
            if content.is_per_frame() && self.series.count() > 1 && !template.has_frame() {
                return refuse(
                    "there are several frames, so the name needs {frame} in it, unless they make a GIF",
                );
            } else if self.jobs.len() > 1 && !template.has_name() {
                return refuse("each model gets its own files, so this name needs {name} in it too");
            } else if *content == Content::Picture(PictureFormat::Jpeg)
                && settings.background == Background::Transparent
            {
                return refuse("JPEG cannot hold a transparent background: use .png or .webp");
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

    fn check_collisions(&self) -> Result<()> {
        let mut writers: HashMap<PathBuf, &Job> = HashMap::new();
        for job in &self.jobs {
            for path in self.paths(job) {
                if let Some(other) = writers.insert(std::path::absolute(&path).unwrap_or(path.clone()), job) {
                    let cause = match std::ptr::eq(job, other) {
                        true => "two outputs would both be written here".to_owned(),
                        false => format!(
                            "{} and {} would both be written here",
                            other.models[0].display(),
                            job.models[0].display()
                        ),
                    };
                    return Err(usage(cause).in_file(&path));
                }
            }
        }
        Ok(())
    }

    /// The files of one frame, or with `None` those of the whole job.
    fn files(&self, job: &Job, frame: Option<usize>) -> impl Iterator<Item = (&Output, PathBuf)> {
        let number = frame.unwrap_or(0);
        let of_kind =
            self.outputs.iter().filter(move |output| output.content.is_per_frame() == frame.is_some());
        of_kind
            .map(move |output| (output, output.template.fill(&job.name, number, &self.series.name(number))))
    }

    /// Every file of a job, in any shard.
    fn paths(&self, job: &Job) -> impl Iterator<Item = PathBuf> {
        let frames = (0..self.series.count()).map(Some).chain([None]);
        frames.flat_map(move |frame| self.files(job, frame)).map(|(_, path)| path)
    }

    /// Those of [`Self::files`] that this run is to write.
    pub fn wanted(&self, job: &Job, frame: Option<usize>) -> impl Iterator<Item = (&Output, PathBuf)> {
        let is_ours = self.frame_shard.is_none_or(|shard| shard.holds(frame.unwrap_or(0)));
        self.files(job, frame).filter(move |(_, path)| is_ours && !(self.skip_existing && path.is_file()))
    }

    fn wanted_paths(&self, job: &Job) -> impl Iterator<Item = PathBuf> {
        let frames = (0..self.series.count()).map(Some).chain([None]);
        frames.flat_map(move |frame| self.wanted(job, frame)).map(|(_, path)| path)
    }

    pub fn has_pictures(&self) -> bool {
        self.outputs
            .iter()
            .any(|output| matches!(output.content, Content::Picture(_) | Content::Animation(_)))
    }

    /// The frames that have a file to write.
    pub fn frames(&self, job: &Job) -> impl Iterator<Item = usize> {
        (0..self.series.count()).filter(move |&frame| self.wanted(job, Some(frame)).next().is_some())
    }

    pub fn write(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        if is_standard_stream(path) {
            return terminal::output(bytes);
        }
        if let Some(folder) = path.parent().filter(|_| self.makes_folders) {
            std::fs::create_dir_all(folder).map_err(|error| io(folder, error))?;
        }
        write_whole(path, bytes)
    }
}
