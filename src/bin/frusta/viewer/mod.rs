//! The interactive viewer. `control` decides what input means, with no window in sight, and `run`
//! has the loop that connects it to the window, the files and the renderer.

mod canvas;
mod choices;
mod command_line;
mod control;
mod keyboard;
mod keys;
mod orbit;
mod overlay;
mod pace;
mod playback;
mod quoting;
mod rig;
mod run;
mod screenshot;
mod shot;
mod source;
mod window;

pub(crate) use run::{Start, run};
