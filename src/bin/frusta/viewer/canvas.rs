//! The window's pixels.

use std::convert::Infallible;

use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Rectangle;
use rayon::prelude::*;

const EMPTY: u32 = 0x53_57_5f;

/// Pixels as minifb takes them: 0RGB.
#[derive(Default)]
pub(super) struct Canvas {
    pub pixels: Vec<u32>,
    pub width: usize,
    pub height: usize,
}

impl Canvas {
    fn resize(&mut self, [width, height]: [u32; 2]) {
        self.width = width as usize;
        self.height = height as usize;
        self.pixels.resize(self.width * self.height, 0);
    }

    pub fn clear(&mut self, size: [u32; 2]) {
        self.resize(size);
        self.pixels.fill(EMPTY);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.pixels.clone_from(&other.pixels);
        self.width = other.width;
        self.height = other.height;
    }

    /// Fills it from a picture whose sides are `divisor` times smaller, over a chequer if that has alpha.
    pub fn show(&mut self, size: [u32; 2], rgba: &[u8], divisor: u32, has_alpha: bool) {
        self.resize(size);
        let divisor = divisor as usize;
        let source = rgba.as_chunks::<4>().0;
        let width = self.width;
        let source_width = self.width.div_ceil(divisor);
        self.pixels.par_chunks_mut(width).with_min_len(64).enumerate().for_each(|(y, row)| {
            let source = &source[y / divisor * source_width..][..source_width];
            let convert = |pixel: &[u8; 4]| u32::from_be_bytes(*pixel).rotate_right(8);
            match divisor {
                1 => row.iter_mut().zip(source).for_each(|(pixel, source)| *pixel = convert(source)),
                _ => row
                    .chunks_mut(divisor)
                    .zip(source)
                    .for_each(|(pixels, source)| pixels.fill(convert(source))),
            }
            for (x, pixel) in row.iter_mut().enumerate().filter(|_| has_alpha) {
                let chequer = if (x / 12 + y / 12) % 2 == 0 { 110 } else { 90 };
                let [alpha, color @ ..] = pixel.to_be_bytes().map(u32::from);
                *pixel = color.iter().fold(0, |packed, channel| {
                    packed << 8 | ((channel * alpha + chequer * (255 - alpha)) / 255)
                });
            }
        });
    }

    /// Darkens a box to a quarter, so that light text reads on any picture.
    pub fn darken(&mut self, area: Rectangle) {
        let area = area.intersection(&self.bounding_box());
        for y in area.rows() {
            let row = &mut self.pixels[y as usize * self.width + area.top_left.x as usize..]
                [..area.size.width as usize];
            row.iter_mut().for_each(|pixel| *pixel = *pixel >> 2 & 0x3f_3f_3f);
        }
    }
}

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        Size::new(self.width as u32, self.height as u32)
    }
}

impl DrawTarget for Canvas {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(&mut self, pixels: I) -> Result<(), Infallible> {
        let inside = self.bounding_box();
        for Pixel(at, color) in pixels.into_iter().filter(|pixel| inside.contains(pixel.0)) {
            self.pixels[at.y as usize * self.width + at.x as usize] = color.into_storage();
        }
        Ok(())
    }
}
