//! Mipmapped textures, laid out for the sampler.
//!
//! Texels are linear 15-bit integers, so that filtering is an integer multiply-add with no sRGB
//! decoding. Each level has a border that repeats its opposite side, so that the four
//! texels of a bilinear sample are always two adjacent pairs.

use crate::color::linear_from_byte;
use crate::parallel;
use crate::picture::Picture;

pub(crate) type Texel = [i16; 4];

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

pub(crate) struct Texture {
    pub width: u32,
    pub height: u32,
    pub kind: TextureKind,
    pub level_count: usize,
    /// Where each level begins in `texels`.
    pub level_starts: [i32; Self::MAX_LEVELS],
    /// Bottom row first.
    pub texels: Vec<Texel>,
}

/// The height of white above black in a height map, as a share of the image's longer side.
/// MTL gives it no unit. This much shows mortar and grain without making a photograph look molten.
const RELIEF: f32 = 1.0 / 256.0;

impl Texture {
    /// The texel value of 1.0.
    pub const ONE: f32 = i16::MAX as f32;
    pub const MAX_SIDE: u32 = 16384;
    pub const MAX_LEVELS: usize = 16;

    /// The image's sides are from 1 to [`Self::MAX_SIDE`]. `None` if there is not enough memory.
    pub fn new(image: &Picture, kind: TextureKind) -> Option<Self> {
        let decoder = Decoder::new(image, kind);
        let size = [image.width as usize, image.height as usize];
        Self::with_mipmaps(image.width, image.height, kind, &|finest| {
            fill_level(finest, size, |y, row| decoder.decode_row(y, row))
        })
    }

    /// With its border.
    pub fn finest_level(&self) -> &[Texel] {
        &self.texels[..self.level_starts[1] as usize]
    }

    pub fn from_finest_level(width: u32, height: u32, kind: TextureKind, texels: &[Texel]) -> Option<Self> {
        Self::with_mipmaps(width, height, kind, &|finest| finest.copy_from_slice(texels))
    }

    fn with_mipmaps(
        width: u32,
        height: u32,
        kind: TextureKind,
        fill_finest: &dyn Fn(&mut [Texel]),
    ) -> Option<Self> {
        let level_count = width.max(height).ilog2() as usize + 1;
        let size = |level: usize| [width, height].map(|side| (side as usize >> level).max(1));
        let mut level_starts = [0; Self::MAX_LEVELS];
        for level in 0..level_count {
            let [columns, rows] = size(level);
            level_starts[level + 1] = level_starts[level] + ((columns + 2) * (rows + 2)) as i32;
        }
        let start = |level: usize| level_starts[level] as usize;

        let mut texels = bytemuck::try_zeroed_vec(start(level_count)).ok()?;
        fill_finest(&mut texels[..start(1)]);
        for level in 1..level_count {
            let (finer, rest) = texels.split_at_mut(start(level));
            let finer = &finer[start(level - 1)..];
            let coarser = &mut rest[..start(level + 1) - start(level)];
            fill_level(coarser, size(level), |y, row| shrink_row(finer, size(level - 1), y, row));
        }
        Some(Self { width, height, kind, level_count, level_starts, texels })
    }
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Texture({}x{}, {:?})", self.width, self.height, self.kind)
    }
}

/// Fills each row, and then the border.
fn fill_level(level: &mut [Texel], [columns, rows]: [usize; 2], fill: impl Fn(usize, &mut [Texel]) + Sync) {
    const ROWS_A_TASK: usize = 32;
    let stride = columns + 2;
    let bands = level[stride..][..rows * stride].chunks_mut(ROWS_A_TASK * stride);
    parallel::for_each(bands.enumerate(), |(number, band)| {
        for (y, row) in (number * ROWS_A_TASK..).zip(band.chunks_mut(stride)) {
            fill(y, &mut row[1..=columns]);
            row[0] = row[columns];
            row[columns + 1] = row[1];
        }
    });
    level.copy_within(rows * stride..(rows + 1) * stride, 0);
    level.copy_within(stride..2 * stride, (rows + 1) * stride);
}

fn quantize(value: f32) -> i16 {
    (value * Texture::ONE + 0.5) as i16
}

fn complete_normal(texel: &mut Texel) {
    let [x, y] = [texel[0], texel[1]].map(|channel| f32::from(channel) * (2.0 / Texture::ONE) - 1.0);
    let z = (1.0 - x * x - y * y).max(0.0).sqrt();
    texel[2] = quantize(z * 0.5 + 0.5);
}

struct Decoder<'a> {
    image: &'a Picture,
    kind: TextureKind,
    from_srgb: [i16; 256],
    from_linear: [i16; 256],
}

impl<'a> Decoder<'a> {
    fn new(image: &'a Picture, kind: TextureKind) -> Self {
        let from_srgb = std::array::from_fn(|byte| quantize(linear_from_byte(byte as u8)));
        let from_linear = std::array::from_fn(|byte| quantize(byte as f32 / 255.0));
        Self { image, kind, from_srgb, from_linear }
    }

    /// The image's row `y`, counted from the bottom and repeating.
    fn row(&self, y: usize) -> &[[u8; 4]] {
        let width = self.image.width() as usize;
        let height = self.image.height() as usize;
        &self.image.rgba.as_chunks().0[(height - 1 - y % height) * width..][..width]
    }

    fn decode_row(&self, y: usize, texels: &mut [Texel]) {
        let table = match self.kind {
            TextureKind::Height => return self.normals_from_heights(y, texels),
            TextureKind::Data | TextureKind::TwoChannels => &self.from_linear,
            TextureKind::Color | TextureKind::ColorWithAlpha => &self.from_srgb,
        };
        for (texel, pixel) in texels.iter_mut().zip(self.row(y)) {
            let [red, green, blue, alpha] = pixel.map(usize::from);
            *texel = [table[red], table[green], table[blue], self.from_linear[alpha]];
            if self.kind == TextureKind::ColorWithAlpha {
                for channel in &mut texel[..3] {
                    *channel = ((*channel as usize * alpha + 127) / 255) as i16;
                }
            }
        }
        if self.kind == TextureKind::TwoChannels {
            texels.iter_mut().for_each(complete_normal);
        }
    }

    fn normals_from_heights(&self, y: usize, texels: &mut [Texel]) {
        let width = texels.len();
        let height = self.image.height() as usize;
        let below = self.row(y + height - 1);
        let here = self.row(y);
        let above = self.row(y + 1);
        let brightness = |pixel: [u8; 4]| f32::from(pixel[0]) + f32::from(pixel[1]) + f32::from(pixel[2]);
        // A central difference spans two texels.
        let steepness = RELIEF * width.max(height) as f32 / (2.0 * 3.0 * 255.0);
        for (x, texel) in texels.iter_mut().enumerate() {
            let left = if x == 0 { width - 1 } else { x - 1 };
            let right = if x + 1 == width { 0 } else { x + 1 };
            let along_u = (brightness(here[left]) - brightness(here[right])) * steepness;
            let along_v = (brightness(below[x]) - brightness(above[x])) * steepness;
            let normal = glam::Vec3::new(along_u, along_v, 1.0).normalize() * 0.5 + 0.5;
            *texel = normal.extend(1.0).to_array().map(quantize);
        }
    }
}

/// The three finer texels under a coarser one along an axis, with their shares of it.
fn footprint(finer_side: usize, at: usize) -> [(usize, f32); 3] {
    let coarser_side = finer_side / 2;
    let shares = if finer_side.is_multiple_of(2) {
        [0.5, 0.5, 0.0]
    } else if finer_side == 1 {
        [1.0, 0.0, 0.0]
    } else {
        [coarser_side - at, coarser_side, at + 1].map(|part| part as f32 / finer_side as f32)
    };
    std::array::from_fn(|k| ((2 * at + k).min(finer_side - 1), shares[k]))
}

/// A box filter, which keeps the mean of the texture at any size.
fn shrink_row(finer: &[Texel], [columns, rows]: [usize; 2], y: usize, texels: &mut [Texel]) {
    let finer_row = |y: usize| &finer[(y + 1) * (columns + 2) + 1..][..columns];
    if columns.is_multiple_of(2) && rows.is_multiple_of(2) {
        let pairs = |y: usize| finer_row(y).as_chunks::<2>().0;
        for (texel, ([a, b], [c, d])) in texels.iter_mut().zip(pairs(2 * y).iter().zip(pairs(2 * y + 1))) {
            let sum = |k: usize| i32::from(a[k]) + i32::from(b[k]) + i32::from(c[k]) + i32::from(d[k]);
            *texel = std::array::from_fn(|k| ((sum(k) + 2) >> 2) as i16);
        }
        return;
    }
    let finer_rows = footprint(rows, y).map(|(y, share)| (finer_row(y), share));
    for (x, texel) in texels.iter_mut().enumerate() {
        let mut sum = [0.5_f32; 4];
        for (x, column_share) in footprint(columns, x) {
            for (row, row_share) in finer_rows {
                for (total, channel) in sum.iter_mut().zip(row[x]) {
                    *total += f32::from(channel) * (column_share * row_share);
                }
            }
        }
        *texel = sum.map(|total| total as i16);
    }
}
