//! The minifb window, and its polled state as events.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use frusta::glam::DVec2;
use frusta::{Camera, Error, ErrorKind, Result};
use minifb::{InputCallback, Key, MouseButton, MouseMode, WindowOptions};

use super::canvas::Canvas;
use super::control::{Button, Event};
use super::keyboard::Keyboard;

const FRAME: Duration = Duration::from_micros(16_400);
/// Buttons are only polled, so this is often enough to see the briefest click.
const IDLE_POLL: Duration = Duration::from_millis(8);
/// minifb does not say when the window is uncovered, so the last picture is sent again this often.
const RESEND: Duration = Duration::from_millis(500);

/// Keys come by callback, so that none is lost during a slow frame.
struct Keys(Rc<RefCell<Keyboard>>);

impl InputCallback for Keys {
    fn add_char(&mut self, character: u32) {
        self.0.borrow_mut().character(char::from_u32(character).unwrap_or_default());
    }

    fn set_key_state(&mut self, key: Key, down: bool) {
        let mut keyboard = self.0.borrow_mut();
        // On macOS minifb never reports that the focus has gone, and it is Command-Tab that takes it.
        if cfg!(target_os = "macos") && down && matches!(key, Key::LeftSuper | Key::RightSuper) {
            keyboard.lose_focus();
        } else {
            keyboard.key(key, down);
        }
    }
}

pub(super) struct Window {
    window: minifb::Window,
    keyboard: Rc<RefCell<Keyboard>>,
    buttons: [bool; 2],
    is_active: bool,
    title: String,
    /// When the last turn of the loop ended, and when a picture was last sent.
    turned: Instant,
    sent: Instant,
    /// Frames since an instant, for the rate in the title.
    counted: (u32, Instant),
    rate: String,
}

fn no_window(cause: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Io,
        format!("no window can be shown ({cause}): use -o FILE.png to save a picture without a display"),
    )
}

impl Window {
    pub fn open([width, height]: [u32; 2]) -> Result<Self> {
        let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        if cfg!(all(unix, not(target_os = "macos"))) && !is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY") {
            return Err(no_window("there is no display"));
        }
        let options = WindowOptions { resize: true, ..WindowOptions::default() };
        let opened = minifb::Window::new("frusta", width as usize, height as usize, options);
        let mut window = opened.map_err(|error| match error {
            minifb::Error::WindowCreate(cause) => no_window(cause),
            other => no_window(other),
        })?;
        let keyboard = Rc::new(RefCell::new(Keyboard::new(cfg!(any(windows, target_os = "macos")))));
        let now = Instant::now();
        window.set_input_callback(Box::new(Keys(Rc::clone(&keyboard))));
        window.set_target_fps(0);
        let (title, rate) = Default::default();
        Ok(Self {
            window,
            keyboard,
            buttons: [false; 2],
            is_active: false,
            title,
            turned: now,
            sent: now,
            counted: (0, now),
            rate,
        })
    }

    pub fn is_open(&self) -> bool {
        self.window.is_open()
    }

    /// What has happened since the last call.
    pub fn events(&mut self, now: Duration) -> Vec<Event> {
        let size = <[usize; 2]>::from(self.window.get_size())
            .map(|side| side.clamp(1, Camera::MAX_SIDE as usize) as u32);
        let mut events = vec![Event::Tick(now), Event::Resized(size)];
        // minifb gives the opposite on macOS.
        let is_active = self.window.is_active() != cfg!(target_os = "macos");
        if std::mem::replace(&mut self.is_active, is_active) && !is_active {
            self.keyboard.borrow_mut().lose_focus();
        }
        events.extend(self.keyboard.borrow_mut().take_events());
        events.extend(
            self.window
                .get_mouse_pos(MouseMode::Pass)
                .map(|(x, y)| Event::Cursor(DVec2::new(x.into(), y.into()))),
        );
        let [left, middle, right] = [MouseButton::Left, MouseButton::Middle, MouseButton::Right]
            .map(|button| self.window.get_mouse_down(button));
        for ((button, down), held) in
            [(Button::Primary, left), (Button::Other, middle || right)].into_iter().zip(&mut self.buttons)
        {
            events.extend((std::mem::replace(held, down) != down).then_some(Event::Button(button, down)));
        }
        events.extend(
            self.window
                .get_scroll_wheel()
                .map(|(_, amount)| notches(amount.into()))
                .filter(|&notches| notches != 0.0)
                .map(Event::Scroll),
        );
        events
    }

    /// Shows the screen if it is new, waits out the frame, and takes in input.
    pub fn present(&mut self, screen: &Canvas, is_new: bool, name: &str) -> Result<()> {
        std::thread::sleep(if is_new { FRAME } else { IDLE_POLL }.saturating_sub(self.turned.elapsed()));
        self.turned = Instant::now();
        if is_new || self.sent.elapsed() > RESEND {
            self.window.update_with_buffer(&screen.pixels, screen.width, screen.height).map_err(no_window)?;
            self.sent = self.turned;
        } else {
            self.window.update();
        }

        self.counted.0 += u32::from(is_new);
        if let seconds @ 1.0.. = self.counted.1.elapsed().as_secs_f64() {
            let (frames, _) = std::mem::replace(&mut self.counted, (0, Instant::now()));
            self.rate =
                if frames > 4 { format!(" - {:.0} fps", f64::from(frames) / seconds) } else { String::new() };
        }
        let title = format!("{name}{} - frusta", self.rate);
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
        Ok(())
    }
}

/// minifb counts a notch as 12 on Windows, 1 on macOS, and about 15 the other way on Wayland.
/// On X11 the wheel is a button, whose press and release count 1 each.
fn notches(amount: f64) -> f64 {
    let notch = if cfg!(windows) {
        12.0
    } else if cfg!(target_os = "macos") {
        1.0
    } else if std::env::var_os("WAYLAND_DISPLAY").is_some() {
        -15.0
    } else {
        2.0
    };
    (amount / notch).clamp(-8.0, 8.0)
}
