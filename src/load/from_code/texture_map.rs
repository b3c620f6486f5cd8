//! Pictures for the maps of materials that are made in code.

use std::sync::{Arc, Mutex, PoisonError};

use glam::Affine2;

use crate::error::{Error, ErrorKind, Result};
use crate::load::images::check_sides;
use crate::memory;
use crate::picture::Picture;
use crate::scene::{Bitmap, Filter, Levels, Map, Texture, TextureKind, Wrap};

/// A picture, and how it is laid on a surface. Clones share the picture, and so do all the
/// materials that are made with them.
#[derive(Clone, Debug)]
#[must_use]
pub struct TextureMap {
    image: Arc<Image>,
    uv_set: usize,
    transform: Affine2,
    wrap: [Wrap; 2],
    filter: Filter,
}

#[derive(Debug)]
struct Image {
    bitmap: Arc<Bitmap>,
    /// One for each way in which it has been used.
    textures: Mutex<Vec<Arc<Texture>>>,
}

impl TextureMap {
    /// It repeats, and is filtered trilinearly.
    pub fn new(picture: Picture) -> Self {
        let image = Arc::new(Image { bitmap: Arc::new(picture.into()), textures: Mutex::default() });
        Self {
            image,
            uv_set: 0,
            transform: Affine2::IDENTITY,
            wrap: [Wrap::Repeat; 2],
            filter: Filter::default(),
        }
    }

    /// This map with other wrapping, along u and along v.
    pub fn with_wrap(self, along_u: Wrap, along_v: Wrap) -> Self {
        Self { wrap: [along_u, along_v], ..self }
    }

    /// This map, showing the picture's nearest pixel and never a blend, where it is magnified and
    /// where it is minified.
    pub fn with_nearest(self, magnified: bool, minified: bool) -> Self {
        let levels = if minified { Levels::Finest } else { Levels::Blended };
        Self { filter: Filter { nearest_magnified: magnified, nearest_minified: minified, levels }, ..self }
    }

    /// This map, read where a transform takes the mesh's texture coordinates.
    pub fn with_transform(self, transform: Affine2) -> Self {
        Self { transform, ..self }
    }

    /// This map, read at the mesh's [second set](crate::MeshBuilder::second_uvs) of coordinates.
    pub fn with_second_uvs(self) -> Self {
        Self { uv_set: 1, ..self }
    }

    pub(super) fn as_map(&self, kind: TextureKind, channel: usize) -> Result<Map> {
        let Self { uv_set, transform, wrap, filter, .. } = *self;
        if !transform.is_finite() {
            return Err(Error::new(ErrorKind::Usage, "a map's transform must be finite"));
        }
        Ok(Map { texture: self.image.texture(kind)?, uv_set, transform, wrap, filter, channel })
    }
}

impl Image {
    fn texture(&self, kind: TextureKind) -> Result<Arc<Texture>> {
        // Made outside the lock, since that uses rayon.
        let textures = || self.textures.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(texture) = textures().iter().find(|texture| texture.kind == kind) {
            return Ok(texture.clone());
        }
        let Bitmap { width, height, .. } = *self.bitmap;
        check_sides((width, height))?;
        let lacking = || memory::lacking::<u64>(width as usize * height as usize);
        let starts_wide = self.bitmap.pixel_count() <= Texture::FEW_TEXELS;
        let texture = Arc::new(Texture::new(self.bitmap.clone(), kind, starts_wide).ok_or_else(lacking)?);
        textures().push(texture.clone());
        Ok(texture)
    }
}
