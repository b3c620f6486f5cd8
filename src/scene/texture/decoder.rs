//! From an image's bytes to linear 15-bit texels, which an integer multiply-add can filter.

use std::sync::Arc;

use super::bitmap::{Bitmap, rgba};
use crate::color::linear_from_byte;

pub(crate) type Texel = [i16; 4];

/// The texel value of 1.0.
pub(super) const ONE: f32 = i16::MAX as f32;

/// The height of white above black in a height map, as a share of the image's longer side.
/// MTL gives it no unit. This much shows mortar and grain without making a photograph look molten.
const RELIEF: f32 = 1.0 / 256.0;

/// How an image's bytes are to be understood.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TextureKind {
    /// sRGB, with an alpha that does not weigh the colour.
    Color,
    /// sRGB, stored times alpha so that hidden texels do not bleed into visible ones.
    ColorWithAlpha,
    /// Linear numbers: normals, roughness, opacity.
    Data,
    /// Linear numbers in red and green alone. Blue is stored as the z of a normal with that x and y.
    TwoChannels,
    /// Heights, stored as the normal map of that relief.
    Height,
}

/// Rows count from the bottom.
pub(super) struct Decoder {
    pub image: Arc<Bitmap>,
    kind: TextureKind,
    for_color: [i16; 256],
    for_alpha: [i16; 256],
}

impl Decoder {
    pub fn new(image: Arc<Bitmap>, kind: TextureKind) -> Self {
        let from_srgb = || std::array::from_fn(|byte| quantize(linear_from_byte(byte as u8)));
        let from_linear = std::array::from_fn(|byte| quantize(byte as f32 / 255.0));
        let is_color = matches!(kind, TextureKind::Color | TextureKind::ColorWithAlpha);
        Self {
            image,
            kind,
            for_color: if is_color { from_srgb() } else { from_linear },
            for_alpha: from_linear,
        }
    }

    pub fn size(&self) -> [usize; 2] {
        [self.image.width as usize, self.image.height as usize]
    }

    /// The number of the first pixel of a row.
    fn row_start(&self, y: usize) -> usize {
        let [width, height] = self.size();
        (height - 1 - y) * width
    }

    #[inline]
    pub fn texel(&self, x: usize, y: usize) -> Texel {
        match self.kind {
            TextureKind::Height => self.normal_from_heights(x, y),
            _ => self.finish(self.image.pixel(self.row_start(y) + x)),
        }
    }

    pub fn row(&self, y: usize, texels: &mut [Texel]) {
        match (self.kind, self.image.channels) {
            (TextureKind::Color | TextureKind::Data, 1) => self.plain_row::<1>(y, texels),
            (TextureKind::Color | TextureKind::Data, 3) => self.plain_row::<3>(y, texels),
            (TextureKind::Color | TextureKind::Data, 4) => self.plain_row::<4>(y, texels),
            _ => texels.iter_mut().enumerate().for_each(|(x, texel)| *texel = self.texel(x, y)),
        }
    }

    fn plain_row<const CHANNELS: usize>(&self, y: usize, texels: &mut [Texel]) {
        let pixels = &self.image.bytes.as_chunks::<CHANNELS>().0[self.row_start(y)..];
        texels.iter_mut().zip(pixels).for_each(|(texel, pixel)| *texel = self.look_up(rgba(pixel)));
    }

    #[inline(always)]
    fn look_up(&self, pixel: [u8; 4]) -> Texel {
        let [red, green, blue, alpha] = pixel.map(usize::from);
        [self.for_color[red], self.for_color[green], self.for_color[blue], self.for_alpha[alpha]]
    }

    #[inline(always)]
    fn finish(&self, pixel: [u8; 4]) -> Texel {
        let mut texel = self.look_up(pixel);
        if self.kind == TextureKind::ColorWithAlpha {
            for channel in &mut texel[..3] {
                *channel = ((*channel as u32 * u32::from(pixel[3]) + 127) / 255) as i16;
            }
        } else if self.kind == TextureKind::TwoChannels {
            let [x, y] = [texel[0], texel[1]].map(|channel| f32::from(channel) * (2.0 / ONE) - 1.0);
            texel[2] = quantize((1.0 - x * x - y * y).max(0.0).sqrt() * 0.5 + 0.5);
        }
        texel
    }

    fn normal_from_heights(&self, x: usize, y: usize) -> Texel {
        let [width, height] = self.size();
        let around = |at: usize, side: usize| {
            [at.checked_sub(1).unwrap_or(side - 1), if at + 1 == side { 0 } else { at + 1 }]
        };
        let ([left, right], [below, above]) = (around(x, width), around(y, height));
        let brightness = |x: usize, y: usize| {
            let [red, green, blue, _] = self.image.pixel(self.row_start(y) + x).map(f32::from);
            red + green + blue
        };
        // A central difference spans two texels.
        let steepness = RELIEF * width.max(height) as f32 / (2.0 * 3.0 * 255.0);
        let along_u = (brightness(left, y) - brightness(right, y)) * steepness;
        let along_v = (brightness(x, below) - brightness(x, above)) * steepness;
        let normal = glam::Vec3::new(along_u, along_v, 1.0).normalize() * 0.5 + 0.5;
        normal.extend(1.0).to_array().map(quantize)
    }
}

fn quantize(value: f32) -> i16 {
    (value * ONE + 0.5) as i16
}
