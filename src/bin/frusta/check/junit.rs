//! Results as JUnit XML, which most CI systems show.

use std::path::Path;

use super::report::escape;
use super::shots::{Checked, Status};

pub(super) fn render(suite: &Path, results: &[Checked]) -> String {
    let name = escape(&suite.to_string_lossy());
    let mut cases = String::new();
    let mut failures = 0;
    let mut errors = 0;
    for result in results {
        let body = match &result.status {
            Status::Passed | Status::Updated => String::new(),
            Status::Failed(failure) => {
                failures += 1;
                format!("<failure message=\"{}\"/>", escape(&failure.message))
            }
            Status::Broken(error) => {
                errors += 1;
                format!("<error message=\"{}\"/>", escape(&error.to_string()))
            }
        };
        let case = escape(&result.name);
        let seconds = result.time.as_secs_f64();
        cases += &format!(
            "    <testcase classname=\"{name}\" name=\"{case}\" time=\"{seconds:.3}\">{body}</testcase>\n"
        );
    }
    let counts = format!("tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\"", results.len());
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  <testsuite name=\"{name}\" {counts}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}
