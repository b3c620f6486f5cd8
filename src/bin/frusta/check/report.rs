//! The HTML report: one file that needs nothing else.

use std::fmt::Write;
use std::io::Read;
use std::path::Path;

use base64::Engine;

use super::shots::{Checked, Failure, Status};
use crate::terminal::printable;

const PAGE: &str = include_str!("report.html");

/// Text, in an element or a quoted attribute of HTML or XML.
pub(super) fn escape(text: &str) -> String {
    let escaped = printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    escaped.replace('"', "&quot;").replace('\'', "&#39;").replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn figure(caption: &str, png: &[u8]) -> String {
    let data = base64::engine::general_purpose::STANDARD.encode(png);
    format!(
        "<figure><figcaption>{caption}</figcaption><img alt=\"{caption}\" src=\"data:image/png;base64,{data}\"></figure>\n"
    )
}

pub(super) fn render(suite: &Path, results: &[Checked]) -> String {
    let mut sections = String::new();
    let mut count = 0;
    for Checked { name, status, .. } in results {
        let (message, figures) = match status {
            Status::Passed | Status::Updated => continue,
            Status::Broken(error) => (error.to_string(), String::new()),
            Status::Failed(Failure { message, actual, expected_and_difference: None }) => {
                (message.clone(), figure("Actual", actual))
            }
            Status::Failed(Failure {
                message,
                actual,
                expected_and_difference: Some([expected, difference]),
            }) => (
                message.clone(),
                [figure("Expected", expected), figure("Actual", actual), figure("Difference", difference)]
                    .concat(),
            ),
        };
        count += 1;
        _ = writeln!(
            sections,
            "<section><h2>{}</h2><p>{}</p>\n<div class=\"figures\">\n{figures}</div></section>",
            escape(name),
            escape(&message)
        );
    }
    let body = format!(
        "<h1>{count} of {} pictures failed</h1>\n<p>{}</p>\n{sections}",
        results.len(),
        escape(&suite.to_string_lossy())
    );
    PAGE.replacen("<!-- results -->", &body, 1)
}

/// Removes the report of an earlier failure, and never any other file.
pub(super) fn remove_stale(path: &Path) {
    const MARK: usize = 120;
    let mut start = [0; MARK];
    if path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == PAGE.as_bytes()[..MARK]
    {
        _ = std::fs::remove_file(path);
    }
}
