//! Holding a picture against its reference file, in a test.

use std::path::Path;

use super::difference::Difference;
use super::stored::StoredPicture;
use super::tolerance::Tolerance;
use crate::error::{Error, ErrorKind, Result};
use crate::output::extension;
use crate::picture::Picture;

const UPDATE_VARIABLE: &str = "FRUSTA_UPDATE";

/// Asserts, in a test, that a picture has exactly the pixels of a reference PNG.
///
/// With the environment variable `FRUSTA_UPDATE=1`, a missing or different reference is written instead.
///
/// # Panics
/// If they differ, or the reference is missing. The picture is then saved beside the reference as
/// `NAME.actual.png`, and where they differ is shown in `NAME.diff.png`.
#[track_caller]
pub fn assert_matches_reference(picture: &Picture, reference: impl AsRef<Path>) {
    let reference = reference.as_ref();
    let update = std::env::var_os(UPDATE_VARIABLE).is_some_and(|value| !value.is_empty() && value != "0");
    let actual_path = reference.with_extension("actual.png");
    let diff_path = reference.with_extension("diff.png");
    let fault = match fault(picture, reference, &diff_path) {
        Ok(None) => Ok(None),
        _ if update => replace(reference, picture).map(|()| None),
        other => other,
    };
    match fault {
        Err(error) => panic!("{error}"),
        Ok(Some(fault)) => {
            _ = picture.save(actual_path);
            panic!(
                "{}: {fault}\nTo accept the new picture, run the test with {UPDATE_VARIABLE}=1.",
                reference.display()
            );
        }
        Ok(None) => {
            // What an earlier failure left would mislead.
            _ = std::fs::remove_file(actual_path);
            _ = std::fs::remove_file(diff_path);
        }
    }
}

/// Why the picture does not match, if it does not.
fn fault(picture: &Picture, reference: &Path, diff_path: &Path) -> Result<Option<String>> {
    if !reference.exists() {
        return Ok(Some("the reference is missing".to_owned()));
    }
    let expected = StoredPicture::open(reference)?;
    let actual = StoredPicture::rendered(picture.clone());
    let difference = Difference::between(&expected, &actual, Tolerance::EXACT);
    if difference.passes() {
        return Ok(None);
    }
    Ok(Some(match difference.picture().and_then(|picture| picture.save(diff_path)) {
        Ok(()) => format!("{difference}; see {}", diff_path.display()),
        Err(error) => format!("{difference}; {error}"),
    }))
}

fn replace(reference: &Path, picture: &Picture) -> Result<()> {
    if extension(reference) != "png" {
        return Err(Error::new(ErrorKind::Usage, "a reference must be a .png file").in_file(reference));
    }
    let folder = reference.parent().unwrap_or(Path::new(""));
    std::fs::create_dir_all(folder).map_err(|error| Error::io(folder, &error))?;
    picture.save(reference)
}
