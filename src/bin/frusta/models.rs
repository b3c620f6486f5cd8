//! From the paths that a user gives to scenes.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use frusta::{Input, Loader, Motion, Result, Scene};

use crate::errors::{io, usage};
use crate::files::narrow;
use crate::flags::MotionFlags;
use crate::terminal::{self, Progress};

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Opens the models as one scene, which moves only if the flags need it to. `-` is standard input.
pub(crate) fn load(loader: &Loader, paths: &[PathBuf], flags: &MotionFlags) -> Result<Motion> {
    let input = |path: &PathBuf| match is_standard_stream(path) {
        true => Input::stream(std::io::stdin(), "stdin"),
        false => Input::file(path),
    };
    match flags.need_keys() {
        true => loader.load_motion(paths.iter().map(input), flags.animation.as_deref()),
        false => loader.load(paths.iter().map(input)).map(Motion::from),
    }
}

/// Loads them, and prints their warnings and notes.
pub(crate) fn open(loader: &Loader, paths: &[PathBuf], flags: &MotionFlags) -> Result<Motion> {
    let motion = load(loader, paths, flags)?;
    motion.rest().warnings().iter().for_each(terminal::warning);
    motion.rest().notes().iter().for_each(terminal::note);
    Ok(motion)
}

pub(crate) fn open_motion_with_progress(
    loader: Loader,
    paths: &[PathBuf],
    flags: &MotionFlags,
) -> Result<Motion> {
    let bytes_read = Arc::new(AtomicU64::new(0));
    let total = paths.iter().filter_map(|path| path.metadata().ok()).map(|metadata| metadata.len()).sum();
    terminal::with_progress(Progress::Bytes, &bytes_read, total, || {
        open(&loader.progress(bytes_read.clone()), paths, flags)
    })
}

/// At rest.
pub(crate) fn open_with_progress(loader: Loader, paths: &[PathBuf]) -> Result<Scene> {
    open_motion_with_progress(loader, paths, &MotionFlags::default()).map(|motion| motion.rest().clone())
}

/// The models in a folder and the folders inside it, in order. Hidden files and links to folders
/// are left out.
pub(crate) fn in_folder(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut models = Vec::new();
    let mut waiting = vec![folder.to_owned()];
    while let Some(folder) = waiting.pop() {
        let failed = |error: std::io::Error| io(&folder, error);
        for entry in folder.read_dir().map_err(failed)? {
            let entry = entry.map_err(failed)?;
            match entry.path() {
                _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                path if entry.file_type().map_err(failed)?.is_dir() => waiting.push(path),
                path => models.extend(Loader::knows_extension(&path).then_some(path)),
            }
        }
    }
    if models.is_empty() {
        return Err(usage("this folder holds no model").in_file(folder));
    }
    models.sort();
    Ok(one_of_each_stem(models))
}

/// Exporters leave one model in several formats. OBJ, STL, PLY and glTF files all stay, and a file in
/// another format only if it is the best of its stem.
fn one_of_each_stem(mut models: Vec<PathBuf>) -> Vec<PathBuf> {
    const OTHERS: [&str; 7] = ["fbx", "dae", "zae", "3mf", "off", "drc", "xyz"];
    let rank = |model: &Path| {
        let extension = model.extension().unwrap_or_default();
        OTHERS.iter().position(|other| extension.eq_ignore_ascii_case(other))
    };
    let mut best: HashMap<PathBuf, Option<usize>> = HashMap::new();
    for model in &models {
        best.entry(model.with_extension(""))
            .and_modify(|best| *best = rank(model).min(*best))
            .or_insert(rank(model));
    }
    models.retain(|model| best[&model.with_extension("")] == rank(model));
    models
}

/// A model's path without its extension, or without both of `bunny.obj.gz`.
pub(crate) fn without_extension(model: &Path) -> PathBuf {
    let bare = model.with_extension("");
    let is_gzip = model.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    if is_gzip && Loader::knows_extension(&bare) { bare.with_extension("") } else { bare }
}

/// A path a line, however the text was saved. Empty lines and those that start with `#` are skipped.
pub(crate) fn in_list(list: &Path) -> Result<Vec<PathBuf>> {
    let mut bytes = Vec::new();
    let read = match is_standard_stream(list) {
        true => std::io::stdin().read_to_end(&mut bytes),
        false => std::fs::File::open(list).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.map_err(|error| io(list, error))?;
    let text = narrow(&bytes);
    let lines = text.split(|byte| matches!(byte, b'\n' | b'\r')).map(<[u8]>::trim_ascii);
    Ok(lines.filter(|line| !line.is_empty() && !line.starts_with(b"#")).map(path_of_bytes).collect())
}

fn path_of_bytes(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}
