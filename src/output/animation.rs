//! Many pictures as one file that plays them.

use std::ops::RangeInclusive;
use std::path::Path;

use super::animated_gif;
use super::file::{extension, write_whole};
use crate::error::{Error, ErrorKind, Result};
use crate::picture::Picture;

/// With no rate given, the whole takes about this long, in hundredths of a second.
const USUAL_LENGTH: usize = 400;
const USUAL_DELAYS: RangeInclusive<usize> = 3..=50;
/// Browsers slow down delays under 2.
const LEAST_DELAY: u16 = 2;

/// A kind of file that an [`Animation`] can become.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnimationFormat {
    /// 255 colours, no partial transparency, and at most 50 frames a second.
    Gif,
}

impl AnimationFormat {
    /// The format that a file's extension asks for.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        match extension(path).as_str() {
            "gif" => Ok(Self::Gif),
            _ => Err(Error::new(ErrorKind::Usage, "an animation can be saved only as .gif").in_file(path)),
        }
    }
}

/// Frames that play in a loop. They are drawn as the encoder asks for them, so they are never all in memory.
///
/// ```
/// use frusta::{Animation, Camera, Renderer, Scene, Settings};
///
/// let scene = Scene::open("assets/gears.obj")?;
/// let cameras = Camera::builder(64, 48).turntable(&scene, 12)?;
/// let draw = |frame: usize| Renderer::new().render(&scene, &cameras[frame], &Settings::default());
/// Animation::new(cameras.len()).save(std::env::temp_dir().join("gears.gif"), draw)?;
/// # Ok::<(), frusta::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Animation {
    frame_count: usize,
    fps: Option<f64>,
}

impl Animation {
    /// An animation of this many frames.
    pub fn new(frame_count: usize) -> Self {
        Self { frame_count, fps: None }
    }

    /// Frames a second, as nearly as the format allows. By default the whole takes about four seconds.
    pub fn fps(self, fps: f64) -> Self {
        Self { fps: Some(fps), ..self }
    }

    /// The bytes of a file in this format. `draw` gives the frame with a number from 0. It is called
    /// from the threads of the current rayon pool, in any order, and more than once for some frames.
    pub fn encode(
        &self,
        format: AnimationFormat,
        draw: impl Fn(usize) -> Result<Picture> + Sync,
    ) -> Result<Vec<u8>> {
        if self.frame_count == 0 {
            return Err(Error::new(ErrorKind::Usage, "an animation needs at least one frame"));
        }
        match format {
            AnimationFormat::Gif => animated_gif::encode(self.frame_count, self.delay()?, &draw),
        }
    }

    /// Saves what [`encode`](Self::encode) gives, by the extension. The file is written whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>, draw: impl Fn(usize) -> Result<Picture> + Sync) -> Result<()> {
        let path = path.as_ref();
        let bytes = self.encode(AnimationFormat::of(path)?, draw).map_err(|error| error.in_file(path))?;
        write_whole(path, &bytes)
    }

    /// Between frames, in hundredths of a second.
    fn delay(&self) -> Result<u16> {
        match self.fps {
            None => {
                Ok((USUAL_LENGTH / self.frame_count).clamp(*USUAL_DELAYS.start(), *USUAL_DELAYS.end()) as u16)
            }
            Some(fps) if fps > 0.0 => Ok(((100.0 / fps).round() as u16).max(LEAST_DELAY)),
            Some(fps) => {
                Err(Error::new(ErrorKind::Usage, format!("the frame rate must be above 0, not {fps}")))
            }
        }
    }
}
