//! Many pictures as one file that plays them.

use std::fs::File;
use std::io::Seek;
use std::ops::RangeInclusive;
use std::path::Path;

use super::file::{copy_whole, extension, write_whole};
use super::frames::Frames;
use super::video::{self, Container};
use super::{animated_gif, animated_png};
use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::picture::Picture;

/// With no rate given, the whole takes about this long, in hundredths of a second.
const USUAL_LENGTH: usize = 400;
const USUAL_DELAYS: RangeInclusive<usize> = 3..=50;
/// Browsers slow down delays under 2.
const LEAST_DELAY: f64 = 2.0;

/// A kind of file that an [`Animation`] can become.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnimationFormat {
    /// 255 colours, no partial transparency, and at most 50 frames a second.
    Gif,
    /// Animated PNG, which keeps every pixel exactly.
    Apng,
    /// H.264 by way of the program `ffmpeg`. It cannot hold transparency, and an odd side grows by a pixel.
    Mp4,
    /// VP9 with transparency, by way of the program `ffmpeg`.
    WebM,
}

impl AnimationFormat {
    /// The format that a file's extension asks for.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        match extension(path).as_str() {
            "gif" => Ok(Self::Gif),
            "apng" => Ok(Self::Apng),
            "mp4" => Ok(Self::Mp4),
            "webm" => Ok(Self::WebM),
            _ => Err(Error::new(
                ErrorKind::Usage,
                "an animation can be saved only as .gif, .apng, .mp4 or .webm",
            )
            .in_file(path)),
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
        match self.make(format, &draw)? {
            Made::Bytes(bytes) => Ok(bytes),
            Made::Spooled(mut file) => {
                let mut bytes = memory::Bytes::default();
                file.rewind()?;
                std::io::copy(&mut file, &mut bytes)?;
                Ok(bytes.0)
            }
        }
    }

    /// Saves what [`encode`](Self::encode) gives, by the extension. The file is written whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>, draw: impl Fn(usize) -> Result<Picture> + Sync) -> Result<()> {
        self.save_as(&path, AnimationFormat::of(&path)?, draw)
    }

    /// The same in this format, whatever the name. Except for a GIF, the file is never all in memory.
    pub fn save_as(
        &self,
        path: impl AsRef<Path>,
        format: AnimationFormat,
        draw: impl Fn(usize) -> Result<Picture> + Sync,
    ) -> Result<()> {
        let path = path.as_ref();
        match self.make(format, &draw).map_err(|error| error.in_file(path))? {
            Made::Bytes(bytes) => write_whole(path, &bytes),
            Made::Spooled(file) => copy_whole(path, &file),
        }
    }

    fn make(
        &self,
        format: AnimationFormat,
        draw: &(dyn Fn(usize) -> Result<Picture> + Sync),
    ) -> Result<Made> {
        if self.frame_count == 0 {
            return Err(Error::new(ErrorKind::Usage, "an animation needs at least one frame"));
        }
        let usual_delay =
            (USUAL_LENGTH / self.frame_count).clamp(*USUAL_DELAYS.start(), *USUAL_DELAYS.end()) as f64;
        let (fps, delay) = match self.fps {
            None => (100.0 / usual_delay, usual_delay),
            Some(fps) if fps > 0.0 => (fps, (100.0 / fps).clamp(LEAST_DELAY, u16::MAX.into())),
            Some(fps) => {
                return Err(Error::new(
                    ErrorKind::Usage,
                    format!("the frame rate must be above 0, not {fps}"),
                ));
            }
        };
        let frames = &Frames { count: self.frame_count, draw };
        match format {
            AnimationFormat::Gif => animated_gif::encode(self.frame_count, delay, draw).map(Made::Bytes),
            AnimationFormat::Apng => animated_png::encode(frames, fps).map(Made::Spooled),
            AnimationFormat::Mp4 => video::encode(frames, fps, Container::Mp4).map(Made::Spooled),
            AnimationFormat::WebM => video::encode(frames, fps, Container::WebM).map(Made::Spooled),
        }
    }
}

enum Made {
    Bytes(Vec<u8>),
    /// In a temporary file.
    Spooled(File),
}
