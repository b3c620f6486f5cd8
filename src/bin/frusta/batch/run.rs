//! Carrying out a plan: loading each scene, and drawing and writing its files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use frusta::{
    Animation, AnimationFormat, Camera, CameraFile, Error, Frame, MapFormat, Motion, Result, Scene, Settings,
};
use rayon::prelude::*;

use super::jobs::Job;
use super::outputs::{Content, Output};
use super::plan::Plan;
use crate::arguments::Render;
use crate::backing::on_white;
use crate::emptiness::{EmptyFrames, is_background};
use crate::flags::MotionFlags;
use crate::footage::Footage;
use crate::models::{self, is_standard_stream};
use crate::outcome::Outcome;
use crate::renderers::Renderers;
use crate::series::Series;
use crate::terminal::{self, Progress};

pub(crate) fn run(arguments: &Render) -> Result<Outcome> {
    let renderers = Renderers::new(arguments.machine.start()?);
    let settings = arguments.flags.settings()?;
    let series = Series::new(&arguments.flags)?;
    series.idle_flags().iter().for_each(|(_, note)| terminal::note(note));
    let loader = arguments.flags.load.loader(&arguments.machine);
    let plan = Plan::new(arguments, &series, &settings, &loader)?;
    let flags = &arguments.flags.motion;
    rate_note(flags, plan.animation_format()).into_iter().for_each(terminal::note);
    let run = Run {
        settings,
        flags,
        series: &series,
        plan: &plan,
        renderers,
        done: AtomicU64::new(0),
        failed: AtomicBool::new(false),
    };
    if let [job] = &plan.jobs[..] {
        let motion = models::open_motion_with_progress(loader, &job.models, flags)?;
        let rendered = rayon::scope(|_| run.take(job, &motion)).and_then(|take| {
            terminal::with_progress(Progress::Pictures, &run.done, plan.drawing_count(&take.job), || {
                rayon::scope(|_| run.render(take))
            })
        });
        // Freeing a large scene takes longer than exiting does.
        std::mem::forget(motion);
        return rendered.map(|()| run.outcome());
    }

    let models_done = AtomicU64::new(0);
    let (progress, done, total) = match plan.is_open_ended {
        true => (Progress::Models, &models_done, plan.jobs.len() as u64),
        false => (Progress::Pictures, &run.done, plan.jobs.iter().map(|job| plan.drawing_count(job)).sum()),
    };
    // A bridge gives each thread one model at a time, which is what keeps memory flat.
    terminal::with_progress(progress, done, total, || {
        plan.jobs.iter().par_bridge().for_each(|job| {
            let opened = models::open(&loader, &job.models, flags);
            if let Err(error) = opened.and_then(|motion| run.render(run.take(job, &motion)?)) {
                run.report(&error.in_file(&job.models[0]));
            }
            models_done.fetch_add(1, Ordering::Relaxed);
        });
    });
    Ok(run.outcome())
}

fn rate_note(flags: &MotionFlags, format: Option<AnimationFormat>) -> Option<&'static str> {
    const FASTEST_GIF: f64 = 50.0;
    match (flags.fps?, format) {
        (_, None) if !flags.animate => Some("--fps has no effect without --animate or an animated file"),
        (fps, Some(AnimationFormat::Gif)) if fps > FASTEST_GIF => {
            Some("a GIF plays at most 50 frames a second, so this one is slowed: use .apng or .mp4")
        }
        _ => None,
    }
}

struct Run<'a> {
    settings: Settings,
    flags: &'a MotionFlags,
    series: &'a Series<'a>,
    plan: &'a Plan<'a>,
    renderers: Renderers,
    done: AtomicU64,
    /// Whether something went wrong, and was reported while the rest went on.
    failed: AtomicBool,
}

/// One job's model, while its frames are drawn.
struct Take<'a> {
    job: Job,
    footage: Footage<'a>,
    empty: EmptyFrames,
    /// The frames whose photographs were reported.
    reported: Mutex<BTreeSet<usize>>,
}

impl Run<'_> {
    fn report(&self, error: &Error) {
        terminal::error(error);
        self.failed.store(true, Ordering::Relaxed);
    }

    fn outcome(&self) -> Outcome {
        if self.failed.load(Ordering::Relaxed) { Outcome::Failed } else { Outcome::Success }
    }

    fn take<'a>(&'a self, job: &Job, motion: &'a Motion) -> Result<Take<'a>> {
        let footage = Footage::new(motion, self.flags, self.series, &job.models[0])?;
        let job = self.plan.settle(job, motion.rest(), footage.count())?;
        footage.notes().for_each(|note| terminal::note_about(&job.models[0], note));
        Ok(Take { job, footage, empty: EmptyFrames::default(), reported: Mutex::default() })
    }

    fn render(&self, take: Take) -> Result<()> {
        let job = &take.job;
        // An animation comes first, so that the lack of ffmpeg shows at once.
        for (output, path) in self.plan.wanted(job, None) {
            if let Content::Animation(format) = output.content {
                self.write_animation(&take, format, &path)?;
            }
        }
        let frames: Vec<usize> = self.plan.frames(job).collect();
        frames.into_iter().par_bridge().try_for_each(|frame| {
            let written = self.write_frame(&take, frame);
            self.done.fetch_add(1, Ordering::Relaxed);
            written
        })?;
        for (_, path) in self.plan.wanted(job, None).filter(|(output, _)| output.content == Content::Cameras)
        {
            let cameras = (0..job.frame_count).map(|frame| Ok(take.footage.frame(frame)?.1));
            let cameras: Vec<Camera> = cameras.collect::<Result<_>>()?;
            let names = (0..).map(|frame| self.plan.camera_name(frame));
            self.plan.write(&path, &CameraFile::encode(names.zip(&cameras)))?;
        }
        let note = take.empty.into_note(self.series, job.frame_count);
        note.inspect(|note| terminal::note_about(&job.models[0], note));
        Ok(())
    }

    fn write_animation(&self, take: &Take, format: AnimationFormat, path: &Path) -> Result<()> {
        let count = take.job.frame_count;
        // A GIF of a turntable has a pace of its own.
        let has_rate = format != AnimationFormat::Gif || self.flags.animate || self.flags.fps.is_some();
        let animation =
            if has_rate { Animation::new(count).fps(self.flags.fps()) } else { Animation::new(count) };
        // A GIF draws a few frames twice.
        let drawings = AtomicUsize::new(0);
        let picture = |frame: usize| {
            let (scene, camera) = take.footage.frame(frame)?;
            let settings = self.settings_for(take, frame, &camera, Content::Animation(format))?;
            let settings = settings.unwrap_or_else(|| self.settings.clone());
            let drawn = self.draw(take, frame, (&scene, &camera, &settings), vec![frusta::Output::Color])?;
            self.done.fetch_add((drawings.fetch_add(1, Ordering::Relaxed) < count).into(), Ordering::Relaxed);
            Ok(drawn.color.expect("colour was asked for"))
        };
        if is_standard_stream(path) {
            return terminal::output(&animation.encode(format, picture)?);
        }
        self.plan.make_folder_for(path)?;
        animation.save_as(path, format, picture)
    }

    /// With the picture that lies behind a frame. `None` if that is a photograph at fault, which is reported.
    fn settings_for(
        &self,
        take: &Take,
        frame: usize,
        camera: &Camera,
        content: Content,
    ) -> Result<Option<Settings>> {
        match self.series.settings_for(frame, camera, &self.settings) {
            Ok(mut settings) if content.lacks_alpha() => {
                settings.background_picture = settings.background_picture.map(on_white).transpose()?;
                Ok(Some(settings))
            }
            Err(error) if self.series.has_own_backgrounds() => {
                if take.reported.lock().unwrap_or_else(PoisonError::into_inner).insert(frame) {
                    self.report(&error);
                }
                Ok(None)
            }
            settings => settings.map(Some),
        }
    }

    fn draw(
        &self,
        take: &Take,
        frame: usize,
        (scene, camera, settings): (&Scene, &Camera, &Settings),
        mut outputs: Vec<frusta::Output>,
    ) -> Result<Frame> {
        // A picture can show what a map does not, such as a wireframe's edges, so it has the last word.
        let is_judged_by_mask = !self.plan.has_pictures();
        outputs.extend(is_judged_by_mask.then_some(frusta::Output::Mask));
        self.renderers.lend(|renderer| {
            let drawn = renderer.draw(scene, camera, settings, &outputs)?;
            let is_empty = match &drawn.color {
                Some(picture) => is_background(picture, renderer, scene, settings),
                None => is_judged_by_mask && !drawn.mask.contains(&1),
            };
            if is_empty {
                take.empty.add(frame, scene, camera);
            }
            Ok(drawn)
        })
    }

    /// Encodes all of a frame's files before it writes any.
    fn write_frame(&self, take: &Take, frame: usize) -> Result<()> {
        let mut wanted: Vec<(&Output, PathBuf)> = self.plan.wanted(&take.job, Some(frame)).collect();
        let (scene, camera) = take.footage.frame(frame)?;
        let picture =
            wanted.iter().map(|(output, _)| output.content).find(|content| content.shows_background());
        let settings =
            picture.map(|content| self.settings_for(take, frame, &camera, content)).transpose()?.flatten();
        wanted.retain(|(output, _)| settings.is_some() || !output.content.shows_background());
        if wanted.is_empty() {
            return Ok(());
        }
        let settings = settings.unwrap_or_else(|| self.settings.clone());
        let sources = wanted.iter().map(|(output, _)| output.content.source()).collect();
        let mut drawn = self.draw(take, frame, (&scene, &camera, &settings), sources)?;
        let mut files = Vec::new();
        for (output, path) in &wanted {
            let bytes = match (output.content, &drawn.color) {
                (Content::Picture(format), Some(picture)) => picture.encode(format),
                (Content::Map(format), _) => drawn.encode(format),
                (Content::ObjectIds, _) => encode_object_ids(&mut drawn, &scene),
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
