//! What a file's name says, where its content cannot be looked at.

use std::path::Path;

/// In the order in which they win over one another. Each comes with whether this build reads it.
const MODELS: [(&str, bool); 12] = [
    ("glb", true),
    ("gltf", true),
    ("obj", true),
    ("ply", true),
    ("stl", true),
    ("fbx", cfg!(feature = "fbx")),
    ("dae", cfg!(feature = "collada")),
    ("zae", cfg!(feature = "collada")),
    ("3mf", cfg!(feature = "3mf")),
    ("off", true),
    ("drc", cfg!(feature = "draco")),
    ("xyz", true),
];

pub(crate) fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// Whether it is named as a model that this build reads.
pub(crate) fn is_readable_model(path: &Path) -> bool {
    rank(path).is_some_and(|rank| MODELS[rank].1)
}

/// Of one model in several formats, the lowest is the best to read.
pub(crate) fn rank(path: &Path) -> Option<usize> {
    MODELS.iter().position(|(extension, _)| has_extension(path, extension))
}
