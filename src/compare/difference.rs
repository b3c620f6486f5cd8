//! Where and by how much two pictures differ.

use std::path::Path;

use crate::error::Result;
use crate::load::open_image;
use crate::output::VERSION_KEYWORD;
use crate::picture::Picture;
use crate::render::RENDER_VERSION;

/// A picture as a file holds it.
pub(crate) struct Stored {
    pub picture: Picture,
    /// All 16 bits of each channel, if it has more than 8.
    deep: Option<Vec<u16>>,
    /// The render version that a PNG records.
    pub version: Option<u32>,
}

impl Picture {
    /// Opens a PNG, JPEG, TGA, BMP, GIF, TIFF or WebP file, whichever its content shows it to be.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Stored::open(path.as_ref()).map(|stored| stored.picture)
    }
}

impl Stored {
    pub fn open(path: &Path) -> Result<Self> {
        let (image, bytes) = open_image(path)?;
        let deep = image.deep().map_err(|error| error.in_file(path))?;
        let picture = image.into_picture().map_err(|error| error.in_file(path))?;
        let version = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().ok().and_then(|reader| {
            reader
                .info()
                .uncompressed_latin1_text
                .iter()
                .find(|chunk| chunk.keyword == VERSION_KEYWORD)?
                .text
                .parse()
                .ok()
        });
        Ok(Self { picture, deep, version })
    }

    pub fn rendered(picture: Picture) -> Self {
        Self { picture, deep: None, version: Some(RENDER_VERSION) }
    }

    /// In 16 bits. `None` outside the picture.
    fn pixel(&self, x: u32, y: u32) -> Option<[u16; 4]> {
        (x < self.picture.width && y < self.picture.height).then(|| match &self.deep {
            Some(deep) => deep.as_chunks().0[y as usize * self.picture.width as usize + x as usize],
            None => self.picture.pixel(x, y).map(|byte| u16::from(byte) * 257),
        })
    }

    fn size(&self) -> [u32; 2] {
        [self.picture.width, self.picture.height]
    }
}

/// How many pixels may differ.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the program offers a tolerance"))]
pub(crate) enum Allowance {
    Count(u64),
    /// From 0 to 1.
    Share(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tolerance {
    /// How far a channel may be off, in steps of 8 bits, before its pixel differs.
    pub channel: u8,
    pub pixels: Allowance,
}

impl Tolerance {
    pub const EXACT: Self = Self { channel: 0, pixels: Allowance::Count(0) };
}

#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub sizes: [[u32; 2]; 2],
    pub versions: [Option<u32>; 2],
    /// Pixels past the tolerance, or in only one of the pictures.
    pub differing: u64,
    pub total: u64,
    /// Of any channel, in steps of 8 bits, rounded up.
    pub largest: u8,
    tolerance: Tolerance,
}

impl Difference {
    pub fn between(a: &Stored, b: &Stored, tolerance: Tolerance) -> Self {
        let mut difference = Self {
            sizes: [a.size(), b.size()],
            versions: [a.version, b.version],
            differing: 0,
            total: 0,
            largest: 0,
            tolerance,
        };
        for gap in gaps(a, b) {
            difference.total += 1;
            difference.differing += u64::from(gap.is_none_or(|gap| gap > tolerance.channel));
            difference.largest = difference.largest.max(gap.unwrap_or(0));
        }
        difference
    }

    pub fn passes(&self) -> bool {
        self.sizes[0] == self.sizes[1]
            && match self.tolerance.pixels {
                Allowance::Count(count) => self.differing <= count,
                Allowance::Share(share) => self.differing as f64 <= share * self.total as f64 * (1.0 + 1e-12),
            }
    }

    /// The first picture, pale, with red where they differ and amber where that is within tolerance.
    pub fn picture(&self, a: &Stored, b: &Stored) -> Picture {
        let [width, height] = union(a, b);
        let mut picture = Picture::blank(width, height);
        for ((pixel, gap), k) in picture.rgba.as_chunks_mut().0.iter_mut().zip(gaps(a, b)).zip(0..) {
            *pixel = match gap {
                Some(0) => {
                    let [red, green, blue, alpha] = a.picture.pixel(k % width, k / width).map(u32::from);
                    let pale = 255 - ((1020 - red - 2 * green - blue) * alpha / (4 * 255 * 4)) as u8;
                    [pale, pale, pale, 255]
                }
                Some(gap) if gap <= self.tolerance.channel => [255, 190, 0, 255],
                _ => [255, 0, 0, 255],
            };
        }
        picture
    }
}

fn union(a: &Stored, b: &Stored) -> [u32; 2] {
    [0, 1].map(|axis| a.size()[axis].max(b.size()[axis]))
}

/// For each pixel of the area that holds both, the largest difference of a channel.
fn gaps(a: &Stored, b: &Stored) -> impl Iterator<Item = Option<u8>> {
    let [width, height] = union(a, b);
    (0..height).flat_map(move |y| (0..width).map(move |x| (x, y))).map(|(x, y)| {
        let channels = a.pixel(x, y)?.into_iter().zip(b.pixel(x, y)?);
        channels.map(|(a, b)| a.abs_diff(b).div_ceil(257) as u8).max()
    })
}

impl std::fmt::Display for Difference {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { sizes: [a, b], differing, total, largest, .. } = *self;
        if a != b {
            write!(f, "the sizes differ: {}x{} and {}x{}", a[0], a[1], b[0], b[1])?;
        } else if largest == 0 {
            write!(f, "the pixels are the same")?;
        } else {
            let percent = 100.0 * differing as f64 / total as f64;
            write!(
                f,
                "{differing} of {total} pixels differ ({percent:.3}%), and the largest difference in a channel is {largest}"
            )?;
        }
        match self.versions {
            [Some(a), Some(b)] if a != b && !self.passes() => {
                write!(
                    f,
                    "; they come from render versions {a} and {b}, between which pixels changed on purpose"
                )
            }
            _ => Ok(()),
        }
    }
}
