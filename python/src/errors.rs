//! The library's errors as Python's.

use frusta::{Error, ErrorKind};
use pyo3::prelude::*;

pub(crate) fn raise(py: Python<'_>, error: &Error) -> PyErr {
    let kind = match error.kind() {
        ErrorKind::Io => "io",
        ErrorKind::Usage | ErrorKind::Camera => "argument",
        // What names no file came from the caller.
        ErrorKind::Invalid | ErrorKind::Limit if error.path().is_none() => "argument",
        _ => "other",
    };
    let arguments = (kind, error.to_string(), error.path().map(|path| path.as_os_str()));
    let exception =
        py.import("frusta._errors").and_then(|errors| errors.call_method1("from_library", arguments));
    exception.map_or_else(|failure| failure, PyErr::from_value)
}

pub(crate) trait OrRaise<T> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T>;
}

impl<T> OrRaise<T> for frusta::Result<T> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T> {
        self.map_err(|error| raise(py, &error))
    }
}

pub(crate) fn usage(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, cause)
}

/// The value with this name.
pub(crate) fn choose<T: Copy>(name: &str, choices: &[(&str, T)]) -> frusta::Result<T> {
    let found = choices.iter().find(|(own, _)| *own == name);
    found.map(|&(_, value)| value).ok_or_else(|| usage(format!("there is no choice '{name}'")))
}
