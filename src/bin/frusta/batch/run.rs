//! Carrying out a plan: loading each scene, and drawing and writing its files.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use frusta::{Animation, Camera, CameraFile, Frame, MapFormat, Picture, Result, Scene, Settings};
use rayon::prelude::*;

use super::jobs::Job;
use super::outputs::{Content, Output};
use super::plan::Plan;
use crate::arguments::Render;
use crate::emptiness::{EmptyFrames, is_background};
use crate::models;
use crate::outcome::Outcome;
use crate::renderers::Renderers;
use crate::series::Series;
use crate::terminal::{self, Progress};

pub(crate) fn run(arguments: &Render) -> Result<Outcome> {
    let renderers = Renderers::new(arguments.machine.start()?);
    let settings = arguments.flags.picture.settings()?;
    let series = Series::new(&arguments.flags)?;
    series.idle_flags().iter().for_each(|(_, note)| terminal::note(note));
    let loader = arguments.flags.load.loader(&arguments.machine);
    let plan = Plan::new(arguments, &series, &settings, &loader)?;
    let run = Run { settings, series: &series, plan: &plan, renderers, done: AtomicU64::new(0) };
    let total = plan.jobs.iter().map(|job| plan.frames(job).count() as u64).sum();
    if let [job] = &plan.jobs[..] {
        let scene = models::open_with_progress(loader, &job.models)?;
        let rendered = terminal::with_progress(Progress::Pictures, &run.done, total, || {
            rayon::scope(|_| run.render(job, &scene))
        });
        // Freeing a large scene takes longer than exiting does.
        std::mem::forget(scene);
        return rendered.map(|()| Outcome::Success);
    }

    // A bridge gives each thread one model at a time, which is what keeps memory flat.
    let failed = AtomicBool::new(false);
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
    settings: Settings,
    series: &'a Series<'a>,
    plan: &'a Plan<'a>,
    renderers: Renderers,
    done: AtomicU64,
}

/// One job's scene, while its frames are drawn.
struct Take<'a> {
    job: &'a Job,
    scene: &'a Scene,
    cameras: Vec<Camera>,
    empty: EmptyFrames,
}

impl Run<'_> {
    fn render(&self, job: &Job, scene: &Scene) -> Result<()> {
        self.plan.refuse_overwriting(job, scene)?;
        scene.prepare();
        let cameras = self.series.cameras(scene).map_err(|error| self.series.blame(error, &job.models[0]))?;
        let take = Take { job, scene, cameras, empty: EmptyFrames::default() };
        self.series.notes(scene).for_each(|note| terminal::note_about(&job.models[0], note));

        let frames: Vec<usize> = self.plan.frames(job).collect();
        frames.into_iter().par_bridge().try_for_each(|frame| {
            let written = self.write_frame(&take, frame);
            self.done.fetch_add(1, Ordering::Relaxed);
            written
        })?;
        for (output, path) in self.plan.wanted(job, None) {
            let bytes = match output.content {
                Content::Animation(format) => {
                    Animation::new(take.cameras.len()).encode(format, |frame| self.picture(&take, frame))?
                }
                _ => CameraFile::encode((0..).map(|frame| self.series.name(frame)).zip(&take.cameras)),
            };
            self.plan.write(&path, &bytes)?;
        }
        take.empty.into_note(self.series).inspect(|note| terminal::note_about(&job.models[0], note));
        Ok(())
    }

    fn picture(&self, take: &Take, frame: usize) -> Result<Picture> {
        let drawn = self.draw(take, frame, vec![frusta::Output::Color])?;
        Ok(drawn.color.expect("colour was asked for"))
    }

    fn draw(&self, take: &Take, frame: usize, mut outputs: Vec<frusta::Output>) -> Result<Frame> {
        let Take { scene, cameras, empty, .. } = take;
        let camera = &cameras[frame];
        // A picture can show what a map does not, such as a wireframe's edges, so it has the last word.
        let is_judged_by_mask = !self.plan.has_pictures();
        outputs.extend(is_judged_by_mask.then_some(frusta::Output::Mask));
        self.renderers.lend(|renderer| {
            let drawn = renderer.draw(scene, camera, &self.settings, &outputs)?;
            let is_empty = match &drawn.color {
                Some(picture) => is_background(picture, renderer, scene, &self.settings),
                None => is_judged_by_mask && !drawn.mask.contains(&1),
            };
            if is_empty {
                empty.add(frame, scene, camera);
            }
            Ok(drawn)
        })
    }

    /// Encodes all of a frame's files before it writes any.
    fn write_frame(&self, take: &Take, frame: usize) -> Result<()> {
        let wanted: Vec<(&Output, PathBuf)> = self.plan.wanted(take.job, Some(frame)).collect();
        let mut drawn =
            self.draw(take, frame, wanted.iter().map(|(output, _)| output.content.source()).collect())?;
        let mut files = Vec::new();
        for (output, path) in &wanted {
            let bytes = match (output.content, &drawn.color) {
                (Content::Picture(format), Some(picture)) => picture.encode(format),
                (Content::Map(format), _) => drawn.encode(format),
                (Content::ObjectIds, _) => encode_object_ids(&mut drawn, take.scene),
                _ => continue,
            };
            files.push((path, bytes.map_err(|error| error.in_file(path))?));
        }
        files.into_iter().try_for_each(|(path, bytes)| self.plan.write(path, &bytes))
    }
}

/// Leaves the frame as it was.
fn encode_object_ids(frame: &mut Frame, scene: &Scene) -> Result<Vec<u8>> {
    let objects = scene.objects_of(&frame.ids);
    let ids = std::mem::replace(&mut frame.ids, objects);
    let bytes = frame.encode(MapFormat::IdsNpy);
    frame.ids = ids;
    bytes
}
