//! Where and by how much two pictures differ.

use super::stored::StoredPicture;
use super::tolerance::{LEVEL, Tolerance};
use crate::error::Result;
use crate::picture::Picture;

/// Where and by how much two pictures differ. Alpha counts, and different sizes never match.
/// It prints as one line for a person.
#[derive(Clone, Debug)]
pub struct Difference<'a> {
    pictures: [&'a StoredPicture; 2],
    tolerance: Tolerance,
    differing: u64,
    total: u64,
    /// Of any channel, in 16-bit levels.
    largest: u16,
}

impl<'a> Difference<'a> {
    /// Compares every pixel.
    pub fn between(a: &'a StoredPicture, b: &'a StoredPicture, tolerance: Tolerance) -> Self {
        let mut difference = Self { pictures: [a, b], tolerance, differing: 0, total: 0, largest: 0 };
        for gap in gaps(a, b) {
            difference.total += 1;
            difference.differing += u64::from(gap.is_none_or(|gap| gap > tolerance.channel));
            difference.largest = difference.largest.max(gap.unwrap_or(0));
        }
        difference
    }

    /// Whether the pictures match, within the tolerance.
    pub fn passes(&self) -> bool {
        let [a, b] = self.pictures;
        a.size() == b.size() && self.tolerance.allows(self.differing, self.total)
    }

    /// How many pixels are past the tolerance, or in only one of the pictures.
    pub fn differing_pixels(&self) -> u64 {
        self.differing
    }

    /// How many pixels the area that holds both pictures has.
    pub fn total_pixels(&self) -> u64 {
        self.total
    }

    /// The largest difference in any channel, in 8-bit levels, rounded up.
    pub fn max_difference(&self) -> u8 {
        self.largest.div_ceil(LEVEL) as u8
    }

    /// The largest difference in any channel, in 16-bit levels. An 8-bit level is 257 of them.
    pub fn max_difference_16(&self) -> u16 {
        self.largest
    }

    /// The first picture, pale, with red where they differ and amber where that is within tolerance.
    pub fn picture(&self) -> Result<Picture> {
        let [a, b] = self.pictures;
        let [width, height] = union(a, b);
        let mut picture = Picture::blank(width, height)?;
        for ((pixel, gap), k) in picture.rgba.as_chunks_mut().0.iter_mut().zip(gaps(a, b)).zip(0..) {
            *pixel = match gap {
                Some(0) => {
                    let [red, green, blue, alpha] = a.picture().pixel(k % width, k / width).map(u32::from);
                    let pale = 255 - ((1020 - red - 2 * green - blue) * alpha / (4 * 255 * 4)) as u8;
                    [pale, pale, pale, 255]
                }
                Some(gap) if gap <= self.tolerance.channel => [255, 190, 0, 255],
                _ => [255, 0, 0, 255],
            };
        }
        Ok(picture)
    }
}

fn union(a: &StoredPicture, b: &StoredPicture) -> [u32; 2] {
    [0, 1].map(|axis| a.size()[axis].max(b.size()[axis]))
}

/// For each pixel of the area that holds both, the largest difference of a channel.
fn gaps(a: &StoredPicture, b: &StoredPicture) -> impl Iterator<Item = Option<u16>> {
    let [width, height] = union(a, b);
    (0..height).flat_map(move |y| (0..width).map(move |x| (x, y))).map(|(x, y)| {
        let channels = a.pixel(x, y)?.into_iter().zip(b.pixel(x, y)?);
        channels.map(|(a, b)| a.abs_diff(b)).max()
    })
}

impl std::fmt::Display for Difference<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { differing, total, .. } = *self;
        let [a, b] = self.pictures.map(StoredPicture::size);
        if a != b {
            write!(f, "the sizes differ: {}x{} and {}x{}", a[0], a[1], b[0], b[1])?;
        } else if self.largest == 0 {
            write!(f, "the pixels are the same")?;
        } else {
            let largest = match self.pictures.iter().any(|picture| picture.is_deep()) {
                true => format!("{} in 16-bit levels", self.largest),
                false => self.max_difference().to_string(),
            };
            let percent = 100.0 * differing as f64 / total as f64;
            write!(
                f,
                "{differing} of {total} pixels differ ({percent:.3}%), and the largest difference in a channel is {largest}"
            )?;
        }
        match self.pictures.map(StoredPicture::render_version) {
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
