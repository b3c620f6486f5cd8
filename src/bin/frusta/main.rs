//! The `frusta` program: flags, messages and the window. It uses only the library's public interface.

mod arguments;
mod backing;
mod batch;
mod bench;
mod check;
mod diff;
mod emptiness;
mod errors;
mod files;
mod flags;
mod footage;
mod info;
mod models;
mod outcome;
mod overwriting;
mod renderers;
mod series;
mod terminal;
mod values;
#[cfg(feature = "window")]
mod view;
#[cfg(feature = "window")]
mod viewer;
mod wildcards;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use frusta::Result;

use arguments::{Arguments, Command};
use outcome::Outcome;

fn main() -> ExitCode {
    let outcome = arguments().and_then(run).unwrap_or_else(|error| {
        terminal::error(&error);
        Outcome::Failed
    });
    ExitCode::from(outcome as u8)
}

fn arguments() -> Result<Arguments> {
    let words = std::env::args_os().collect();
    Ok(Arguments::parse_from(if cfg!(windows) { wildcards::expand(words)? } else { words }))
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
            clap_mangen::Man::new(Arguments::command()).render(&mut page)?;
            terminal::output(&page).map(|()| Outcome::Success)
        }
        None if arguments.render.outputs.any() => batch::run(&arguments.render),
        #[cfg(feature = "window")]
        None => view::run(&arguments.render),
        #[cfg(not(feature = "window"))]
        None => Err(errors::usage("this build of frusta has no window: use -o FILE to save a picture")),
    }
}
