//! What a frame produces: a picture, or maps of what each pixel sees.

use crate::error::{Error, ErrorKind, Result};
use crate::memory;

/// 8-bit sRGB pixels with straight alpha, top row first.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) rgba: Vec<u8>,
}

impl Picture {
    pub(crate) fn blank(width: u32, height: u32) -> Result<Self> {
        Ok(Self { width, height, rgba: memory::zeros(4 * width as usize * height as usize)? })
    }

    /// A picture from four bytes a pixel, or an error if they do not fill that size exactly.
    pub fn from_rgba(width: u32, height: u32, rgba: Vec<u8>) -> Result<Self> {
        if rgba.is_empty() || rgba.len() as u128 != 4 * u128::from(width) * u128::from(height) {
            return Err(Error::new(
                ErrorKind::Usage,
                format!("{} bytes are not {width}x{height} RGBA pixels", rgba.len()),
            ));
        }
        Ok(Self { width, height, rgba })
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Four bytes a pixel: red, green, blue and alpha.
    pub fn rgba(&self) -> &[u8] {
        &self.rgba
    }

    /// The pixel in column `x` of row `y`.
    ///
    /// # Panics
    /// If that is outside the picture.
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 4] {
        assert!(x < self.width && y < self.height, "pixel ({x}, {y}) is outside the picture");
        self.rgba.as_chunks().0[y as usize * self.width as usize + x as usize]
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Picture({}x{})", self.width, self.height)
    }
}

/// What the centre of each pixel sees, top row first. Nothing here is blended or filtered.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Maps {
    /// The width in pixels.
    pub width: u32,
    /// The height in pixels.
    pub height: u32,
    /// Distance along the view axis in the file's units, and 0 on the background.
    pub depth: Vec<f32>,
    /// The triangle's number in the file, and -1 on the background.
    /// Line segments are numbered after the triangles, and points after those.
    pub ids: Vec<i32>,
    /// Unit normals in world space, turned to the side that is seen, and 0 on the background,
    /// on lines and on points.
    pub normals: Vec<[f32; 3]>,
}
