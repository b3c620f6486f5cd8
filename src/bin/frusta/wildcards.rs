//! `*` and `?` in the names of models, which Windows's shells leave to the program.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};

use clap::CommandFactory;
use frusta::Result;
use glob::Pattern;

use crate::arguments::Arguments;
use crate::errors::usage;

/// The command line, with each pattern among its models replaced by the files that match.
pub(crate) fn expand(words: Vec<OsString>) -> Result<Vec<OsString>> {
    let models = models_among(&words);
    let mut expanded = Vec::new();
    for word in words {
        let path = Path::new(&word);
        if !models.contains(&word) || path.components().all(|part| pattern_of(part).is_none()) {
            expanded.push(word);
            continue;
        }
        let found = matches(path);
        if found.is_empty() {
            return Err(usage("no file matches this pattern").in_file(path));
        }
        expanded.extend(found.into_iter().map(unmistakable));
    }
    Ok(expanded)
}

/// Empty if the words do not parse, which is reported when they are parsed in earnest.
fn models_among(words: &[OsString]) -> Vec<OsString> {
    let Ok(main) = Arguments::command().try_get_matches_from(words) else { return Vec::new() };
    let command = main.subcommand().map_or(&main, |(_, command)| command);
    command.try_get_raw("models").into_iter().flatten().flatten().map(OsStr::to_owned).collect()
}

/// In lower case. Brackets stand for themselves, since Windows allows them in names.
fn pattern_of(part: Component) -> Option<Pattern> {
    let Component::Normal(name) = part else { return None };
    let name = name.to_str().filter(|name| name.contains(['*', '?']))?;
    let mut letters: Vec<char> = name.to_lowercase().replace('[', "[[]").chars().collect();
    letters.dedup_by(|next, last| *next == '*' && *last == '*');
    Pattern::new(&String::from_iter(letters)).ok()
}

/// In order. As in other shells, only a dot matches the dot that starts a hidden name.
fn matches(path: &Path) -> Vec<PathBuf> {
    let mut found = vec![PathBuf::new()];
    for part in path.components() {
        let Some(pattern) = pattern_of(part) else {
            found.iter_mut().for_each(|folder| folder.push(part));
            continue;
        };
        let fits = |name: &OsString| {
            let name = name.to_string_lossy().to_lowercase();
            pattern.matches(&name) && (!name.starts_with('.') || pattern.as_str().starts_with('.'))
        };
        let inside = |folder: PathBuf| {
            let entries = folder.join(".").read_dir().into_iter().flatten().flatten();
            entries.map(|entry| entry.file_name()).filter(fits).map(move |name| folder.join(name))
        };
        found = found.into_iter().flat_map(inside).collect();
    }
    found.retain(|path| path.exists());
    found.sort();
    found
}

/// So that a file's name is never taken for a flag or a command.
fn unmistakable(path: PathBuf) -> OsString {
    let is_ambiguous = path.extension().is_none() || path.as_os_str().as_encoded_bytes().starts_with(b"-");
    if is_ambiguous && path.is_relative() { Path::new(".").join(path) } else { path }.into()
}
