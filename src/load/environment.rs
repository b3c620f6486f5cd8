//! Environments from Radiance's `.hdr` and from OpenEXR.

use std::io::Cursor;
use std::path::Path;

use exr::meta::MetaData;
use exr::prelude::{ReadChannels, ReadLayers, ReadSpecificChannel};
use image::ImageDecoder;
use image::codecs::hdr::{HdrDecoder, HdrMetadata};

use super::files::read::read_file;
use crate::environment::{Environment, check_size};
use crate::error::{Error, ErrorKind, Result};
use crate::memory;

const OTHER_PRIMARIES: &str = "its primaries are not sRGB's, but are read as if they were";

/// As a file has them.
struct Pixels {
    size: [usize; 2],
    rgb: Vec<[f32; 3]>,
    oddities: Vec<&'static str>,
}

impl Environment {
    /// Reads an `.hdr` or an `.exr` file, which it knows by its content.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_bytes(&read_file(path)?, path)
    }

    /// Reads the bytes of such a file. The name is for messages.
    pub fn from_bytes(bytes: &[u8], name: impl AsRef<Path>) -> Result<Self> {
        let named = |error: Error| error.in_file(name.as_ref());
        let mut pixels = match bytes {
            [b'#', b'?', ..] => read_radiance(bytes),
            [0x76, 0x2f, 0x31, 0x01, ..] => read_exr(bytes),
            _ => Err(Error::new(
                ErrorKind::Unsupported,
                "an environment must be a Radiance .hdr or an .exr file",
            )),
        }
        .map_err(named)?;
        pixels.make_finite();
        pixels.check_shape();
        let warnings = pixels.oddities.iter().map(|&cause| named(Error::invalid(cause))).collect();
        Self::prepare(pixels.size, &pixels.rgb, warnings).map_err(named)
    }
}

impl Pixels {
    fn make_finite(&mut self) {
        let values = self.rgb.as_flattened_mut();
        if values.iter().all(|value| value.is_finite()) {
            return;
        }
        let brightest =
            values.iter().filter(|value| value.is_finite()).fold(0.0, |most, value| value.max(most));
        for value in values.iter_mut().filter(|value| !value.is_finite()) {
            *value = if *value > 0.0 { brightest } else { 0.0 };
        }
        self.oddities
            .push("some values are not finite: infinity counts as the brightest of the others, and NaN as 0");
    }

    /// A few pixels stand for an even light or a gradient, in any shape.
    fn check_shape(&mut self) {
        const FEW: usize = 16;
        let [width, height] = self.size;
        if width.min(height) > FEW && width.abs_diff(2 * height) > width / 16 {
            self.oddities
                .push("it is not twice as wide as it is high, but is read as equirectangular all the same");
        }
    }
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the environment cannot be decoded: {error}"))
}

fn read_radiance(bytes: &[u8]) -> Result<Pixels> {
    // The strict decoder refuses the signature `#?RGBE`.
    let decoder = HdrDecoder::new_nonstrict(bytes).map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    let size = check_size([width.into(), height.into()])?;
    let HdrMetadata { exposure, custom_attributes, .. } = decoder.metadata();
    let mut oddities = Vec::new();
    if exposure.is_some_and(|factor| factor > 0.0 && factor != 1.0) {
        oddities.push("its EXPOSURE is not applied: the pixels are taken as they are stored");
    }
    let primaries = custom_attributes.iter().filter(|(key, _)| key == "PRIMARIES").map(|(_, value)| value);
    if are_other_primaries(primaries.flat_map(|value| value.split_whitespace()).flat_map(str::parse)) {
        oddities.push(OTHER_PRIMARIES);
    }

    let mut rgb = memory::zeros(size[0] * size[1])?;
    decoder.read_image(bytemuck::cast_slice_mut(&mut rgb)).map_err(|error| match error {
        image::ImageError::IoError(_) => Error::invalid("the environment is cut short"),
        _ => damaged(error),
    })?;
    Ok(Pixels { size, rgb, oddities })
}

fn read_exr(bytes: &[u8]) -> Result<Pixels> {
    let headers = MetaData::read_from_buffered(bytes, false).map_err(damaged)?.headers;
    let header = headers.first().ok_or_else(|| damaged("it has no picture"))?;
    let size = check_size([header.layer_size.x() as u64, header.layer_size.y() as u64])?;
    let has = |name: &str| header.channels.list.iter().any(|channel| channel.name == *name);
    let is_grey = !["R", "G", "B"].into_iter().all(has);
    if is_grey && (!has("Y") || has("RY")) {
        return Err(Error::new(
            ErrorKind::Unsupported,
            "an .exr environment needs the channels R, G and B, or Y alone",
        ));
    }
    if header.deep {
        return Err(Error::new(ErrorKind::Unsupported, "an environment cannot be a deep .exr"));
    }
    let block = header.max_block_pixel_size();
    memory::check_room(
        block.x().saturating_mul(block.y()).saturating_mul(2 * header.channels.bytes_per_pixel),
    )?;

    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().specific_channels();
    let reader = reader.optional("R", 0.0).optional("G", 0.0).optional("B", 0.0).optional("Y", 0.0);
    let reader = reader.collect_pixels(
        move |_, _| memory::zeros(size[0] * size[1]),
        move |rgb: &mut Result<Vec<[f32; 3]>>, at, (red, green, blue, grey): (f32, f32, f32, f32)| {
            if let Some(pixel) = rgb.as_mut().ok().and_then(|rgb| rgb.get_mut(at.y() * size[0] + at.x())) {
                *pixel = if is_grey { [grey; 3] } else { [red, green, blue] };
            }
        },
    );
    let image = reader.first_valid_layer().all_attributes().non_parallel().from_buffered(Cursor::new(bytes));
    let rgb = image.map_err(damaged)?.layer_data.channel_data.pixels?;

    let mut oddities = Vec::new();
    let shared = &header.shared_attributes;
    let primaries = shared.chromaticities.iter().flat_map(|own| [own.red, own.green, own.blue]);
    if are_other_primaries(primaries.flat_map(|point| [point.x(), point.y()])) {
        oddities.push(OTHER_PRIMARIES);
    }
    if shared.display_window.size != header.layer_size {
        oddities.push("its data window is not its display window, but is laid over the whole sphere");
    }
    Ok(Pixels { size, rgb, oddities })
}

/// Of the x and y of red, green and blue. Some programs write zeros for none.
fn are_other_primaries(numbers: impl Iterator<Item = f32>) -> bool {
    const SRGB: [f32; 6] = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06];
    numbers.zip(SRGB).any(|(own, usual)| own != 0.0 && (own - usual).abs() > 0.02)
}
