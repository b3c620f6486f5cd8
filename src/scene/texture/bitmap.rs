//! An image in 8 bits, with only the channels that its file has.

use crate::picture::Picture;

/// Top row first.
pub(crate) struct Bitmap {
    pub width: u32,
    pub height: u32,
    /// 1 is grey, 2 is grey and alpha, 3 is RGB and 4 is RGBA.
    pub channels: usize,
    pub bytes: Vec<u8>,
}

impl Bitmap {
    pub fn pixel_count(&self) -> usize {
        self.width as usize * self.height as usize
    }

    pub fn has_alpha(&self) -> bool {
        self.channels.is_multiple_of(2)
    }

    /// As RGBA.
    #[inline(always)]
    pub fn pixel(&self, number: usize) -> [u8; 4] {
        rgba(&self.bytes[number * self.channels..][..self.channels])
    }
}

#[inline(always)]
pub(super) fn rgba(channels: &[u8]) -> [u8; 4] {
    match *channels {
        [grey] => [grey, grey, grey, 255],
        [grey, alpha] => [grey, grey, grey, alpha],
        [red, green, blue] => [red, green, blue, 255],
        _ => [channels[0], channels[1], channels[2], channels[3]],
    }
}

impl From<Picture> for Bitmap {
    fn from(Picture { width, height, rgba }: Picture) -> Self {
        Self { width, height, channels: 4, bytes: rgba }
    }
}

impl std::fmt::Debug for Bitmap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Bitmap({}x{})", self.width, self.height)
    }
}
