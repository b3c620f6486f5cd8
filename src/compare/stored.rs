//! Pictures as files hold them.

use std::path::Path;

use crate::error::Result;
use crate::load::open_image;
use crate::output::VERSION_KEYWORD;
use crate::picture::Picture;
use crate::render::RENDER_VERSION;

/// One side of a [`Difference`](crate::Difference): a picture, with all 16 bits of each channel if its
/// file has them, and the render version that drew it.
#[derive(Clone)]
pub struct StoredPicture {
    picture: Picture,
    deep: Option<Vec<u16>>,
    version: Option<u32>,
}

impl Picture {
    /// Opens a PNG, JPEG, TGA, BMP, GIF, TIFF, DDS or WebP file, whichever its content shows it to be.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        StoredPicture::open(path).map(|stored| stored.picture)
    }
}

impl StoredPicture {
    /// Opens any file that [`Picture::open`] does.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (image, bytes) = open_image(path)?;
        let deep = image.deep().map_err(|error| error.in_file(path))?;
        let picture = image.into_picture().map_err(|error| error.in_file(path))?;
        Ok(Self { picture, deep, version: recorded_version(&bytes) })
    }

    /// A picture that this version of frusta has just drawn.
    pub fn rendered(picture: Picture) -> Self {
        Self { picture, deep: None, version: Some(RENDER_VERSION) }
    }

    /// The pixels in 8 bits.
    pub fn picture(&self) -> &Picture {
        &self.picture
    }

    /// The [`RENDER_VERSION`] that drew it, which only a PNG from frusta records.
    pub fn render_version(&self) -> Option<u32> {
        self.version
    }

    /// In 16 bits. `None` outside the picture.
    pub(super) fn pixel(&self, x: u32, y: u32) -> Option<[u16; 4]> {
        (x < self.picture.width && y < self.picture.height).then(|| match &self.deep {
            Some(deep) => deep.as_chunks().0[y as usize * self.picture.width as usize + x as usize],
            None => self.picture.pixel(x, y).map(|byte| u16::from(byte) * 257),
        })
    }

    pub(super) fn is_deep(&self) -> bool {
        self.deep.is_some()
    }

    pub(super) fn size(&self) -> [u32; 2] {
        [self.picture.width, self.picture.height]
    }
}

impl std::fmt::Debug for StoredPicture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Stored{:?}", self.picture)
    }
}

fn recorded_version(file: &[u8]) -> Option<u32> {
    let reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().ok()?;
    let chunks = &reader.info().uncompressed_latin1_text;
    chunks.iter().find(|chunk| chunk.keyword == VERSION_KEYWORD)?.text.parse().ok()
}
