//! A scene's images, each decoded once, and the textures that are made of them.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;

use super::encoded::{Encoded, Source, check_sides};
use crate::error::{Error, ErrorKind, Result};
use crate::load::limits;
use crate::picture::Picture;
use crate::scene::{Alpha, Map, Material, Texture, TextureKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ImageId(usize);

#[derive(Default)]
pub(crate) struct Images {
    /// `None` for one that could not be decoded.
    decoded: Vec<Option<Picture>>,
    waiting: Vec<Source>,
    by_path: HashMap<PathBuf, ImageId>,
    textures: HashMap<(ImageId, TextureKind), Arc<Texture>>,
    opacities: HashMap<(ImageId, usize), Alpha>,
    texel_count: u64,
}

impl Images {
    pub fn request(&mut self, source: Source) -> ImageId {
        let new = ImageId(self.decoded.len() + self.waiting.len());
        let id = match &source {
            Source::File(path) => {
                *self.by_path.entry(path.canonicalize().unwrap_or(path.clone())).or_insert(new)
            }
            Source::Embedded(..) => new,
        };
        if id == new {
            self.waiting.push(source);
        }
        id
    }

    /// Adds an image that needs no decoding.
    pub fn insert(&mut self, image: Picture) -> Result<ImageId> {
        check_sides((image.width, image.height))?;
        self.decoded.push(Some(image));
        Ok(ImageId(self.decoded.len() - 1))
    }

    /// Decodes what is waiting, in parallel. Damaged images are returned; those past a limit are an error.
    pub fn decode(&mut self) -> Result<Vec<Error>> {
        let opened: Vec<Result<Encoded>> =
            std::mem::take(&mut self.waiting).into_par_iter().map(Encoded::open).collect();
        for image in &opened {
            match image {
                Ok(image) => self.texel_count += image.texel_count,
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error.clone()),
                Err(_) => {}
            }
        }
        limits::check(self.texel_count, limits::TEXELS, "pixels of textures")?;
        let decoded: Vec<Result<Picture>> =
            opened.into_par_iter().with_max_len(1).map(|image| image?.into_picture()).collect();
        let damaged = decoded.iter().filter_map(|image| image.as_ref().err().cloned()).collect();
        self.decoded.extend(decoded.into_iter().map(Result::ok));
        Ok(damaged)
    }

    pub fn decoded_count(&self) -> usize {
        self.decoded.iter().flatten().count()
    }

    /// `None` if the image is damaged.
    pub fn map(&mut self, id: ImageId, kind: TextureKind) -> Option<Map> {
        let image = self.decoded[id.0].as_ref()?;
        Some(Map::new(
            self.textures.entry((id, kind)).or_insert_with(|| Arc::new(Texture::new(image, kind))).clone(),
        ))
    }

    /// Sets a colour map whose alpha, if it has any, cuts or blends the material.
    pub fn give_color_map(&mut self, material: &mut Material, id: ImageId) {
        let alpha = self.opacity(id, 3);
        material.base_map = self
            .map(id, if alpha == Alpha::Opaque { TextureKind::Color } else { TextureKind::ColorWithAlpha });
        material.alpha = material.alpha.weaker(alpha);
    }

    /// What a channel would do as opacity. One that is nearly all on or off is a cut-out, whose
    /// few other values are only its smoothed edges.
    pub fn opacity(&mut self, id: ImageId, channel: usize) -> Alpha {
        const NEARLY: u8 = 8;
        let Some(image) = &self.decoded[id.0] else { return Alpha::Opaque };
        *self.opacities.entry((id, channel)).or_insert_with(|| {
            let values = || image.rgba.as_chunks::<4>().0.iter().map(|pixel| pixel[channel]);
            // An alpha that is zero throughout is an unused fourth byte, as in many BMP and TGA files.
            if values().fold(255, u8::min) >= 255 - NEARLY || channel == 3 && values().all(|value| value == 0)
            {
                return Alpha::Opaque;
            }
            let solid = values().filter(|&value| value >= 255 - NEARLY).count();
            let partial = values().filter(|value| (NEARLY..255 - NEARLY).contains(value)).count();
            if 8 * partial <= solid { Alpha::Cutout(0.5) } else { Alpha::Blend }
        })
    }

    /// Whether it holds tangent-space normals: unit vectors, nearly all pointing out.
    pub fn is_normal_map(&self, id: ImageId) -> bool {
        const PROBES: usize = 1021;
        let pixels = self.decoded[id.0].as_ref().map_or(&[][..], |image| image.rgba.as_chunks::<4>().0);
        let probes = || pixels.iter().step_by(pixels.len() / PROBES + 1);
        let is_normal = |pixel: &&[u8; 4]| {
            let vector = glam::Vec3::new(pixel[0].into(), pixel[1].into(), pixel[2].into()) / 127.5 - 1.0;
            vector.z > 0.0
                && (vector.length() - 1.0).abs() < 0.25
                && pixel[2] > pixel[0].min(pixel[1]).saturating_add(8)
        };
        2 * probes().filter(is_normal).count() > probes().count()
    }
}
