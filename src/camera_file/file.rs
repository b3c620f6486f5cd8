//! The cameras of a file.

use std::path::{Path, PathBuf};

use super::saved;
use crate::camera::{Camera, CameraBuilder};
use crate::error::{Error, ErrorKind, Result};
use crate::output::write_whole;
use crate::picture::Picture;

/// The cameras of a COLMAP model, a NeRF file or frusta's own camera file.
///
/// ```
/// use frusta::{Camera, CameraFile, Scene};
///
/// let scene = Scene::open("assets/gears.obj")?;
/// let camera = Camera::framing(&scene, 640, 480)?;
/// let path = std::env::temp_dir().join("gears-cameras.json");
/// CameraFile::save(&path, [("first", &camera)])?;
///
/// let file = CameraFile::open(&path)?;
/// assert_eq!(file.cameras()[0].builder().build(&scene)?, camera);
/// # Ok::<(), frusta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CameraFile {
    pub(super) cameras: Vec<StoredCamera>,
    pub(super) warnings: Vec<String>,
    pub(super) sources: Vec<PathBuf>,
    pub(super) has_applied_transform: bool,
}

impl CameraFile {
    /// At least one. COLMAP's come in the order of their image ids, and others in the file's.
    pub fn cameras(&self) -> &[StoredCamera] {
        &self.cameras
    }

    /// What in the file is not drawn as it says, a line for each cause.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The files that were read, and the photographs, masks and depth maps that they name and that were found.
    pub fn sources(&self) -> &[PathBuf] {
        &self.sources
    }

    /// Whether Nerfstudio moved the file's world away from that of the original poses. A model from before
    /// that needs [`CameraReader::undo_applied_transform`](crate::CameraReader::undo_applied_transform).
    pub fn has_applied_transform(&self) -> bool {
        self.has_applied_transform
    }

    /// The JSON of frusta's own camera file, which reads back to the same pixels. Each camera comes with its name.
    pub fn encode<'a>(cameras: impl IntoIterator<Item = (impl AsRef<str>, &'a Camera)>) -> Vec<u8> {
        let line = |(name, camera): (_, &Camera)| {
            (saved::describe(AsRef::as_ref(&name), camera), saved::version_for(camera))
        };
        let (lines, versions): (Vec<String>, Vec<u32>) = cameras.into_iter().map(line).unzip();
        saved::join(&lines, &versions)
    }

    /// Saves what [`encode`](Self::encode) gives. The file is written whole or not at all.
    pub fn save<'a>(
        path: impl AsRef<Path>,
        cameras: impl IntoIterator<Item = (impl AsRef<str>, &'a Camera)>,
    ) -> Result<()> {
        write_whole(path, &Self::encode(cameras))
    }
}

/// One camera of a [`CameraFile`].
#[derive(Clone, Debug)]
pub struct StoredCamera {
    pub(super) name: String,
    /// Just as the file has it, for messages.
    pub(super) written_name: String,
    pub(super) photograph: Option<PathBuf>,
    pub(super) builder: CameraBuilder,
    pub(super) has_own_size: bool,
}

impl StoredCamera {
    /// Its photograph's name without the extension, or else its number. The folders are kept, with `/`
    /// between them, only in a file where two names would be the same. It never leads out of a folder.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its photograph, if that is where the file says, where COLMAP or Nerfstudio keeps them, or in the folder of
    /// [`CameraReader::photos`](crate::CameraReader::photos).
    pub fn photograph(&self) -> Option<&Path> {
        self.photograph.as_deref()
    }

    /// Its photograph, [`resized`](Picture::resized) to the camera's size, to draw over. EXIF does not turn it,
    /// since COLMAP and Nerfstudio calibrate the pixels as they are stored.
    pub fn open_photograph(&self) -> Result<Picture> {
        let Some(path) = &self.photograph else {
            let name = if self.written_name.is_empty() { &self.name } else { &self.written_name };
            return Err(Error::new(ErrorKind::Io, format!("the photograph '{name:.200}' was not found")));
        };
        let [width, height] = self.builder.size();
        Picture::open(path)?.resized(width, height).map_err(|error| error.in_file(path))
    }

    /// Whether the file states its size, so that [`CameraReader::size`](crate::CameraReader::size) has no effect.
    #[doc(hidden)]
    pub fn has_own_size(&self) -> bool {
        self.has_own_size
    }

    /// Its size, pose and lens. Building it fits the near and far planes to a scene, unless the file has them.
    pub fn builder(&self) -> CameraBuilder {
        self.builder.clone()
    }
}
