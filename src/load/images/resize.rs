//! A picture at another size of the same shape, filtered in linear light.

use glam::Vec4;

use crate::color::linear_from_byte;
use crate::error::{Error, ErrorKind, Result};
use crate::parallel;
use crate::picture::Picture;

const ROWS_A_TASK: usize = 16;

/// The first old pixel under a new one, and the weights from there on.
type Taps = (usize, Vec<f32>);

impl Picture {
    /// This picture at another size. It is an error if that has another shape, by more than the rounding of
    /// its sides explains. At its own size it keeps every byte.
    pub fn resized(self, width: u32, height: u32) -> Result<Self> {
        if (width, height) == (self.width, self.height) {
            return Ok(self);
        }
        let [old_width, old_height, new_width, new_height] =
            [self.width, self.height, width, height].map(u128::from);
        let rounding = (old_width + old_height).max(new_width + new_height);
        if width.min(height) == 0 || (old_width * new_height).abs_diff(new_width * old_height) >= rounding {
            let cause = format!(
                "the picture is {old_width}x{old_height}, and would be stretched at {width}x{height}"
            );
            return Err(Error::new(ErrorKind::Usage, cause));
        }
        super::encoded::check_sides((width, height))?;

        let mut resized = Self::blank(width, height)?;
        let (columns, rows) = (taps(self.width, width), taps(self.height, height));
        let row_bytes = 4 * width as usize;
        let bands = resized.rgba.chunks_mut(ROWS_A_TASK * row_bytes).zip(rows.chunks(ROWS_A_TASK));
        parallel::for_each(bands, |(band, rows)| {
            for (row, taps) in band.chunks_mut(row_bytes).zip(rows) {
                self.filter_row(taps, &columns, row.as_chunks_mut().0);
            }
        });
        Ok(resized)
    }

    fn filter_row(&self, (first, weights): &Taps, columns: &[Taps], row: &mut [[u8; 4]]) {
        let mut sums = vec![Vec4::ZERO; self.width as usize];
        for (old, weight) in self.rgba.as_chunks::<4>().0.chunks(sums.len()).skip(*first).zip(weights) {
            for (sum, &[red, green, blue, alpha]) in sums.iter_mut().zip(old) {
                let [red, green, blue] =
                    [linear_from_byte(red), linear_from_byte(green), linear_from_byte(blue)];
                *sum += Vec4::new(red, green, blue, 1.0) * (weight * f32::from(alpha));
            }
        }
        let levels: [f32; 256] = std::array::from_fn(|byte| linear_from_byte(byte as u8));
        let nearest_byte = |linear: f32| {
            let above = levels.partition_point(|&level| level < linear).clamp(1, 255);
            (above - usize::from(linear - levels[above - 1] < levels[above] - linear)) as u8
        };
        for (pixel, (first, weights)) in row.iter_mut().zip(columns) {
            let sum: Vec4 = sums[*first..].iter().zip(weights).map(|(&sum, &weight)| sum * weight).sum();
            let [red, green, blue] =
                (sum.truncate() / sum.w.max(f32::MIN_POSITIVE)).to_array().map(nearest_byte);
            *pixel = [red, green, blue, (sum.w + 0.5) as u8];
        }
    }
}

/// Each new pixel is the mean of a box, of its own size or of an old pixel's if that is more. So a smaller
/// picture has the mean of what each pixel covers, and a larger one is interpolated linearly.
fn taps(old_count: u32, new_count: u32) -> Vec<Taps> {
    let ratio = f64::from(old_count) / f64::from(new_count);
    let of_pixel = |pixel: u32| {
        let middle = (f64::from(pixel) + 0.5) * ratio;
        let start = (middle - ratio.max(1.0) / 2.0).max(0.0);
        let end = (middle + ratio.max(1.0) / 2.0).min(old_count.into());
        let share = |old: usize| ((end.min(old as f64 + 1.0) - start.max(old as f64)) / (end - start)) as f32;
        (start as usize, (start as usize..end.ceil() as usize).map(share).collect())
    };
    (0..new_count).map(of_pixel).collect()
}
