//! Animated GIF. All frames share one palette, so that still parts do not flicker.

use color_quant::NeuQuant;

use crate::error::{Error, ErrorKind, Result};
use crate::parallel;
use crate::picture::Picture;

/// The last entry is kept for transparency.
const COLORS: usize = 255;

/// How many frames the palette is learnt from.
const PALETTE_FRAMES: usize = 4;

/// Plays `count` frames in a loop, each for `delay` hundredths of a second on average.
pub(super) fn encode(
    count: usize,
    delay: f64,
    draw: &(dyn Fn(usize) -> Result<Picture> + Sync),
) -> Result<Vec<u8>> {
    let draw = |frame: usize| draw(frame).and_then(checked_size);
    let samples = (0..count).step_by(count.div_ceil(PALETTE_FRAMES)).map(draw);
    let palette = Palette::new(&samples.collect::<Result<Vec<Picture>>>()?);

    // Each is compressed as it is drawn, so that pictures do not pile up.
    let mut frames = Vec::new();
    for some in parallel::pieces(count, 2 * rayon::current_num_threads()) {
        for frame in parallel::map(some, |frame| draw(frame).map(|picture| palette.frame(&picture))) {
            frames.push(frame?);
        }
    }
    palette.join(frames, delay)
}

fn checked_size(picture: Picture) -> Result<Picture> {
    if picture.width.max(picture.height) > u16::MAX.into() {
        return Err(Error::new(ErrorKind::Limit, "a GIF's sides cannot be longer than 65535 pixels"));
    }
    Ok(picture)
}

struct Palette(NeuQuant);

impl Palette {
    /// Learns from a few of the frames.
    fn new(pictures: &[Picture]) -> Self {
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

    fn frame(&self, picture: &Picture) -> gif::Frame<'static> {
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

    fn join(&self, frames: Vec<gif::Frame>, delay: f64) -> Result<Vec<u8>> {
        let failed = |error: gif::EncodingError| {
            Error::new(ErrorKind::Io, format!("the animation cannot be encoded: {error}"))
        };
        let (width, height) = frames
            .iter()
            .fold((0, 0), |(width, height), frame| (frame.width.max(width), frame.height.max(height)));
        let colors = [self.0.color_map_rgb(), vec![0; 3]].concat();
        let mut encoder = gif::Encoder::new(Vec::new(), width, height, &colors).map_err(failed)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
        // Each starts at the nearest hundredth, so that the errors do not add up.
        let start = |number: usize| (number as f64 * delay).round();
        for (number, frame) in frames.into_iter().enumerate() {
            let delay = (start(number + 1) - start(number)) as u16;
            encoder.write_lzw_pre_encoded_frame(&gif::Frame { delay, ..frame }).map_err(failed)?;
        }
        encoder.into_inner().map_err(failed)
    }
}
