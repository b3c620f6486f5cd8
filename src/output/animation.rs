//! Animated GIF. All frames share one palette, so that still parts do not flicker.

use color_quant::NeuQuant;

use crate::error::{Error, ErrorKind, Result};
use crate::picture::Picture;

/// The last entry is kept for transparency.
const COLORS: usize = 255;

/// A whole turn takes about this long, in hundredths of a second. Browsers slow down delays under 2.
const TURN: usize = 400;
const DELAYS: std::ops::RangeInclusive<usize> = 3..=50;

pub(crate) struct Palette(NeuQuant);

impl Palette {
    /// Learns from a few of the frames.
    pub fn new(pictures: &[Picture]) -> Self {
        const SAMPLES: usize = 1 << 17;
        let pixels = || {
            pictures
                .iter()
                .flat_map(|picture| picture.rgba.as_chunks::<4>().0)
                .filter(|pixel| pixel[3] >= 128)
        };
        // The network learns badly from few pixels, so a small picture is repeated.
        let spread =
            pixels().step_by((pixels().count() / SAMPLES) | 1).chain([&[0; 4]]).cycle().take(SAMPLES);
        let samples: Vec<u8> = spread.flat_map(|&[red, green, blue, _]| [red, green, blue, 255]).collect();
        Self(NeuQuant::new(1, COLORS, &samples))
    }

    pub fn frame(&self, picture: &Picture) -> gif::Frame<'static> {
        let mut last = ([0; 4], COLORS as u8);
        let index = |&pixel: &[u8; 4]| {
            if pixel != last.0 {
                last = (
                    pixel,
                    if pixel[3] < 128 {
                        COLORS
                    } else {
                        self.0.index_of(&[pixel[0], pixel[1], pixel[2], 255])
                    } as u8,
                );
            }
            last.1
        };
        let indices: Vec<u8> = picture.rgba.as_chunks().0.iter().map(index).collect();
        let transparent = indices.contains(&(COLORS as u8)).then_some(COLORS as u8);
        let mut frame = gif::Frame::from_indexed_pixels(
            picture.width as u16,
            picture.height as u16,
            indices,
            transparent,
        );
        frame.dispose = gif::DisposalMethod::Background;
        frame.make_lzw_pre_encoded();
        frame
    }

    /// Plays the frames in a loop.
    pub fn encode(&self, frames: Vec<gif::Frame>) -> Result<Vec<u8>> {
        let failed = |error: gif::EncodingError| {
            Error::new(ErrorKind::Io, format!("the animation cannot be encoded: {error}"))
        };
        let (width, height) = frames
            .iter()
            .fold((0, 0), |(width, height), frame| (frame.width.max(width), frame.height.max(height)));
        let delay = (TURN / frames.len().max(1)).clamp(*DELAYS.start(), *DELAYS.end()) as u16;
        let colors = [self.0.color_map_rgb(), vec![0; 3]].concat();
        let mut encoder = gif::Encoder::new(Vec::new(), width, height, &colors).map_err(failed)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
        for frame in frames {
            encoder.write_lzw_pre_encoded_frame(&gif::Frame { delay, ..frame }).map_err(failed)?;
        }
        encoder.into_inner().map_err(failed)
    }
}
