//! Finding and reading the material libraries that an OBJ names.

use std::collections::HashSet;
use std::path::PathBuf;

use super::options::MapStatement;
use super::tidy;
use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::files::named::NamedFile;
use crate::load::files::{sniff, text};
use crate::load::limits;
use crate::memory;

/// The memory that tidying may take for each byte of a library.
const TEXT_GROWTH: usize = 8;
/// The memory for one material: tobj's, ours, and the tables of names.
const BYTES_A_MATERIAL: usize = 2048;

/// A name in an OBJ, and the line that first gives it.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub name: String,
    pub line: u64,
}

/// A material, and the file that defines it.
pub(crate) type Defined = (tobj::Material, PathBuf);

pub(crate) struct Libraries {
    pub defined: Vec<Defined>,
    /// False if one is missing or damaged, which has had its warning.
    pub all_read: bool,
}

pub(crate) fn read_libraries(context: &mut Context, libraries: &[Mention]) -> Result<Libraries> {
    let mut defined = Vec::new();
    let mut lines = HashSet::new();
    let mut files = HashSet::new();
    let mut all_read = true;
    for mention in libraries.iter().filter(|mention| lines.insert(&mention.name)) {
        for found in find_libraries(context, mention) {
            let read = found.and_then(|file| match files.insert(file.identity()) {
                true => read_library(context, file),
                false => Ok(Vec::new()),
            });
            match read {
                Ok(materials) => defined.extend(materials),
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
                Err(error) => {
                    all_read = false;
                    context.warn(error);
                }
            }
            limits::check(defined.len() as u64, limits::MATERIALS, "materials")?;
        }
    }
    Ok(Libraries { defined, all_read })
}

/// A `mtllib` line is one name with spaces, or several names.
fn find_libraries(context: &mut Context, mention: &Mention) -> Vec<Result<NamedFile>> {
    let model = context.model.clone();
    let mut find = |name: &str| {
        let missing = |why: &str| {
            Error::new(ErrorKind::Io, format!("the material library '{name}' {why}")).at_line(mention.line)
        };
        context.find(name, &model).map_err(missing)
    };
    let tidied = text::name(mention.name.as_bytes());
    // Some exporters escape each space with a backslash.
    for whole in [text::unquote(&mention.name), &tidied, &tidied.replace("\\ ", " ")] {
        if let Ok(path) = find(whole) {
            return vec![Ok(path)];
        }
    }
    let mut names = Vec::new();
    let mut pending = Vec::new();
    for word in tidied.split(' ').filter(|word| !word.is_empty()) {
        pending.push(word);
        if word.trim_end_matches(['"', '\'']).to_lowercase().ends_with(".mtl") {
            names.push(std::mem::take(&mut pending).join(" "));
        }
    }
    names.extend((!pending.is_empty()).then(|| pending.join(" ")));
    names.iter().map(|name| find(text::unquote(&name.replace("\\ ", " ")))).collect()
}

fn read_library(context: &mut Context, file: NamedFile) -> Result<Vec<Defined>> {
    let bytes = file.read()?;
    let path = file.path;
    if let Some(cause) = sniff::impostor(&bytes).filter(|_| !bytes.is_empty()) {
        return Err(Error::invalid(cause).in_file(&path));
    }
    let in_library = |error: Error| error.in_file(&path);
    memory::check_room(TEXT_GROWTH * bytes.len()).map_err(in_library)?;
    let tidy = tidy::tidy(&text::narrow(&bytes)).map_err(in_library)?;
    memory::check_room(2 * tidy.text.len() + BYTES_A_MATERIAL * tidy.names.len()).map_err(in_library)?;
    for statement in &tidy.maps {
        context.list(&MapStatement::parse(statement).file, &path);
    }
    for warning in tidy.warnings {
        context.warn(warning.in_file(&path));
    }
    let unreadable = |error: tobj::LoadError| {
        Error::invalid(format!("the materials cannot be read: {error}")).in_file(&path)
    };
    let (materials, _) = tobj::load_mtl_buf(&mut tidy.text.as_bytes()).map_err(unreadable)?;
    let named = materials.into_iter().zip(tidy.names);
    Ok(named.map(|(material, name)| (tobj::Material { name, ..material }, path.clone())).collect())
}
