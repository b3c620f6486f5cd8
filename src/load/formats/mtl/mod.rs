//! MTL libraries: found, tidied, parsed by tobj, and matched to the names that an OBJ uses.

mod convert;
mod options;
mod tidy;

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

pub(crate) use convert::convert_all;

use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::files::read::read_file;
use crate::load::files::sniff;
use crate::load::files::text;
use crate::load::limits;
use crate::scene::Material;

/// A name in an OBJ, and the line that first gives it.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub name: String,
    pub line: u64,
}

/// A material, and the file that defines it.
pub(crate) type Defined = (tobj::Material, PathBuf);

/// Returns a material for each of the `used` names, and how many the libraries define.
pub(crate) fn load(
    context: &mut Context,
    libraries: &[Mention],
    used: &[Option<Mention>],
) -> Result<(Vec<Material>, usize)> {
    let (mut defined, mut lines, mut files) = (Vec::new(), HashSet::new(), HashSet::new());
    let mut all_read = true;
    for mention in libraries.iter().filter(|mention| lines.insert(&mention.name)) {
        for found in find_libraries(context, mention) {
            let read =
                found.and_then(|path| match files.insert(path.canonicalize().unwrap_or(path.clone())) {
                    true => read_library(context, path),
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

    // The first definition wins, and an exact name wins over another letter case or code page.
    let exact: HashMap<&str, &Defined> =
        defined.iter().rev().map(|defined| (defined.0.name.as_str(), defined)).collect();
    let loose = |name: &str| text::spellings(name).into_iter().map(|spelling| spelling.to_lowercase());
    let similar: HashMap<String, &Defined> = defined
        .iter()
        .rev()
        .flat_map(|defined| loose(&defined.0.name).map(move |name| (name, defined)))
        .collect();
    let mut undefined = Vec::new();
    let mut choose = |mention: &Option<Mention>| {
        let Some(Mention { name, line }) = mention else {
            return defined.first().filter(|_| defined.len() == 1 && used.len() == 1);
        };
        let found = exact
            .get(name.as_str())
            .copied()
            .or_else(|| loose(name).find_map(|name| similar.get(&name).copied()));
        // These are how exporters say that there is no material. A missing library has had its warning.
        let means_none = ["", "(null)", "none", "default"].contains(&name.to_lowercase().as_str());
        if found.is_none() && all_read && !means_none {
            undefined.push((text::quoted(name.as_bytes()), *line));
        }
        found
    };
    let chosen: Vec<Option<&Defined>> = used.iter().map(&mut choose).collect();
    if let Some(&(_, line)) = undefined.first() {
        const MOST_NAMED: usize = 8;
        let mut names: Vec<String> =
            undefined.iter().take(MOST_NAMED).map(|(name, _)| name.clone()).collect();
        names.extend(
            (undefined.len() > MOST_NAMED).then(|| format!("or {} more", undefined.len() - MOST_NAMED)),
        );
        context
            .warn(Error::invalid(format!("no material library defines {}", names.join(", "))).at_line(line));
    }
    Ok((convert_all(context, &chosen)?, exact.len()))
}

/// A `mtllib` line is one name with spaces, or several names.
fn find_libraries(context: &mut Context, mention: &Mention) -> Vec<Result<PathBuf>> {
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
    let (mut names, mut pending) = (Vec::new(), Vec::new());
    for word in tidied.split(' ').filter(|word| !word.is_empty()) {
        pending.push(word);
        if word.trim_end_matches(['"', '\'']).to_lowercase().ends_with(".mtl") {
            names.push(std::mem::take(&mut pending).join(" "));
        }
    }
    names.extend((!pending.is_empty()).then(|| pending.join(" ")));
    names.iter().map(|name| find(text::unquote(&name.replace("\\ ", " ")))).collect()
}

fn read_library(context: &mut Context, path: PathBuf) -> Result<Vec<Defined>> {
    let bytes = read_file(&path)?;
    if let Some(cause) = sniff::impostor(&bytes).filter(|_| !bytes.is_empty()) {
        return Err(Error::invalid(cause).in_file(&path));
    }
    let tidy = tidy::tidy(&text::narrow(&bytes)).map_err(|error| error.in_file(&path))?;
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
