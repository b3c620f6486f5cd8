//! Pictures to draw over.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use frusta::{Camera, Picture, Result};

/// The one that `--background FILE` names.
pub(crate) struct Backing {
    path: PathBuf,
    picture: Arc<Picture>,
    /// At the size that was last asked for, since a series has few.
    fitted: Mutex<Arc<Picture>>,
}

impl Backing {
    pub fn open(path: &Path) -> Result<Self> {
        let picture = Arc::new(Picture::open_upright(path)?);
        Ok(Self { path: path.to_owned(), fitted: Mutex::new(picture.clone()), picture })
    }

    pub fn size(&self) -> [u32; 2] {
        [self.picture.width(), self.picture.height()]
    }

    /// It is an error if the camera's picture has another shape.
    pub fn for_camera(&self, camera: &Camera) -> Result<Arc<Picture>> {
        let fitted = || self.fitted.lock().unwrap_or_else(PoisonError::into_inner);
        let last = fitted().clone();
        if (last.width(), last.height()) == (camera.width(), camera.height()) {
            return Ok(last);
        }
        // Outside the lock, since it uses rayon.
        let resized = Picture::clone(&self.picture).resized(camera.width(), camera.height());
        let resized = Arc::new(resized.map_err(|error| error.in_file(&self.path))?);
        *fitted() = resized.clone();
        Ok(resized)
    }
}

/// For files that hold no alpha. White is what NeRF's own pictures are laid on.
pub(crate) fn on_white(picture: Arc<Picture>) -> Result<Arc<Picture>> {
    let pixels = picture.rgba().as_chunks::<4>().0;
    if pixels.iter().all(|pixel| pixel[3] == u8::MAX) {
        return Ok(picture);
    }
    let flatten = |&[red, green, blue, alpha]: &[u8; 4]| {
        [red, green, blue, u8::MAX]
            .map(|level| u8::MAX - ((u32::from(u8::MAX - level) * u32::from(alpha) + 127) / 255) as u8)
    };
    Picture::from_rgba(picture.width(), picture.height(), pixels.iter().flat_map(flatten).collect())
        .map(Arc::new)
}
