//! Which models make each scene of a run, and what `{name}` is for it.

use std::ffi::OsString;
use std::path::PathBuf;

use frusta::Result;

use crate::errors::usage;
use crate::models::{self, is_standard_stream};

/// One scene.
#[derive(Clone)]
pub(super) struct Job {
    pub models: Vec<PathBuf>,
    pub name: OsString,
    /// Where its animation decides this, it is 1 until the scene has loaded.
    pub frame_count: usize,
}

/// Sorted by name, so that every machine splits them alike however its shell orders a pattern.
pub(super) fn jobs(paths: Vec<PathBuf>, one_each: bool, frame_count: usize) -> Result<Vec<Job>> {
    if !one_each {
        if let Some(folder) = paths.iter().find(|path| path.is_dir()) {
            return Err(usage(
                "this is a folder, not a model: put {name} in the output to render each model in it",
            )
            .in_file(folder));
        }
        return Ok(vec![Job { models: paths, name: OsString::new(), frame_count }]);
    }
    let mut jobs = Vec::new();
    for path in paths {
        let (folder, models) = if path.is_dir() {
            (&*path, models::in_folder(&path)?)
        } else {
            (path.parent().unwrap_or(&path), vec![path.clone()])
        };
        for model in models {
            let name = if is_standard_stream(&model) {
                "stdin".into()
            } else {
                models::without_extension(model.strip_prefix(folder).unwrap_or(&model))
            };
            // A file called `...obj` must not climb out of the output's folder.
            let name = if name.components().all(|part| matches!(part, std::path::Component::Normal(_))) {
                name
            } else {
                "_".into()
            };
            jobs.push(Job { models: vec![model], name: name.into(), frame_count });
        }
    }
    jobs.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(jobs)
}
