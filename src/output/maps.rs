//! Encoding maps: NumPy arrays, OpenEXR and grey PNG.

use std::path::Path;

use exr::prelude::{Encoding, Image, SpecificChannels, WritableImage};

use super::file::write_whole;
use super::picture::VERSION_KEYWORD;
use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::picture::Maps;
use crate::render::RENDER_VERSION;

/// One of the [`Maps`], as one kind of file.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum MapFormat {
    /// Depth as a NumPy array: float32 (H, W).
    DepthNpy,
    /// Depth as OpenEXR: one uncompressed float channel, `Z`.
    DepthExr,
    /// Depth as a 16-bit grey PNG. A depth that does not come to 1 to 65535 is an error.
    DepthPng {
        /// What depth is multiplied by, such as 1000 for metres to millimetres.
        scale: f64,
    },
    /// Ids as a NumPy array: int32 (H, W).
    IdsNpy,
    /// Normals as a NumPy array: float32 (H, W, 3).
    NormalsNpy,
    /// An 8-bit grey PNG that is 255 on the model and 0 elsewhere.
    MaskPng,
}

impl Maps {
    /// The bytes of a file that holds one of the maps.
    pub fn encode(&self, format: MapFormat) -> Result<Vec<u8>> {
        // The fields are public, so they may have been changed.
        let length = match format {
            MapFormat::DepthNpy | MapFormat::DepthExr | MapFormat::DepthPng { .. } => self.depth.len(),
            MapFormat::IdsNpy | MapFormat::MaskPng => self.ids.len(),
            MapFormat::NormalsNpy => self.normals.len(),
        };
        if length == 0 || length as u64 != u64::from(self.width) * u64::from(self.height) {
            let cause = format!("{length} values are not a map of {}x{} pixels", self.width, self.height);
            return Err(Error::new(ErrorKind::Usage, cause));
        }
        // The file as it grows, and the values on their way into it.
        memory::check_room(length * if format == MapFormat::NormalsNpy { 12 } else { 8 })?;
        match format {
            MapFormat::DepthNpy => Ok(npy(self, "f4", &self.depth)),
            MapFormat::DepthExr => depth_exr(self),
            MapFormat::DepthPng { scale } => depth_png(self, scale),
            MapFormat::IdsNpy => Ok(npy(self, "i4", &self.ids)),
            MapFormat::NormalsNpy => Ok(npy(self, "f4", &self.normals)),
            MapFormat::MaskPng => mask_png(self),
        }
    }

    /// Saves one of the maps. The file is written whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>, format: MapFormat) -> Result<()> {
        let path = path.as_ref();
        write_whole(path, &self.encode(format).map_err(|error| error.in_file(path))?)
    }
}

/// Version 1.0 of NumPy's format. `kind` is `f4` or `i4`, and three values a pixel add an axis.
fn npy<T: bytemuck::Pod>(maps: &Maps, kind: &str, values: &[T]) -> Vec<u8> {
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
fn depth_exr(maps: &Maps) -> Result<Vec<u8>> {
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
fn depth_png(maps: &Maps, scale: f64) -> Result<Vec<u8>> {
    if !(scale > 0.0 && scale.is_finite()) {
        return Err(Error::new(ErrorKind::Usage, format!("the depth scale must be above 0, not {scale}")));
    }
    let scaled = |depth: f32| (f64::from(depth) * scale).round();
    let seen = || maps.depth.iter().copied().filter(|&depth| depth > 0.0);
    let nearest = seen().fold(f32::INFINITY, f32::min);
    let farthest = seen().fold(0.0, f32::max);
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

fn mask_png(maps: &Maps) -> Result<Vec<u8>> {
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
