//! Finding a camera's photograph by the name that its file has for it.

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

/// In a folder that a user names: under ever fewer of the name's own folders, and then with another ending.
pub(super) fn in_folder(folder: &Path, name: &str) -> Option<PathBuf> {
    let parts: Vec<&str> =
        name.split(['/', '\\', ':']).filter(|part| !["", ".", ".."].contains(part)).collect();
    let find = |name: &str| with_any_ending(folder, name).into_iter().next();
    (0..parts.len()).find_map(|first| {
        let name = parts[first..].join("/");
        find(&name).or_else(|| find(Path::new(&name).with_extension("").to_str()?))
    })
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
