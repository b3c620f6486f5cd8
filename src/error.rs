//! The one error type, which prints as `FILE:LINE: cause`.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of anything in frusta that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// A file or a mesh breaks the rules of its format.
    Invalid,
    /// The input is valid, but needs something that frusta or this CPU lacks.
    Unsupported,
    /// The input is past a stated limit.
    Limit,
    /// The camera makes no sense.
    Camera,
    /// A setting or an argument is out of range.
    Usage,
}

/// A failure, with the file and the line at fault where there is one.
///
/// It prints with control characters escaped, so that text from a file cannot steer a terminal.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    cause: String,
    path: Option<PathBuf>,
    line: Option<u64>,
}

impl Error {
    /// An error that names no file yet.
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self { kind, cause: cause.into(), path: None, line: None }
    }

    pub(crate) fn io(path: &Path, error: &std::io::Error) -> Self {
        Self::of_io(error).in_file(path)
    }

    pub(crate) fn of_io(error: &std::io::Error) -> Self {
        let text = error.to_string();
        Self::new(ErrorKind::Io, text.split(" (os error").next().unwrap_or(&text))
    }

    /// The cause alone, without the file. It may hold control characters from that file.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, cause)
    }

    /// Names the file, unless a more specific one is named already.
    #[must_use]
    pub fn in_file(mut self, path: &Path) -> Self {
        self.path.get_or_insert_with(|| path.to_owned());
        self
    }

    /// Names the line, counted from 1.
    #[must_use]
    #[doc(hidden)]
    pub fn at_line(mut self, line: u64) -> Self {
        self.line = Some(line);
        self
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file at fault.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            f.write_str(&printable(&path.to_string_lossy()))?;
            if let Some(line) = self.line {
                write!(f, ":{line}")?;
            }
            f.write_str(": ")?;
        }
        f.write_str(&printable(&self.cause))
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::of_io(&error)
    }
}

/// Escapes control characters, so that text from a file cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders_text = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || reorders_text {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
