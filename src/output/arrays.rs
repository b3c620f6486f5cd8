//! Encoding maps: NumPy arrays, OpenEXR and grey PNG.

use exr::prelude::{Encoding, Image, SpecificChannels, WritableImage};

use super::VERSION_KEYWORD;
use crate::error::{Error, ErrorKind, Result};
use crate::picture::Maps;
use crate::render::RENDER_VERSION;

/// Version 1.0 of NumPy's format. `kind` is `f4` or `i4`, and three values a pixel add an axis.
pub(crate) fn npy<T: bytemuck::Pod>(maps: &Maps, kind: &str, values: &[T]) -> Vec<u8> {
    const PREFIX: usize = 10;
    let order = if cfg!(target_endian = "big") { '>' } else { '<' };
    let last_axis = if size_of::<T>() == 12 { ", 3" } else { "" };
    let header = format!(
        "{{'descr': '{order}{kind}', 'fortran_order': False, 'shape': ({}, {}{last_axis}), }}",
        maps.height, maps.width
    );
    let width = (PREFIX + header.len() + 1).next_multiple_of(64) - PREFIX - 1;
    let header = format!("{header:width$}\n");
    [
        b"\x93NUMPY\x01\x00",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
        bytemuck::cast_slice(values),
    ]
    .concat()
}

fn failed(error: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("the map cannot be encoded: {error}"))
}

/// One uncompressed float channel, Z.
pub(crate) fn depth_exr(maps: &Maps) -> Result<Vec<u8>> {
    let size = (maps.width as usize, maps.height as usize);
    let channels = SpecificChannels::build()
        .with_channel("Z")
        .with_pixel_fn(|at| (maps.depth[at.y() * size.0 + at.x()],));
    let mut bytes = std::io::Cursor::new(Vec::new());
    Image::from_encoded_channels(size, Encoding::UNCOMPRESSED, channels)
        .write()
        .non_parallel()
        .to_buffered(&mut bytes)
        .map_err(failed)?;
    Ok(bytes.into_inner())
}

/// Depth times `scale`, rounded to 16 bits. A depth that would not survive that is an error.
pub(crate) fn depth_png(maps: &Maps, scale: f64) -> Result<Vec<u8>> {
    let scaled = |depth: f32| (f64::from(depth) * scale).round();
    let seen = || maps.depth.iter().copied().filter(|&depth| depth > 0.0);
    let (nearest, farthest) = (seen().fold(f32::INFINITY, f32::min), seen().fold(0.0, f32::max));
    if let Some(depth) =
        (scaled(farthest) > 65535.0).then_some(farthest).or((scaled(nearest) < 1.0).then_some(nearest))
    {
        let best = 65535.0 / farthest * 0.999;
        let cause = format!(
            "depth {depth} times {scale} does not fit in 1 to 65535: use --depth-scale {best:.3e}, or .npy or .exr"
        );
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    let bytes: Vec<u8> = maps.depth.iter().flat_map(|&depth| (scaled(depth) as u16).to_be_bytes()).collect();
    grey_png(maps, png::BitDepth::Sixteen, &bytes)
}

pub(crate) fn mask_png(maps: &Maps) -> Result<Vec<u8>> {
    grey_png(
        maps,
        png::BitDepth::Eight,
        &maps.ids.iter().map(|&id| if id < 0 { 0 } else { 255 }).collect::<Vec<u8>>(),
    )
}

fn grey_png(maps: &Maps, depth: png::BitDepth, data: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, maps.width, maps.height);
    encoder.set_depth(depth);
    encoder.set_compression(png::Compression::Fast);
    encoder.add_text_chunk(VERSION_KEYWORD.to_owned(), RENDER_VERSION.to_string()).map_err(failed)?;
    let mut writer = encoder.write_header().map_err(failed)?;
    writer.write_image_data(data).and_then(|()| writer.finish()).map_err(failed)?;
    Ok(bytes)
}
