//! A ZIP archive in memory. Its members are never written to disk, so their names are only names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

use super::text;
use super::unpacking::{Allowance, damaged, inflate};
use crate::error::{Error, ErrorKind, Result};
use crate::load::limits;
use crate::memory;

pub(crate) struct Archive {
    pub path: PathBuf,
    /// Files only, in the archive's order.
    pub members: Vec<Member>,
    pub allowance: Allowance,
    zip: ZipSliceArchive<Vec<u8>>,
    /// The first member of each [`key_of`] a name, and of each last part of one.
    by_name: HashMap<String, usize>,
    by_file_name: HashMap<String, usize>,
}

pub(crate) struct Member {
    /// With forward slashes, and none at its start.
    pub name: String,
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    checksum: u32,
    is_encrypted: bool,
}

impl Archive {
    pub fn open(bytes: Vec<u8>, path: &Path, allowance: Allowance) -> Result<Self> {
        let unreadable = |error: rawzip::Error| damaged("the ZIP archive", &error);
        let zip = ZipArchive::from_slice(bytes).map_err(unreadable)?;
        let mut members = Vec::new();
        let mut by_name = HashMap::new();
        let mut by_file_name = HashMap::new();
        for entry in zip.entries() {
            let entry = entry.map_err(unreadable)?;
            let name = text::decode(entry.file_path().as_ref()).replace('\\', "/");
            if name.ends_with('/') {
                continue;
            }
            limits::check(members.len() as u64 + 1, limits::ARCHIVE_MEMBERS, "files in an archive")?;
            memory::check_room_for_piece(members.len())?;
            // An archive states no code page, and its models may be in another.
            for key in text::spellings(&name).iter().map(|spelling| key_of(spelling)) {
                by_file_name.entry(last_part(&key).to_owned()).or_insert(members.len());
                by_name.entry(key).or_insert(members.len());
            }
            memory::reserve(&mut members, 1)?;
            members.push(Member {
                name: name.trim_start_matches('/').to_owned(),
                place: entry.wayfinder(),
                method: entry.compression_method(),
                checksum: entry.crc32(),
                is_encrypted: entry.flags().is_encrypted(),
            });
        }
        Ok(Self { path: path.to_owned(), members, allowance, zip, by_name, by_file_name })
    }

    /// The member at this path from the archive's top, with either slash and in any letter case.
    pub fn member_at(&self, name: &str) -> Option<usize> {
        self.by_name.get(&key_of(name)).copied()
    }

    /// The member that a file at `named_in` means: beside that, else by the last parts of its path, else
    /// in any folder.
    pub fn member_meant(&self, name: &str, named_in: &Path) -> Option<usize> {
        let folder = named_in.parent().and_then(|folder| folder.strip_prefix(&self.path).ok());
        let folder = folder.unwrap_or(Path::new("")).to_string_lossy();
        text::spellings(name).iter().find_map(|spelling| {
            let starts = spelling.match_indices(['/', '\\']).map(|(slash, _)| slash + 1);
            let mut tails = std::iter::once(0).chain(starts).map(|start| &spelling[start..]);
            tails
                .find_map(|tail| self.member_at(&format!("{folder}/{tail}")))
                .or_else(|| self.member_at(spelling))
                .or_else(|| self.by_file_name.get(last_part(&key_of(spelling))).copied())
        })
    }

    /// What messages call a member.
    pub fn path_of(&self, member: usize) -> PathBuf {
        let mut path = self.path.clone().into_os_string();
        path.extend([std::path::MAIN_SEPARATOR_STR, &self.members[member].name].map(std::ffi::OsStr::new));
        path.into()
    }

    /// Each call draws on the allowance.
    pub fn read(&self, member: usize) -> Result<Vec<u8>> {
        self.unpack(&self.members[member]).map_err(|error| error.in_file(&self.path_of(member)))
    }

    fn unpack(&self, member: &Member) -> Result<Vec<u8>> {
        let unsupported = |cause: String| Err(Error::new(ErrorKind::Unsupported, cause));
        if member.is_encrypted {
            return unsupported("it has a password: unpack the archive first".to_owned());
        }
        let entry = self.zip.get_entry(member.place).map_err(|error| damaged("the ZIP archive", &error))?;
        let bytes = match member.method {
            CompressionMethod::STORE => {
                self.allowance.spend(entry.data().len() as u64)?;
                memory::copy(entry.data())?
            }
            CompressionMethod::DEFLATE => {
                let length = member.place.uncompressed_size_hint();
                self.allowance.spend(length)?;
                inflate(entry.data(), length as usize)?
            }
            other => {
                return unsupported(format!("it is packed by method {other}: unpack the archive first"));
            }
        };
        // A fuzzer's changes would never get past it.
        if !cfg!(fuzzing) && crc32fast::hash(&bytes) != member.checksum {
            return Err(damaged("the packed data", &"its checksum is wrong"));
        }
        Ok(bytes)
    }
}

/// In lower case, with single forward slashes, and with `.` and `..` followed no higher than the top.
fn key_of(name: &str) -> String {
    let mut parts = Vec::new();
    for part in name.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/").to_lowercase()
}

fn last_part(key: &str) -> &str {
    key.rsplit('/').next().unwrap_or(key)
}
