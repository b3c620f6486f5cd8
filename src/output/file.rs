//! Writing a file whole or not at all.

use std::fs::{File, Metadata};
use std::io::{self, Seek, Write};
use std::path::Path;

use crate::error::{Error, ErrorKind, Result};

/// In lower case, and empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Writes a file whole or not at all, as every `save` does. Readers see the old file or all of the
/// new one, even if this process is killed. On Unix, a file that is replaced keeps its permissions.
pub fn write_whole(path: impl AsRef<Path>, bytes: &[u8]) -> Result<()> {
    fill_whole(path.as_ref(), &|mut file| file.write_all(bytes))
}

/// [`write_whole`] for all of a file that may be too large for memory.
pub(super) fn copy_whole(path: &Path, source: &File) -> Result<()> {
    fill_whole(path, &|mut file| {
        let mut source = source;
        source.rewind()?;
        io::copy(&mut source, &mut file).map(drop)
    })
}

/// `fill` may be called again, with another file.
fn fill_whole(path: &Path, fill: &dyn Fn(&File) -> io::Result<()>) -> Result<()> {
    let written = match std::fs::metadata(path) {
        // Renaming would replace a device such as /dev/null with a file.
        Ok(metadata) if !metadata.is_file() => File::create(path).and_then(|file| fill(&file)),
        Ok(old) => path.canonicalize().and_then(|real| replace(&real, fill, Some(&old))),
        Err(_) => replace(path, fill, None),
    };
    written.map_err(|error| unwritable(path, &error))
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot be written: {}", Error::of_io(error).cause())).in_file(path)
}

/// For a temporary file on the way to an output.
pub(super) fn unspoolable(error: io::Error) -> Error {
    let folder = std::env::temp_dir();
    let cause = Error::of_io(&error);
    Error::new(ErrorKind::Io, format!("cannot be made in {}: {}", folder.display(), cause.cause()))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn temporary_names() -> tempfile::Builder<'static, 'static> {
    let mut names = tempfile::Builder::new();
    names.prefix(".frusta-").suffix(".tmp");
    names
}

fn replace(path: &Path, write: &dyn Fn(&File) -> io::Result<()>, old: Option<&Metadata>) -> io::Result<()> {
    let fill = |file: &File| {
        old.inspect(|old| copy_access(old, file));
        write(file)
    };
    #[cfg(target_os = "linux")]
    if nameless::write(folder_of(path), path, &fill, &temporary_names()).is_ok() {
        return Ok(());
    }
    // With ordinary permissions, where tempfile's own would let only the owner read it.
    let temporary = temporary_names().make_in(folder_of(path), |name| File::create_new(name))?;
    fill(temporary.as_file())?;
    // On Windows, tempfile's `persist` fails on long paths and on a file that a reader has open.
    let name = temporary.into_temp_path();
    std::fs::rename(&name, path)
}

/// As far as it is allowed: only root can give a file away, and some file systems have no permissions.
fn copy_access(old: &Metadata, new: &File) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    }
    // Windows has only the read-only mark. That stops the rename, and could stop the temporary file's removal.
    if !cfg!(windows) {
        _ = new.set_permissions(old.permissions());
    }
}

/// Linux can write a file that has no name yet, so that a killed run leaves nothing behind at all.
#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    pub fn write(
        folder: &Path,
        path: &Path,
        fill: &dyn Fn(&File) -> io::Result<()>,
        names: &tempfile::Builder,
    ) -> io::Result<()> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?);
        fill(&file)?;
        let handle = format!("/proc/self/fd/{}", file.as_raw_fd());
        let link = |name: &Path| Ok(rustix::fs::linkat(CWD, &handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
        // A link cannot replace a file, but a rename can.
        link(path).or_else(|_: io::Error| {
            names.make_in(folder, link)?.persist(path).map_err(|failure| failure.error)
        })
    }
}
