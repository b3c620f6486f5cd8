//! Making an environment from pixels.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::map::{Environment, Prepared};
use super::prefilter::{blur_levels, blurred_sizes};
use crate::error::{Error, ErrorKind, Result};
use crate::pyramid::{Edges, Grid, Pyramid};
use crate::{memory, parallel};

/// A larger picture is shrunk to this. Its texels are then under a tenth of a degree.
const LARGEST_KEPT: [usize; 2] = [4096, 2048];

/// Those of 16384×8192.
const MOST_PIXELS: u64 = 1 << 27;

impl Environment {
    /// From the red, green and blue of each pixel, top row first. Negative values count as 0.
    ///
    /// ```
    /// let sky_over_ground = frusta::Environment::from_pixels(1, 2, &[[0.8, 0.9, 1.2], [0.3, 0.25, 0.2]])?;
    /// let settings = frusta::Settings::default().with_environment(sky_over_ground);
    /// # Ok::<(), frusta::Error>(())
    /// ```
    pub fn from_pixels(width: u32, height: u32, pixels: &[[f32; 3]]) -> Result<Self> {
        let size = check_size([width.into(), height.into()])?;
        if pixels.len() != size[0] * size[1] {
            let cause = format!("{} pixels do not fill an environment of {width}x{height}", pixels.len());
            return Err(Error::new(ErrorKind::Usage, cause));
        }
        if !pixels.as_flattened().iter().all(|value| value.is_finite()) {
            return Err(Error::new(ErrorKind::Usage, "an environment's pixels must be finite"));
        }
        Self::prepare(size, pixels, Vec::new())
    }

    /// The pixels are finite.
    pub(crate) fn prepare(size: [usize; 2], pixels: &[[f32; 3]], warnings: Vec<Error>) -> Result<Self> {
        let kept = [0, 1].map(|axis| size[axis].min(LARGEST_KEPT[axis]));
        let mut pyramid = Pyramid::new(Edges::Spherical);
        pyramid.lay_out([kept].into_iter().chain(blurred_sizes()))?;
        if kept == size {
            widen(pixels, pyramid.level_mut(0));
        } else {
            let mut texels = memory::zeros(pixels.len())?;
            widen(pixels, &mut texels);
            Grid { size, texels: &texels }.resample(Edges::Spherical, kept[0], pyramid.level_mut(0));
        }
        let sun = blur_levels(&mut pyramid)?;
        Ok(Self(Arc::new(Prepared { pyramid, sun, warnings })))
    }
}

/// Refuses a size before any memory is spent on it.
pub(crate) fn check_size([width, height]: [u64; 2]) -> Result<[usize; 2]> {
    const LONGEST_SIDE: u64 = 1 << 15;
    if width == 0 || height == 0 {
        return Err(Error::invalid("the environment has no pixels"));
    }
    if width.max(height) > LONGEST_SIDE || width * height > MOST_PIXELS {
        let cause = format!("an environment of {width}x{height} pixels is past the limit of 16384x8192");
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    Ok([width as usize, height as usize])
}

fn widen(pixels: &[[f32; 3]], texels: &mut [Vec4]) {
    // Sums of the first stay finite. Products of less than the second would be subnormal, and slow.
    const BRIGHTEST: f32 = 1e12;
    const DIMMEST: f32 = 1e-15;
    parallel::update(texels, |index, texel| {
        let channels = pixels[index].map(|value| if value > DIMMEST { value.min(BRIGHTEST) } else { 0.0 });
        *texel = Vec3::from(channels).extend(0.0);
    });
}
