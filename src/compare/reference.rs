//! Holding a picture against its reference file: the one mechanism behind `frusta check` and
//! [`assert_matches_reference`].

use std::path::Path;

use super::difference::{Difference, Stored, Tolerance};
use crate::error::{Error, ErrorKind, Result};
use crate::picture::Picture;

const UPDATE_VARIABLE: &str = "FRUSTA_UPDATE";

pub(crate) enum Verdict {
    Passed,
    /// The reference was missing or different, and now is the picture.
    Updated,
    Missing,
    Differs(Difference, Stored),
}

/// With `update`, a reference is written only if it would fail.
pub(crate) fn judge(
    actual: &Stored,
    reference: &Path,
    tolerance: Tolerance,
    update: bool,
) -> Result<Verdict> {
    let verdict = match reference.exists().then(|| Stored::open(reference)) {
        None => Verdict::Missing,
        Some(Err(_)) if update => Verdict::Missing,
        Some(expected) => {
            let expected = expected?;
            let difference = Difference::between(&expected, actual, tolerance);
            if difference.passes() {
                return Ok(Verdict::Passed);
            }
            Verdict::Differs(difference, expected)
        }
    };
    if !update {
        return Ok(verdict);
    }
    if crate::output::extension(reference) != "png" {
        return Err(Error::new(ErrorKind::Usage, "a reference must be a .png file").in_file(reference));
    }
    let folder = reference.parent().unwrap_or(Path::new(""));
    std::fs::create_dir_all(folder).map_err(|error| Error::io(folder, &error))?;
    actual.picture.save(reference).map(|()| Verdict::Updated)
}

/// Asserts, in a test, that a picture has exactly the pixels of a reference PNG.
///
/// With the environment variable `FRUSTA_UPDATE=1`, a missing or different reference is written instead.
///
/// # Panics
/// If they differ, or the reference is missing. The picture is then saved beside the reference as
/// `NAME.actual.png`, and where they differ is shown in `NAME.diff.png`.
#[track_caller]
pub fn assert_matches_reference(picture: &Picture, reference: impl AsRef<Path>) {
    let (reference, actual) = (reference.as_ref(), Stored::rendered(picture.clone()));
    let update = std::env::var_os(UPDATE_VARIABLE).is_some_and(|value| !value.is_empty() && value != "0");
    let [actual_path, diff_path] = ["actual.png", "diff.png"].map(|ending| reference.with_extension(ending));
    let fault = match judge(&actual, reference, Tolerance::EXACT, update) {
        Err(error) => panic!("{error}"),
        Ok(Verdict::Passed | Verdict::Updated) => {
            // What an earlier failure left would mislead.
            for stale in [actual_path, diff_path] {
                _ = std::fs::remove_file(stale);
            }
            return;
        }
        Ok(Verdict::Missing) => "the reference is missing".to_owned(),
        Ok(Verdict::Differs(difference, expected)) => {
            match difference.picture(&expected, &actual).save(&diff_path) {
                Ok(()) => format!("{difference}; see {}", diff_path.display()),
                Err(error) => format!("{difference}; {error}"),
            }
        }
    };
    _ = picture.save(actual_path);
    panic!(
        "{}: {fault}\nTo accept the new picture, run the test with {UPDATE_VARIABLE}=1.",
        reference.display()
    );
}
