//! The `frusta` program: flags and messages, and no rendering logic.

mod arguments;
mod batch;
mod bench;
mod cameras;
mod check;
mod diff;
mod flags;
mod info;
mod models;
mod terminal;
mod values;
#[cfg(feature = "window")]
mod view;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::error::{Error, ErrorKind, Result};
use arguments::{Arguments, Command};

/// How a command that did not fail outright ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outcome {
    Success = 0,
    Differs = 1,
    /// Part of the work failed, and that has been reported.
    Failed = 2,
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    let outcome = run(Arguments::parse()).unwrap_or_else(|error| {
        terminal::error(&error);
        Outcome::Failed
    });
    ExitCode::from(outcome as u8)
}

fn run(arguments: Arguments) -> Result<Outcome> {
    match arguments.command {
        Some(Command::Info(info)) => info.run(),
        Some(Command::Bench(bench)) => bench.run(),
        Some(Command::Diff(diff)) => diff.run(),
        Some(Command::Check(check)) => check.run(),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "frusta", &mut script);
            terminal::output(&script).map(|()| Outcome::Success)
        }
        Some(Command::Man) => {
            let mut page = Vec::new();
            clap_mangen::Man::new(Arguments::command())
                .render(&mut page)
                .map_err(|error| Error::of_io(&error))?;
            terminal::output(&page).map(|()| Outcome::Success)
        }
        None if arguments.render.outputs.any() => batch::run(&arguments.render),
        #[cfg(feature = "window")]
        None => view::run(&arguments.render),
        #[cfg(not(feature = "window"))]
        None => Err(usage("this build of frusta has no window: use -o FILE to save a picture")),
    }
}

fn usage(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, cause)
}
