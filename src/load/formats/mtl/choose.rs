//! Matching the names that an OBJ uses to the materials that its libraries define.

use std::collections::HashMap;

use super::convert::convert_all;
use super::library::{Defined, Libraries, Mention, read_libraries};
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::text;
use crate::scene::Material;

/// Returns a material for each of the `used` names, and how many the libraries define.
pub(crate) fn load(
    context: &mut Context,
    libraries: &[Mention],
    used: &[Option<Mention>],
) -> Result<(Vec<Material>, usize)> {
    let Libraries { defined, all_read } = read_libraries(context, libraries)?;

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
