//! Which of an archive's members is its model.

use std::path::Path;

use super::context::Context;
use super::files::archive::Archive;
use super::files::extensions::{has_extension, is_readable_model, rank};
use super::files::foreign;
use crate::error::{Error, Result};

/// An error names no more models than this.
const MOST_NAMED: usize = 4;

/// Whether it is a 3MF package, which is one model as a whole.
pub(super) fn is_3mf(archive: &Archive) -> bool {
    let has_model = || archive.members.iter().any(|member| has_extension(Path::new(&member.name), "model"));
    archive.member_at("3D/3dmodel.model").is_some()
        || archive.member_at("_rels/.rels").is_some() && has_model()
}

/// The model that its manifest names, or else its one model, in the best of the formats that it comes in.
/// Without a model, the one archive that it holds.
pub(super) fn choose_model(context: &mut Context, archive: &Archive) -> Result<usize> {
    #[cfg(feature = "collada")]
    if let Some(member) = super::formats::collada::root_member(archive) {
        return Ok(member);
    }
    let names = archive.members.iter().map(|member| Path::new(&member.name)).enumerate();
    let shown: Vec<(usize, &Path)> = names.filter(|(_, name)| !is_hidden(name)).collect();
    let those = |is_wanted: &dyn Fn(&Path) -> bool| -> Vec<(usize, &Path)> {
        shown.iter().copied().filter(|(_, name)| is_wanted(name)).collect()
    };
    // A scan often has its offset beside it, as a list of one point.
    let kinds = [
        those(&|name| rank(name).is_some() && !has_extension(name, "xyz")),
        those(&|name| has_extension(name, "zip") || has_extension(name, "gz")),
        those(&|name| has_extension(name, "xyz")),
    ];
    let mut found = kinds.iter().find(|kind| !kind.is_empty()).cloned().unwrap_or_default();
    found.sort_by_key(|(_, name)| (!is_readable_model(name), rank(name)));

    let Some(&(best, name)) = found.first() else {
        let refusal = |&(member, name): &(usize, &Path)| {
            Some(foreign::by_name(name)?.in_file(&archive.path_of(member)))
        };
        return match (foreign::by_name(&archive.path).or_else(|| shown.iter().find_map(refusal)), &shown[..])
        {
            (Some(refusal), _) => Err(refusal),
            // Its content will say what it is.
            (None, [(only, _)]) => Ok(*only),
            (None, _) => Err(Error::invalid("this ZIP archive holds no model")),
        };
    };
    let is_other_form = |(_, other): &(usize, &Path)| {
        other.file_stem().zip(name.file_stem()).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
            && rank(other) != rank(name)
    };
    if !found[1..].iter().all(is_other_form) {
        let (count, names) = (found.len(), listing(&found));
        let cause = format!(
            "this ZIP archive holds {count} models ({names}): unpack it, and open those that you want"
        );
        return Err(Error::invalid(cause));
    }
    let mut left_out = kinds.concat();
    left_out.retain(|&(member, _)| member != best);
    if !left_out.is_empty() {
        context.note(&format!("'{}' is read, and not {}", name.display(), listing(&left_out)));
    }
    Ok(best)
}

fn listing(members: &[(usize, &Path)]) -> String {
    let mut names: Vec<String> =
        members.iter().take(MOST_NAMED).map(|(_, name)| format!("'{}'", name.display())).collect();
    names.extend((members.len() > MOST_NAMED).then(|| "…".to_owned()));
    names.join(", ")
}

/// macOS adds a file of notes for each real one, under the same extension.
fn is_hidden(name: &Path) -> bool {
    name.starts_with("__MACOSX")
        || name.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}
