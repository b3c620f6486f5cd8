//! Input as a state machine: events in, and a changed view or a request out.

use std::time::Duration;

use frusta::glam::{DVec2, DVec3};
use frusta::{Background, Environment, Settings, Shading};
use minifb::Key;

use super::keys::{Action, action};
use super::orbit::Orbit;
use super::playback::Playback;
use super::rig::Rig;
use super::shot::Shot;

/// For a drag across the window's height.
const ORBIT_DEGREES: f64 = 220.0;
const LOOK_DEGREES: f64 = 80.0;
const ZOOM_A_NOTCH: f64 = 1.15;
const TURNTABLE_DEGREES_A_SECOND: f64 = 30.0;
/// In sizes of the scene.
const FLIGHT_A_SECOND: f64 = 0.12;
const ENVIRONMENT_DEGREES_A_STEP: f32 = 15.0;
const STOPS_A_STEP: f32 = 0.5;
const HURRY: f64 = 4.0;
/// A stall must not become a leap.
const LONGEST_STEP: Duration = Duration::from_millis(250);
const DOUBLE_CLICK: Duration = Duration::from_millis(400);
/// A click may wander this many pixels.
const CLICK_SLOP: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Button {
    Primary,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Event {
    /// The time since the window opened.
    Tick(Duration),
    Resized([u32; 2]),
    Cursor(DVec2),
    Button(Button, bool),
    /// Notches away from the user.
    Scroll(f64),
    Key(Key, bool),
    /// Keys that are let go elsewhere send no event.
    FocusLost,
}

/// What needs the scene, the files or the window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Request {
    FrameAll,
    Pivot(DVec2),
    Zoom(DVec2, f64),
    Step(isize),
    Reload,
    NextVariant,
    NextAnimation,
    /// The clock has left the rest pose, so the animation must be at hand.
    Animate,
    Screenshot,
    PrintCommand,
    /// Only the overlay changed.
    Redraw,
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Drag {
    Turning,
    Panning,
}

pub(super) struct Control {
    /// `None` until a scene has loaded.
    pub rig: Option<Rig>,
    pub settings: Settings,
    pub size: [u32; 2],
    pub playback: Playback,
    pub flying: bool,
    pub overlay: bool,
    pub help: bool,
    turntable: bool,
    /// The environment while it is off, and the background that it would give way to.
    spare_environment: Option<Environment>,
    plain_background: Background,
    now: Duration,
    cursor: DVec2,
    drag: Option<(Button, Drag)>,
    last_press: Option<(Duration, DVec2)>,
    held: Vec<Key>,
}

impl Control {
    pub fn new(settings: Settings, size: [u32; 2]) -> Self {
        let now = Duration::ZERO;
        let cursor = DVec2::ZERO;
        let held = Vec::new();
        let plain_background = Some(settings.background).filter(|&given| given != Background::Environment);
        Self {
            rig: None,
            spare_environment: None,
            plain_background: plain_background.unwrap_or_default(),
            settings,
            size,
            playback: Playback::default(),
            flying: false,
            overlay: true,
            help: false,
            turntable: false,
            now,
            cursor,
            drag: None,
            last_press: None,
            held,
        }
    }

    /// All that the picture depends on.
    pub fn picture_state(&self) -> (Option<Shot>, Settings, [u32; 2], Option<f64>) {
        (self.rig.as_ref().map(Rig::shot), self.settings.clone(), self.size, self.playback.time)
    }

    pub fn handle(&mut self, event: Event) -> Option<Request> {
        match event {
            Event::Tick(now) => self.advance(now),
            Event::Resized(size) => self.size = size,
            Event::Cursor(cursor) => self.drag_to(cursor),
            Event::Button(button, true) => return self.press(button),
            Event::Button(button, false) => _ = self.drag.take_if(|(held, _)| *held == button),
            Event::Scroll(notches) => {
                return Some(Request::Zoom(self.cursor, libm::pow(ZOOM_A_NOTCH, notches)));
            }
            // A key that repeats is still one press.
            Event::Key(key, true) if !self.held.contains(&key) => {
                self.held.push(key);
                return self.act(action(key)?, key);
            }
            Event::Key(key, down) => self.held.retain(|&held| down || held != key),
            Event::FocusLost => self.held.clear(),
        }
        None
    }

    fn holds(&self, keys: [Key; 2]) -> bool {
        keys.iter().any(|key| self.held.contains(key))
    }

    fn shift(&self) -> bool {
        self.holds([Key::LeftShift, Key::RightShift])
    }

    fn advance(&mut self, now: Duration) {
        let seconds =
            now.saturating_sub(std::mem::replace(&mut self.now, now)).min(LONGEST_STEP).as_secs_f64();
        self.playback.advance(seconds);
        let speed = FLIGHT_A_SECOND * if self.shift() { HURRY } else { 1.0 };
        let Some(rig) = &mut self.rig else { return };
        if self.turntable && self.drag.is_none() {
            rig.swing(DVec2::X * TURNTABLE_DEGREES_A_SECOND * seconds);
        }
        let moves = self
            .held
            .iter()
            .filter_map(|&key| if let Action::Move(step) = action(key)? { Some(step) } else { None });
        if let Some(direction) =
            moves.map(|step| DVec3::from(step.map(f64::from))).sum::<DVec3>().try_normalize()
        {
            rig.fly(direction * speed * seconds);
        }
    }

    fn press(&mut self, button: Button) -> Option<Request> {
        let pans = button == Button::Other || self.shift();
        self.drag = Some((button, if pans { Drag::Panning } else { Drag::Turning }));
        let earlier = self.last_press.take().filter(|_| !pans);
        if earlier.is_some_and(|(when, _)| self.now - when <= DOUBLE_CLICK) {
            self.flying = false;
            return Some(Request::Pivot(self.cursor));
        }
        self.last_press = (!pans).then_some((self.now, self.cursor));
        None
    }

    fn drag_to(&mut self, cursor: DVec2) {
        let moved = cursor - std::mem::replace(&mut self.cursor, cursor);
        self.last_press.take_if(|(_, place)| place.distance(cursor) > CLICK_SLOP);
        let (Some(rig), Some((_, drag)), true) = (&mut self.rig, self.drag, moved != DVec2::ZERO) else {
            return;
        };
        let turn = DVec2::new(-moved.x, moved.y) / f64::from(self.size[1]);
        match drag {
            Drag::Panning => rig.pan(moved, self.size),
            Drag::Turning if self.flying => rig.look_around(turn * LOOK_DEGREES),
            Drag::Turning => rig.swing(turn * ORBIT_DEGREES),
        }
    }

    fn act(&mut self, action: Action, key: Key) -> Option<Request> {
        let opposite = self.holds([Key::LeftCtrl, Key::RightCtrl]);
        let settings = &mut self.settings;
        match action {
            Action::View(view, other) => {
                self.rig.as_mut()?.look_from(Orbit::of_viewpoint(if opposite { other } else { view }));
                self.turntable = false;
                self.flying = false;
            }
            Action::Orthographic => self.rig.as_mut().map(|rig| rig.set_orthographic(!rig.orthographic))?,
            Action::UpAxis => {
                self.rig.as_mut()?.next_up_axis();
                return Some(Request::FrameAll);
            }
            Action::FrameAll => {
                self.flying = false;
                return Some(Request::FrameAll);
            }
            Action::Fly => self.flying ^= true,
            Action::Move(_) => (self.flying, self.turntable) = (true, false),
            Action::Turntable => self.turntable ^= true,
            Action::Shading => settings.shading = next(settings.shading),
            Action::Edges => settings.edges ^= true,
            Action::Shadows => settings.shadows ^= true,
            Action::Occlusion => settings.ambient_occlusion ^= true,
            Action::Ground => settings.ground ^= true,
            Action::Environment => std::mem::swap(&mut settings.environment, &mut self.spare_environment),
            Action::ShowEnvironment if settings.background == Background::Environment => {
                settings.background = self.plain_background;
            }
            Action::ShowEnvironment => settings.background = Background::Environment,
            Action::TurnEnvironment(steps) => {
                let degrees = settings.environment_rotation + f32::from(steps) * ENVIRONMENT_DEGREES_A_STEP;
                settings.environment_rotation = degrees.rem_euclid(360.0);
            }
            Action::Exposure(steps) => {
                settings.exposure = (settings.exposure + f32::from(steps) * STOPS_A_STEP).clamp(-64.0, 64.0);
            }
            Action::Overlay => self.overlay ^= true,
            Action::Help => self.help ^= true,
            Action::Quit if self.help && key == Key::Escape => self.help = false,
            Action::Quit => return Some(Request::Quit),
            Action::Step(steps) => return Some(Request::Step(steps)),
            Action::Variant => return Some(Request::NextVariant),
            Action::Play => {
                self.playback.toggle();
                return Some(Request::Animate);
            }
            Action::StepFrame(forward) => {
                self.playback.step(forward);
                return Some(Request::Animate);
            }
            Action::Animation => return Some(Request::NextAnimation),
            Action::Reload => return Some(Request::Reload),
            Action::Screenshot => return Some(Request::Screenshot),
            Action::PrintCommand => return Some(Request::PrintCommand),
        }
        Some(Request::Redraw)
    }
}

fn next(shading: Shading) -> Shading {
    let all = <Shading as clap::ValueEnum>::value_variants();
    all[all.iter().position(|&other| other == shading).map_or(0, |now| (now + 1) % all.len())]
}

#[cfg(test)]
mod tests;
