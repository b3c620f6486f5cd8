//! The viewer's loop.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use frusta::{Background, Camera, Loader, Motion, Renderer, Result, Samples, Scene, Settings};

use super::canvas::Canvas;
use super::choices;
use super::command_line::command_line;
use super::control::{Control, Request};
use super::overlay::Status;
use super::pace::{Pace, Quality};
use super::playback::Playback;
use super::rig::Rig;
use super::screenshot;
use super::shot::Shot;
use super::source::{Chosen, News, Source};
use super::window::Window;
use crate::errors::usage;
use crate::flags::{LoadFlags, MotionFlags, RenderFlags};
use crate::terminal::{self, printable};

/// The view is at rest this long after it last moved.
const REST: Duration = Duration::from_millis(150);
const NOTICE: Duration = Duration::from_secs(4);
const PROGRESS_REFRESH: Duration = Duration::from_millis(50);

/// What the viewer starts with.
pub(crate) struct Start<'a> {
    /// The scenes that the arrow keys step through, each of one or more files.
    pub playlist: Vec<Vec<PathBuf>>,
    pub loader: Loader,
    pub settings: Settings,
    pub flags: &'a RenderFlags,
}

struct Viewer<'a> {
    flags: &'a RenderFlags,
    renderer: Renderer,
    source: Source,
    control: Control,
    pace: Pace,
    motion: Option<Motion>,
    /// That motion at the time that is shown.
    scene: Option<Scene>,
    posed_at: Option<f64>,
    /// Why the file cannot be shown as it now is.
    error: Option<String>,
    notice: Option<(String, Instant)>,
    /// The last frame without the overlay, and how it was drawn.
    frame: Canvas,
    drawn: Option<(Quality, Duration)>,
    rgba: Vec<u8>,
}

pub(crate) fn run(start: Start, renderer: Renderer) -> Result<()> {
    let size = start.flags.camera.size();
    let mut window = Window::open(size)?;
    let chosen = Chosen { variant: start.flags.load.variant.clone(), motion: start.flags.motion.clone() };
    let mut viewer = Viewer {
        flags: start.flags,
        renderer,
        source: Source::new(start.playlist, start.loader, chosen)?,
        control: Control::new(start.settings, size),
        pace: Pace::default(),
        motion: None,
        scene: None,
        posed_at: None,
        error: None,
        notice: None,
        frame: Canvas::default(),
        drawn: None,
        rgba: Vec::new(),
    };
    viewer.control.playback = Playback::of_flags(&start.flags.motion);
    let opened = Instant::now();
    let mut moved: Option<Instant> = None;
    let mut shown = opened;
    let mut screen = Canvas::default();
    while window.is_open() {
        let before = viewer.control.picture_state();
        let mut stale = false;
        for event in window.events(opened.elapsed()) {
            let request = viewer.control.handle(event);
            viewer.follow_clock();
            match request {
                Some(Request::Quit) => return Ok(()),
                Some(request) => {
                    viewer.serve(request);
                    stale = true;
                }
                None => {}
            }
        }
        if before != viewer.control.picture_state() {
            moved = Some(Instant::now());
            viewer.drawn = None;
        }
        stale |=
            viewer.follow_files()? || viewer.notice.take_if(|(_, since)| since.elapsed() > NOTICE).is_some();
        stale |= viewer.source.progress().is_some() && shown.elapsed() > PROGRESS_REFRESH;

        let moving = moved.is_some_and(|moved| moved.elapsed() < REST);
        if viewer.drawn.is_none_or(|(quality, _)| !moving && quality != Quality::FULL) {
            viewer.draw(moving);
            stale = true;
        }
        if stale {
            viewer.compose(&mut screen);
            shown = Instant::now();
        }
        window.present(&screen, stale, &viewer.source.title())?;
    }
    Ok(())
}

impl Viewer<'_> {
    fn serve(&mut self, request: Request) {
        match request {
            Request::Step(steps) if self.source.has_others() => {
                self.source.step(steps);
                self.control.playback = Playback::of_flags(&self.flags.motion);
            }
            Request::Animate if self.scene.is_none() => {
                self.control.playback = Playback::of_flags(&self.flags.motion)
            }
            Request::Reload => self.source.reload(),
            Request::Step(_) | Request::Redraw | Request::Quit => {}
            _ => {
                let done = self.serve_with_scene(request).unwrap_or_else(|error| Some(error.to_string()));
                self.notice = done.map(|notice| (notice, Instant::now())).or(self.notice.take());
            }
        }
    }

    /// Returns what to tell the user.
    fn serve_with_scene(&mut self, request: Request) -> Result<Option<String>> {
        let (Some(scene), Some(rig)) = (&self.scene, &mut self.control.rig) else { return Ok(None) };
        let size = self.control.size;
        let settings = &self.control.settings;
        match request {
            Request::FrameAll => rig.frame_all(scene, size)?,
            Request::Pivot(pixel) | Request::Zoom(pixel, _) => {
                let hit = rig.shot().pick(&mut self.renderer, scene, settings, size, pixel)?;
                match request {
                    Request::Zoom(_, factor) => rig.zoom_toward(pixel, size, hit, factor),
                    _ => hit.into_iter().for_each(|point| rig.pivot_on(point)),
                }
            }
            Request::Screenshot => {
                let picture = self.renderer.render(scene, &rig.shot().camera(scene, size)?, settings)?;
                let path = screenshot::save(&picture, &self.source.models()[0])?;
                let saved = printable(&format!("saved {}", path.display()));
                print(&saved);
                return Ok(Some(saved));
            }
            Request::NextVariant if scene.variants().is_empty() => {
                return Ok(Some("the model has no variants".to_owned()));
            }
            Request::NextVariant => {
                let variant = &mut self.source.chosen.variant;
                *variant = choices::next(scene.variants(), variant.as_deref());
                self.source.reload();
                let name = self.source.chosen.variant.as_deref().unwrap_or("none");
                return Ok(Some(printable(&format!("variant: {name}"))));
            }
            Request::Animate | Request::NextAnimation if scene.animations().is_empty() => {
                self.control.playback.rest();
                return Ok(Some("the model has no animation".to_owned()));
            }
            Request::Animate if !self.source.chosen.motion.need_keys() => {
                self.source.chosen.motion.animate = true;
                self.source.reload();
            }
            Request::NextAnimation => {
                let playback = &mut self.control.playback;
                let now = self.source.chosen.motion.animation.as_deref().or(playback.time.map(|_| "0"));
                let animation = choices::next(scene.animations(), now);
                if animation.is_some() {
                    playback.rewind()
                } else {
                    playback.rest()
                }
                let notice = printable(&format!("animation: {}", animation.as_deref().unwrap_or("none")));
                self.source.chosen.motion = MotionFlags { animation, ..MotionFlags::default() };
                self.source.reload();
                return Ok(Some(notice));
            }
            Request::PrintCommand => {
                let time = self.control.playback.time.filter(|_| !scene.animations().is_empty());
                let motion = MotionFlags { time, ..self.source.chosen.motion.clone() };
                let load =
                    LoadFlags { variant: self.source.chosen.variant.clone(), ..self.flags.load.clone() };
                let flags = &RenderFlags { load, motion, ..self.flags.clone() };
                print(&command_line(self.source.models(), flags, &rig.shot(), size, settings));
                return Ok(Some("the command line is printed in the terminal".to_owned()));
            }
            _ => {}
        }
        Ok(None)
    }

    /// Brings the scene to the clock's time.
    fn follow_clock(&mut self) {
        let time = self.control.playback.time;
        let Some(motion) = self.motion.as_ref().filter(|_| time != self.posed_at) else { return };
        self.posed_at = time;
        match pose(motion, time) {
            Ok(scene) => self.scene = Some(scene),
            Err(error) => self.error = Some(error.to_string()),
        }
    }

    /// Takes in what has loaded, and says whether there was anything.
    fn follow_files(&mut self) -> Result<bool> {
        match self.source.poll(self.scene.as_ref()) {
            None => return Ok(false),
            Some(News::Loaded { motion, is_reload }) => {
                self.report(motion.rest(), is_reload);
                self.control.playback.duration = motion.duration();
                self.posed_at = self.control.playback.time;
                let scene = pose(&motion, self.posed_at)?;
                match self.control.rig.as_mut().filter(|_| is_reload) {
                    Some(rig) => rig.bounds = motion.bulk(),
                    None => {
                        self.control.rig = Some(Rig::new(
                            Shot::of_flags(&self.flags.camera, &scene, self.control.size)?,
                            motion.bulk(),
                        ))
                    }
                }
                self.scene = Some(scene);
                self.motion = Some(motion);
                self.error = None;
                self.pace = Pace::default();
            }
            Some(News::Failed { error, .. }) if self.scene.is_none() && !self.source.has_others() => {
                return Err(error);
            }
            Some(News::Failed { error, is_reload }) => {
                terminal::warning(&error);
                self.error = Some(error.to_string());
                if !is_reload {
                    self.motion = None;
                    self.scene = None;
                    self.control.rig = None;
                }
            }
        }
        self.drawn = None;
        Ok(true)
    }

    /// Prints the warnings and notes of a scene that has loaded, but not those that it had before a reload.
    fn report(&self, scene: &Scene, is_reload: bool) {
        let earlier = self.scene.as_ref().filter(|_| is_reload);
        let known = earlier.map_or(&[][..], Scene::warnings);
        scene.warnings().iter().filter(|warning| !known.contains(warning)).for_each(terminal::warning);
        let known = earlier.map_or(&[][..], Scene::notes);
        scene.notes().iter().filter(|note| !known.contains(note)).for_each(terminal::note);
        if let Some(note) = self.flags.camera.framing_note(scene).filter(|_| !is_reload) {
            terminal::note_about(&self.source.models()[0], note);
        }
    }

    fn draw(&mut self, moving: bool) {
        let start = Instant::now();
        let quality = if moving { self.pace.quality() } else { Quality::FULL };
        let small = self.control.size.map(|side| side.div_ceil(quality.divisor));
        let mut settings = self.control.settings.clone();
        settings.samples = if quality.one_sample { Samples::One } else { settings.samples };
        settings.point_size /= quality.divisor as f32;
        self.rgba.resize(4 * small[0] as usize * small[1] as usize, 0);
        let drawn = match (&self.scene, &self.control.rig) {
            (Some(scene), Some(rig)) => coarse_camera(rig.shot(), scene, self.control.size, small)
                .and_then(|camera| self.renderer.render_into(scene, &camera, &settings, &mut self.rgba)),
            _ => Err(usage("there is no model")),
        };
        match drawn {
            Ok(()) => self.frame.show(
                self.control.size,
                &self.rgba,
                quality.divisor,
                settings.background == Background::Transparent,
            ),
            Err(_) => self.frame.clear(self.control.size),
        }
        if moving {
            self.pace.record(start.elapsed());
        }
        self.drawn = Some((quality, start.elapsed()));
    }

    fn compose(&self, screen: &mut Canvas) {
        screen.copy_from(&self.frame);
        let status = Status {
            title: self.source.title(),
            scene: self.scene.as_ref(),
            control: &self.control,
            frame_time: self.drawn.map_or(Duration::ZERO, |(_, time)| time),
            progress: self.source.progress(),
            error: self.error.as_deref(),
            notice: self.notice.as_ref().map(|(notice, _)| notice.as_str()),
        };
        status.draw(screen);
    }
}

fn pose(motion: &Motion, time: Option<f64>) -> Result<Scene> {
    time.map_or_else(|| Ok(motion.rest().clone()), |time| motion.at(time))
}

/// Sees just what the shot does at its full size, with fewer pixels.
fn coarse_camera(shot: Shot, scene: &Scene, full: [u32; 2], small: [u32; 2]) -> Result<Camera> {
    let camera = shot.camera(scene, full)?;
    if small == full { Ok(camera) } else { shot.through(camera.frustum()).camera(scene, small) }
}

fn print(line: &str) {
    terminal::output_line(line).unwrap_or_else(|error| terminal::error(&error));
}
