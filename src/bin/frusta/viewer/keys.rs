//! What each key does, and the help that says so.

use frusta::Viewpoint;
use minifb::Key;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    /// The second is for when Ctrl is held.
    View(Viewpoint, Viewpoint),
    Orthographic,
    UpAxis,
    FrameAll,
    Fly,
    /// Right, up and backward, while the key is held.
    Move([i8; 3]),
    Turntable,
    Shading,
    Edges,
    Shadows,
    Occlusion,
    Ground,
    Variant,
    Step(isize),
    Reload,
    Screenshot,
    PrintCommand,
    Overlay,
    Help,
    Quit,
}

/// The digits, Home and Z are Blender's. Enter, E, G, F12, H and the arrows are F3D's.
pub(super) fn action(key: Key) -> Option<Action> {
    Some(match key {
        Key::Key1 | Key::NumPad1 => Action::View(Viewpoint::Front, Viewpoint::Back),
        Key::Key3 | Key::NumPad3 => Action::View(Viewpoint::Right, Viewpoint::Left),
        Key::Key7 | Key::NumPad7 => Action::View(Viewpoint::Top, Viewpoint::Bottom),
        Key::Key9 | Key::NumPad9 => Action::View(Viewpoint::Iso, Viewpoint::Iso),
        Key::Key5 | Key::NumPad5 => Action::Orthographic,
        Key::U => Action::UpAxis,
        Key::Home | Key::Enter | Key::NumPadEnter | Key::NumPadDot => Action::FrameAll,
        Key::F => Action::Fly,
        Key::W => Action::Move([0, 0, -1]),
        Key::S => Action::Move([0, 0, 1]),
        Key::A => Action::Move([-1, 0, 0]),
        Key::D => Action::Move([1, 0, 0]),
        Key::Up => Action::Move([0, 1, 0]),
        Key::Down => Action::Move([0, -1, 0]),
        Key::Space => Action::Turntable,
        Key::Z => Action::Shading,
        Key::E => Action::Edges,
        Key::L => Action::Shadows,
        Key::O => Action::Occlusion,
        Key::G => Action::Ground,
        Key::V => Action::Variant,
        Key::Left => Action::Step(-1),
        Key::Right => Action::Step(1),
        Key::R => Action::Reload,
        Key::F12 | Key::P => Action::Screenshot,
        Key::C => Action::PrintCommand,
        Key::I => Action::Overlay,
        Key::H | Key::F1 => Action::Help,
        Key::Escape | Key::Q => Action::Quit,
        _ => return None,
    })
}

pub(super) const HELP: [(&str, &str); 25] = [
    ("drag", "orbit, or look around when flying"),
    ("right or Shift drag", "pan"),
    ("scroll", "zoom toward the cursor"),
    ("double click", "orbit about that point"),
    ("1  3  7", "front, right, top; with Ctrl, the opposite"),
    ("9", "isometric view"),
    ("5", "orthographic"),
    ("U", "next up axis"),
    ("Home or Enter", "frame all"),
    ("W A S D, Up, Down", "fly; with Shift, faster"),
    ("F", "switch between flying and orbiting"),
    ("Space", "turntable"),
    ("Z", "next shading mode"),
    ("E", "edges"),
    ("L", "shadows"),
    ("O", "ambient occlusion"),
    ("G", "ground"),
    ("V", "next material variant"),
    ("Left, Right", "previous or next model of a folder"),
    ("R", "reload"),
    ("P or F12", "save a screenshot"),
    ("C", "print the command line for this view"),
    ("I", "hide or show the overlay"),
    ("H or ?", "this help"),
    ("Q or Escape", "quit"),
];
