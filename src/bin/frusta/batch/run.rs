//! Rendering to files: one picture, or every camera of every model.

mod outputs;
mod plan;
mod template;

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rayon::prelude::*;

pub(super) use plan::refuse_overwriting;

use super::arguments::Render;
use super::cameras::{self, Series};
use super::terminal::{self, Progress};
use super::{Outcome, models};
use crate::camera::Camera;
use crate::error::Result;
use crate::output::animation::Palette;
use crate::render::{Pool, Renderer};
use crate::scene::Scene;
use crate::settings::Settings;
use outputs::{Content, Output};
use plan::{Job, Plan};

/// How many frames an animation's palette is learnt from.
const PALETTE_FRAMES: usize = 4;

pub(super) fn run(arguments: &Render) -> Result<Outcome> {
    arguments.machine.start()?;
    let (settings, series) = (arguments.flags.picture.settings()?, Series::new(&arguments.flags)?);
    let plan = Plan::new(arguments, &series, &settings)?;
    let run = Run {
        arguments,
        settings,
        series: &series,
        plan: &plan,
        renderers: Pool::default(),
        done: AtomicU64::new(0),
    };
    let total = plan.jobs.iter().map(|job| plan.frames(job).count() as u64).sum();
    if let [job] = &plan.jobs[..] {
        let scene = models::open_with_progress(arguments.flags.load.loader(), &job.models)?;
        let rendered = terminal::with_progress(Progress::Pictures, &run.done, total, || {
            rayon::scope(|_| run.render(job, &scene))
        });
        // Freeing a large scene takes longer than exiting does.
        std::mem::forget(scene);
        return rendered.map(|()| Outcome::Success);
    }

    // A bridge gives each thread one model at a time, which is what keeps memory flat.
    let (loader, failed) = (arguments.flags.load.loader(), AtomicBool::new(false));
    terminal::with_progress(Progress::Pictures, &run.done, total, || {
        plan.jobs.iter().par_bridge().for_each(|job| {
            if let Err(error) = models::open(&loader, &job.models).and_then(|scene| run.render(job, &scene)) {
                terminal::error(&error.in_file(&job.models[0]));
                failed.store(true, Ordering::Relaxed);
            }
        });
    });
    Ok(if failed.into_inner() { Outcome::Failed } else { Outcome::Success })
}

struct Run<'a> {
    arguments: &'a Render,
    settings: Settings,
    series: &'a Series<'a>,
    plan: &'a Plan<'a>,
    renderers: Pool<Renderer>,
    done: AtomicU64,
}

impl Run<'_> {
    fn render(&self, job: &Job, scene: &Scene) -> Result<()> {
        refuse_overwriting(self.plan.paths(job), &scene.sources)?;
        scene.prepare();
        let cameras = self.series.cameras(scene)?;
        let frames: Vec<usize> = self.plan.frames(job).collect();
        frames.into_iter().par_bridge().try_for_each(|frame| {
            let written = self.write_frame(job, scene, frame, &cameras[frame]);
            self.done.fetch_add(1, Ordering::Relaxed);
            written
        })?;
        for (output, path) in self.plan.wanted(job, None) {
            let bytes = match output.content {
                Content::Cameras => cameras::to_json(&cameras, |frame| self.series.name(frame)),
                _ => self.animate(scene, &cameras)?,
            };
            self.plan.write(&path, &bytes)?;
        }
        Ok(())
    }

    fn with_renderer<T>(&self, work: impl FnOnce(&mut Renderer) -> T) -> T {
        self.renderers.lend(|| Renderer::with_simd(self.arguments.machine.simd).unwrap_or_default(), work)
    }

    /// Encodes all of a frame's files before it writes any.
    fn write_frame(&self, job: &Job, scene: &Scene, frame: usize, camera: &Camera) -> Result<()> {
        let wanted: Vec<(&Output, PathBuf)> = self.plan.wanted(job, Some(frame)).collect();
        let needs_maps = wanted.iter().any(|(output, _)| !matches!(output.content, Content::Picture(_)));
        let maps = needs_maps
            .then(|| self.with_renderer(|renderer| renderer.maps(scene, camera, &self.settings)))
            .transpose()?;
        let encode = |(output, path): &(&Output, PathBuf)| {
            let bytes = match (output.content, &maps) {
                (Content::Picture(format), _) => format
                    .encode(&self.with_renderer(|renderer| renderer.render(scene, camera, &self.settings))?),
                (Content::Map(map), Some(maps)) => map.encode(maps, scene),
                _ => Ok(Vec::new()),
            };
            bytes.map_err(|error| error.in_file(path))
        };
        let files = wanted.iter().map(encode).collect::<Result<Vec<Vec<u8>>>>()?;
        wanted.iter().zip(files).try_for_each(|((_, path), bytes)| self.plan.write(path, &bytes))
    }

    fn animate(&self, scene: &Scene, cameras: &[Camera]) -> Result<Vec<u8>> {
        let render =
            |camera: &Camera| self.with_renderer(|renderer| renderer.render(scene, camera, &self.settings));
        let samples = cameras.iter().step_by(cameras.len().div_ceil(PALETTE_FRAMES)).map(render);
        let palette = Palette::new(&samples.collect::<Result<Vec<_>>>()?);
        let mut frames = Vec::new();
        for some in cameras.chunks(2 * rayon::current_num_threads()) {
            frames.extend(
                some.par_iter()
                    .map(|camera| Ok(palette.frame(&render(camera)?)))
                    .collect::<Result<Vec<_>>>()?,
            );
        }
        palette.encode(frames)
    }
}
