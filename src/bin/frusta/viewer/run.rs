//! The interactive viewer. `control` decides what input means, with no window in sight; this file
//! runs the loop that connects it to the window, the files and the renderer.

mod control;
mod keys;
mod overlay;
mod pace;
mod rig;
mod source;
mod window;

use std::path::PathBuf;
use std::time::{Duration, Instant};

pub(crate) use rig::{Lens, Shot};

use crate::error::{Error, ErrorKind, Result};
use crate::load::Loader;
use crate::output::write_new;
use crate::render::Renderer;
use crate::scene::Scene;
use crate::settings::{Background, Samples, Settings};
use control::{Control, Request};
use overlay::{Canvas, Status};
use pace::{Pace, Quality};
use rig::Rig;
use source::{News, Source};
use window::Window;

/// The view is at rest this long after it last moved.
const REST: Duration = Duration::from_millis(150);
const NOTICE: Duration = Duration::from_secs(4);
const PROGRESS_REFRESH: Duration = Duration::from_millis(50);

/// What the viewer starts with.
pub(crate) struct Start<'a> {
    /// The scenes that the arrow keys step through, each of one or more files.
    pub playlist: Vec<Vec<PathBuf>>,
    pub loader: Loader,
    pub size: [u32; 2],
    pub settings: Settings,
    pub host: &'a dyn Host,
}

/// What the viewer needs from the program around it.
pub(crate) trait Host {
    /// The first view of a scene, in a picture of this size.
    fn first_shot(&self, scene: &Scene, size: [u32; 2]) -> Result<Shot>;
    /// Prints the command line that renders this view.
    fn print_command(&self, models: &[PathBuf], shot: &Shot, size: [u32; 2], settings: &Settings);
    fn print(&self, line: &str);
    fn warn(&self, warning: &str);
}

struct Viewer<'a> {
    host: &'a dyn Host,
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
    let mut window = Window::open(start.size)?;
    let mut viewer = Viewer {
        host: start.host,
        renderer,
        source: Source::new(start.playlist, start.loader)?,
        control: Control::new(start.settings, start.size),
        pace: Pace::default(),
        scene: None,
        error: None,
        notice: None,
        frame: Canvas::default(),
        drawn: None,
        rgba: Vec::new(),
    };
    let (opened, mut moved, mut shown, mut screen) =
        (Instant::now(), None::<Instant>, Instant::now(), Canvas::default());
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
            (moved, viewer.drawn) = (Some(Instant::now()), None);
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
        let (size, settings) = (self.control.size, &self.control.settings);
        match request {
            Request::FrameAll => rig.frame_all(scene, size)?,
            Request::Pivot(pixel) | Request::Zoom(pixel, _) => {
                let hit = self.renderer.pick(scene, &rig.shot().camera(scene, size)?, settings, pixel)?;
                match request {
                    Request::Zoom(_, factor) => rig.zoom_toward(pixel, size, hit, factor),
                    _ => hit.into_iter().for_each(|point| rig.pivot_on(point)),
                }
            }
            Request::Screenshot => {
                let png =
                    self.renderer.render(scene, &rig.shot().camera(scene, size)?, settings)?.to_png()?;
                let stem = self.source.models()[0].file_stem().unwrap_or_default().to_string_lossy();
                let path = write_new((1..).map(|number| format!("{stem}-{number:03}.png").into()), &png)?;
                let saved = crate::error::printable(&format!("saved {}", path.display()));
                self.host.print(&saved);
                return Ok(Some(saved));
            }
            Request::PrintCommand => {
                self.host.print_command(self.source.models(), &rig.shot(), size, settings);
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
                let known = self.scene.as_ref().filter(|_| is_reload).map_or(&[][..], Scene::warnings);
                scene
                    .warnings()
                    .iter()
                    .filter(|warning| !known.contains(warning))
                    .for_each(|warning| self.host.warn(warning));
                match self.control.rig.as_mut().filter(|_| is_reload) {
                    Some(rig) => rig.bounds = scene.bounds(),
                    None => {
                        self.control.rig =
                            Some(Rig::new(self.host.first_shot(&scene, self.control.size)?, scene.bounds()))
                    }
                }
                (self.scene, self.error, self.pace) = (Some(*scene), None, Pace::default());
            }
            Some(News::Failed { error, .. }) if self.scene.is_none() && !self.source.has_others() => {
                return Err(error);
            }
            Some(News::Failed { error, is_reload }) => {
                self.host.warn(&error.to_string());
                self.error = Some(error.to_string());
                if !is_reload {
                    (self.scene, self.control.rig) = (None, None);
                }
            }
        }
        self.drawn = None;
        Ok(true)
    }

    fn draw(&mut self, moving: bool) {
        let (start, quality) = (Instant::now(), if moving { self.pace.quality() } else { Quality::FULL });
        let small = self.control.size.map(|side| side.div_ceil(quality.divisor));
        let mut settings = self.control.settings.clone();
        settings.samples = if quality.one_sample { Samples::One } else { settings.samples };
        settings.point_size /= quality.divisor as f32;
        self.rgba.resize(4 * small[0] as usize * small[1] as usize, 0);
        let drawn = match (&self.scene, &self.control.rig) {
            (Some(scene), Some(rig)) => rig.shot().camera(scene, self.control.size).and_then(|camera| {
                let camera = crate::Camera { width: small[0], height: small[1], ..camera };
                self.renderer.render_into(scene, &camera, &settings, &mut self.rgba)
            }),
            _ => Err(Error::new(ErrorKind::Usage, "there is no model")),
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
