//! Where a model's photographs are. It does not say, so custom has to.

use std::path::{Path, PathBuf};

/// How far above a model the project's folder may be.
const MOST_FOLDERS_UP: usize = 3;

/// COLMAP's own first, then Nerfstudio's smaller copies, and the originals of Gaussian splatting.
const PHOTOGRAPH_FOLDERS: [&str; 6] = ["images", "images_2", "images_4", "images_8", "input", "photos"];

pub(super) struct Places {
    /// The model's folder and those above it, both as they were named and with links followed.
    projects: Vec<PathBuf>,
    customary: Vec<PathBuf>,
}

impl Places {
    pub fn around(cameras: &Path) -> Self {
        let folder = cameras.with_file_name(".");
        let mut projects: Vec<PathBuf> = Vec::new();
        for start in [folder.canonicalize(), std::path::absolute(&folder)].into_iter().flatten() {
            for project in start.ancestors().take(1 + MOST_FOLDERS_UP).flat_map(Path::canonicalize) {
                if !projects.contains(&project) {
                    projects.push(project);
                }
            }
        }
        let named = |name| projects.iter().map(move |project| project.join(name));
        let customary = PHOTOGRAPH_FOLDERS.iter().flat_map(named).filter(|folder| folder.is_dir()).collect();
        Self { projects, customary }
    }

    /// Every file that this name may mean, the likeliest first.
    pub fn find(&self, name: &str) -> Vec<PathBuf> {
        let name = name.replace('\\', "/");
        let inside = |folders: &[PathBuf], name: &str| -> Vec<PathBuf> {
            folders.iter().map(|folder| folder.join(name)).filter(|path| path.is_file()).collect()
        };
        let relative = name.trim_start_matches('/');
        let found = inside(&self.customary, relative);
        // The name may then be absolute. Two slashes would make Windows call another machine.
        if found.is_empty() {
            inside(&self.projects, if name.starts_with("//") { relative } else { &name })
        } else {
            found
        }
    }
}
