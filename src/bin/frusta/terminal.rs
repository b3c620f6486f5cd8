//! All that the program prints: results, errors, warnings, notes and progress.

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;

use frusta::{Error, Result};
use indicatif::{ProgressBar, ProgressStyle};

use crate::errors::{io, usage};

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

/// The bar that is showing, which messages must print above.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn bar() -> std::sync::MutexGuard<'static, Option<ProgressBar>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

/// With control characters escaped, as in every error, so that text from a file cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    usage(text).to_string()
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub(crate) fn output(bytes: &[u8]) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(io("standard output".as_ref(), error))
        }
        _ => Ok(()),
    }
}

pub(crate) fn output_line(line: impl std::fmt::Display) -> Result<()> {
    output(format!("{line}\n").as_bytes())
}

fn message(line: String) {
    let print = || _ = std::io::stderr().write_all((line + "\n").as_bytes());
    match &*bar() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

pub(crate) fn error(error: &Error) {
    message(if error.path().is_some() { error.to_string() } else { format!("error: {error}") });
}

pub(crate) fn warning(warning: impl std::fmt::Display) {
    message(format!("warning: {warning}"));
}

/// Advice, which `--strict` ignores.
pub(crate) fn note(note: impl std::fmt::Display) {
    message(format!("note: {note}"));
}

pub(crate) fn note_about(path: &Path, note: &str) {
    self::note(usage(note).in_file(path));
}

pub(crate) enum Progress {
    Bytes,
    Pictures,
    Models,
}

/// Runs `work`. On a terminal, once that has taken a second, shows how far `done` is toward `total`.
pub(crate) fn with_progress<T>(
    progress: Progress,
    done: &AtomicU64,
    total: u64,
    work: impl FnOnce() -> T,
) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let template = match progress {
        Progress::Bytes if total == 0 => "loading {spinner} {bytes}",
        Progress::Bytes => "loading {wide_bar} {bytes}/{total_bytes}",
        Progress::Pictures => "rendering {wide_bar} {pos}/{len}, {eta} left",
        Progress::Models => "rendering {wide_bar} {pos}/{len} models, {eta} left",
    };
    std::thread::scope(|scope| {
        // Dropping the sender ends the watch.
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let mut wait = PATIENCE;
            while ended.recv_timeout(std::mem::replace(&mut wait, REFRESH))
                == Err(mpsc::RecvTimeoutError::Timeout)
            {
                let style = || ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar());
                let mut showing = bar();
                let showing = showing.get_or_insert_with(|| ProgressBar::new(total).with_style(style()));
                showing.set_position(done.load(Ordering::Relaxed));
                showing.tick();
            }
            bar().take().inspect(|bar| bar.finish_and_clear());
        });
        work()
    })
}
