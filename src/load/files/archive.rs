//! A ZIP archive in memory. Its members are never written to disk, so their names are only names.

use std::path::{Path, PathBuf};

use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

use super::member_names::MemberNames;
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
    names: MemberNames,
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
        let mut names = MemberNames::default();
        for entry in zip.entries() {
            let entry = entry.map_err(unreadable)?;
            let name = text::decode(entry.file_path().as_ref()).replace('\\', "/");
            if name.ends_with('/') {
                continue;
            }
            limits::check(members.len() as u64 + 1, limits::ARCHIVE_MEMBERS, "files in an archive")?;
            memory::check_room_for_piece(members.len())?;
            names.add(entry.file_path().as_ref(), members.len());
            memory::reserve(&mut members, 1)?;
            members.push(Member {
                name: name.trim_start_matches('/').to_owned(),
                place: entry.wayfinder(),
                method: entry.compression_method(),
                checksum: entry.crc32(),
                is_encrypted: entry.flags().is_encrypted(),
            });
        }
        Ok(Self { path: path.to_owned(), members, allowance, zip, names })
    }

    /// The member at this path from the archive's top, with either slash and in any letter case.
    pub fn member_at(&self, name: &str) -> Option<usize> {
        self.names.at(name)
    }

    /// The member that a file at `named_in` means.
    pub fn member_meant(&self, name: &str, named_in: &Path) -> Option<usize> {
        let folder = named_in.parent().and_then(|folder| folder.strip_prefix(&self.path).ok());
        self.names.meant(name, &folder.unwrap_or(Path::new("")).to_string_lossy())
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
