//! Finding a camera's photograph by the name that its file has for it.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

/// A photograph's name may leave out its extension.
const ENDINGS: [&str; 12] =
    ["", ".png", ".jpg", ".jpeg", ".exr", ".webp", ".bmp", ".tga", ".tif", ".PNG", ".JPG", ".JPEG"];

/// Nerfstudio's smaller copies, beside `images`, each with its scale.
const SMALLER_FOLDERS: [(&str, f64); 3] = [("images_2", 0.5), ("images_4", 0.25), ("images_8", 0.125)];

/// Every file in a folder that a name may mean, the likeliest first.
pub(super) fn with_any_ending(folder: &Path, name: &str) -> Vec<PathBuf> {
    ENDINGS
        .iter()
        .map(|ending| folder.join(format!("{name}{ending}")))
        .filter(|path| path.is_file())
        .collect()
}

/// A folder that a user names. A photograph may be in it under fewer of its name's own folders, unless the
/// rest of that name is another camera's too.
pub(super) struct NamedFolder<'a> {
    folder: &'a Path,
    /// How many cameras' names end in each path.
    uses: HashMap<String, usize>,
}

impl<'a> NamedFolder<'a> {
    pub fn new<'b>(folder: &'a Path, names: impl Iterator<Item = &'b str>) -> Self {
        let mut uses = HashMap::new();
        for tail in HashSet::<&str>::from_iter(names).into_iter().flat_map(tails) {
            *uses.entry(tail).or_default() += 1;
        }
        Self { folder, uses }
    }

    /// By its own ending, and then by another.
    pub fn find(&self, name: &str) -> Option<PathBuf> {
        let find = |name: &str| with_any_ending(self.folder, name).into_iter().next();
        let is_its_own = |(dropped, tail): &(usize, String)| {
            *dropped == 0 || self.uses.get(tail).is_none_or(|&uses| uses == 1)
        };
        let mut own = tails(name).into_iter().enumerate().filter(is_its_own);
        own.find_map(|(_, tail)| find(&tail).or_else(|| find(Path::new(&tail).with_extension("").to_str()?)))
    }
}

/// A name under ever fewer of its folders.
fn tails(name: &str) -> Vec<String> {
    const DEEPEST: usize = 16;
    let parts: Vec<&str> =
        name.split(['/', '\\', ':']).filter(|part| !["", ".", ".."].contains(part)).collect();
    (parts.len().saturating_sub(DEEPEST)..parts.len()).map(|first| parts[first..].join("/")).collect()
}

/// The smaller copies of a photograph that a transforms.json in this folder names, the largest first.
pub(super) fn smaller_copies(folder: &Path, name: &str) -> Vec<PathBuf> {
    let name = name.rsplit(['/', '\\', ':']).next().unwrap_or_default();
    let folders =
        SMALLER_FOLDERS.iter().map(|(smaller, _)| folder.join(smaller)).filter(|folder| folder.is_dir());
    folders.flat_map(|folder| with_any_ending(&folder, name)).collect()
}

/// Of a photograph's copies, the one that was made at this scale, and else the first.
pub(super) fn best_for(copies: &[PathBuf], scale: f64) -> Option<&PathBuf> {
    let folder = SMALLER_FOLDERS.iter().find(|(_, own)| *own == scale);
    let is_inside =
        |copy: &&PathBuf| folder.is_some_and(|(folder, _)| copy.iter().any(|part| part == *folder));
    copies.iter().find(is_inside).or(copies.first())
}
