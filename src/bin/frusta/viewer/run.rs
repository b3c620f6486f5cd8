//! The viewer's loop.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use frusta::{Background, Camera, Loader, Renderer, Result, Samples, Scene, Settings};

use super::canvas::Canvas;
use super::choices;
use super::command_line::command_line;
use super::control::{Control, Request};
use super::overlay::Status;
use super::pace::{Pace, Quality};
use super::rig::Rig;
use super::screenshot;
use super::shot::Shot;
use super::source::{News, Source};
use super::window::Window;
use crate::errors::usage;
use crate::flags::{LoadFlags, RenderFlags};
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
    scene: Option<Scene>,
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
    let mut viewer = Viewer {
        flags: start.flags,
        renderer,
        source: Source::new(start.playlist, start.loader, start.flags.load.variant.clone())?,
        control: Control::new(start.settings, size),
        pace: Pace::default(),
        scene: None,
        error: None,
        notice: None,
        frame: Canvas::default(),
        drawn: None,
        rgba: Vec::new(),
    };
    let opened = Instant::now();
    let mut moved: Option<Instant> = None;
    let mut shown = opened;
    let mut screen = Canvas::default();
    while window.is_open() {
        let before = viewer.control.picture_state();
        let mut stale = false;
        for event in window.events(opened.elapsed()) {
            match viewer.control.handle(event) {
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
            Request::Step(steps) => self.source.step(steps),
            Request::Reload => self.source.reload(),
            Request::Redraw | Request::Quit => {}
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
                self.source.variant = choices::next(scene.variants(), self.source.variant.as_deref());
                self.source.reload();
                let name = self.source.variant.as_deref().unwrap_or("none");
                return Ok(Some(printable(&format!("variant: {name}"))));
            }
            Request::PrintCommand => {
                let load = LoadFlags { variant: self.source.variant.clone(), ..self.flags.load.clone() };
                print(&command_line(self.source.models(), &load, &rig.shot(), size, settings));
                return Ok(Some("the command line is printed in the terminal".to_owned()));
            }
            _ => {}
        }
        Ok(None)
    }

    /// Takes in what has loaded, and says whether there was anything.
    fn follow_files(&mut self) -> Result<bool> {
        match self.source.poll(self.scene.as_ref()) {
            None => return Ok(false),
            Some(News::Loaded { scene, is_reload }) => {
                self.report(&scene, is_reload);
                match self.control.rig.as_mut().filter(|_| is_reload) {
                    Some(rig) => rig.bounds = scene.bulk(),
                    None => {
                        self.control.rig = Some(Rig::new(
                            Shot::of_flags(&self.flags.camera, &scene, self.control.size)?,
                            scene.bulk(),
                        ))
                    }
                }
                self.scene = Some(*scene);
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

/// Sees just what the shot does at its full size, with fewer pixels.
fn coarse_camera(shot: Shot, scene: &Scene, full: [u32; 2], small: [u32; 2]) -> Result<Camera> {
    let camera = shot.camera(scene, full)?;
    if small == full { Ok(camera) } else { shot.through(camera.frustum()).camera(scene, small) }
}

fn print(line: &str) {
    terminal::output_line(line).unwrap_or_else(|error| terminal::error(&error));
}
