//! Finding the files that a model names, whatever machine the names were written on.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::load::files::text;

/// Where exporters and download sites put textures, beside the model or beside its folder.
const TEXTURE_FOLDERS: [&[&str]; 4] = [&["textures"], &["maps"], &["images"], &["..", "textures"]];

/// How many of a path's last parts are tried on their own.
const LONGEST_TAIL: usize = 4;
pub(super) const LONGEST_NAME: usize = 4096;

pub(crate) struct Neighbours {
    confine: Option<PathBuf>,
    /// Each folder that was searched, with its entries under their lower-case names.
    listings: HashMap<PathBuf, HashMap<String, OsString>>,
}

impl Neighbours {
    pub fn new(confine: Option<&Path>) -> Result<Self> {
        let real = |folder: &Path| match folder.canonicalize() {
            Ok(real) if real.is_dir() => Ok(real),
            Ok(_) => Err(Error::new(ErrorKind::Usage, "this is not a folder").in_file(folder)),
            Err(error) => Err(Error::io(folder, &error)),
        };
        Ok(Self { confine: confine.map(real).transpose()?, listings: HashMap::new() })
    }

    /// Tries the name as written, then its last parts, in each folder and in any letter case.
    /// The error ends a sentence, and never tells whether a file exists outside the confinement.
    pub fn find(&mut self, name: &str, folders: &[PathBuf]) -> std::result::Result<PathBuf, &'static str> {
        for spelling in text::spellings(name).iter().filter(|_| name.len() <= LONGEST_NAME) {
            let parts: Vec<&str> = spelling.split(['/', '\\']).filter(|part| !part.is_empty()).collect();
            let literal = folders
                .iter()
                .flat_map(|folder| [folder.join(spelling), folder.join(spelling.replace('\\', "/"))]);
            // These starts, with either slash, would make Windows call another machine.
            let is_remote = matches!(spelling.as_bytes(), [b'/' | b'\\', b'/' | b'\\' | b'?', ..]);
            if let Some(found) = literal.filter(|_| !is_remote).find(|path| self.may_read(path)) {
                return Ok(found);
            }
            let whole = std::iter::once(parts.clone());
            let tails = (1..parts.len().min(LONGEST_TAIL + 1))
                .rev()
                .map(|length| parts[parts.len() - length..].to_vec());
            let last = &parts[parts.len().saturating_sub(1)..];
            for parts in whole.chain(tails).chain(TEXTURE_FOLDERS.map(|folder| [folder, last].concat())) {
                for folder in folders {
                    if let Some(found) = self.walk(folder, &parts).filter(|path| self.may_read(path)) {
                        return Ok(found);
                    }
                }
            }
        }
        Err(if self.confine.is_some() {
            "is not a file inside the folder that the model is confined to"
        } else {
            "was not found"
        })
    }

    /// Only ordinary files: never a device, a pipe or a folder.
    fn may_read(&self, path: &Path) -> bool {
        path.is_file()
            && self
                .confine
                .as_ref()
                .is_none_or(|folder| path.canonicalize().is_ok_and(|real| real.starts_with(folder)))
    }

    fn walk(&mut self, folder: &Path, parts: &[&str]) -> Option<PathBuf> {
        let mut path = folder.to_owned();
        for &part in parts {
            if matches!(part, "." | "..") || !part.contains(':') && path.join(part).exists() {
                path.push(part);
                continue;
            }
            let real = path.join(".").canonicalize().ok()?;
            path.push(
                self.listings.entry(real).or_insert_with_key(|real| list(real)).get(&part.to_lowercase())?,
            );
        }
        Some(path)
    }
}

/// Of names that differ only in case the first in order is kept, so the choice is the same everywhere.
fn list(folder: &Path) -> HashMap<String, OsString> {
    let mut names: Vec<OsString> =
        folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name()).collect();
    names.sort_unstable();
    names.into_iter().rev().map(|name| (text::decode(name.as_encoded_bytes()).to_lowercase(), name)).collect()
}
