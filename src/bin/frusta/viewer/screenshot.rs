//! Saving what the window shows.

use std::fs::File;
use std::io::ErrorKind::AlreadyExists;
use std::path::{Path, PathBuf};

use frusta::{Error, ErrorKind, Picture, Result};

/// Saves it in the current folder, under the model's name and the first number that is free.
pub(super) fn save(picture: &Picture, model: &Path) -> Result<PathBuf> {
    let stem = model.file_stem().unwrap_or_default().to_string_lossy();
    let mut number = 1;
    loop {
        let path = PathBuf::from(format!("{stem}-{number:03}.png"));
        // Claiming the name first keeps two viewers from choosing the same one.
        match File::create_new(&path).map(drop) {
            Err(error) if error.kind() == AlreadyExists => number += 1,
            Err(error) => {
                let cause = format!("cannot be written: {}", Error::from(error).cause());
                return Err(Error::new(ErrorKind::Io, cause).in_file(&path));
            }
            Ok(()) => {
                picture.save(&path).inspect_err(|_| _ = std::fs::remove_file(&path))?;
                return Ok(path);
            }
        }
    }
}
