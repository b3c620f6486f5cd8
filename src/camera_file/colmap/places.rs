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
        let folders = projects.iter().flat_map(|project| PHOTOGRAPH_FOLDERS.map(|name| project.join(name)));
        let customary = folders.filter(|folder| folder.is_dir()).collect();
        Self { projects, customary }
    }

    /// Of the files that were found for a model's photographs, which are its own: those in the nearest folder
    /// that has any, and its smaller copies. Another may hold the same names with another lens.
    pub fn own_among<'a>(&'a self, found: &[Vec<PathBuf>]) -> impl Fn(&PathBuf) -> bool + use<'a> {
        let has_any = |folder: &&PathBuf| found.iter().flatten().any(|path| path.starts_with(folder));
        let own = self.customary.iter().find(has_any);
        let is_of_images = |folder: &Path| {
            folder.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"images"))
        };
        move |path| match (own, self.customary.iter().find(|folder| path.starts_with(folder))) {
            (Some(own), Some(its)) => {
                own == its || own.parent() == its.parent() && is_of_images(own) && is_of_images(its)
            }
            _ => true,
        }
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
