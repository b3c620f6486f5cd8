//! Encoding maps: NumPy arrays, OpenEXR and grey PNG.

use std::path::Path;

use super::file::write_whole;
use super::openexr;
use super::picture::VERSION_KEYWORD;
use crate::error::{Error, ErrorKind, Result};
use crate::frame::{Frame, Output};
use crate::memory;
use crate::picture::Maps;
use crate::render::RENDER_VERSION;

/// One map of a [`Frame`] or of [`Maps`], as one kind of file.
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
    /// Barycentrics as a NumPy array: float32 (H, W, 3).
    BarycentricsNpy,
    /// Linear colour as OpenEXR: uncompressed float `R`, `G`, `B` and `A`. Colour is multiplied by alpha,
    /// as that format defines it.
    LinearExr,
}

impl MapFormat {
    /// What a [`Frame`] must hold to be saved so.
    pub fn output(self) -> Output {
        match self {
            Self::DepthNpy | Self::DepthExr | Self::DepthPng { .. } => Output::Depth,
            Self::IdsNpy => Output::Ids,
            Self::NormalsNpy => Output::Normals,
            Self::MaskPng => Output::Mask,
            Self::BarycentricsNpy => Output::Barycentrics,
            Self::LinearExr => Output::Linear,
        }
    }
}

impl Frame {
    /// The bytes of a file that holds one of its maps.
    pub fn encode(&self, format: MapFormat) -> Result<Vec<u8>> {
        let values: &[u8] = match format.output() {
            Output::Depth => bytemuck::cast_slice(&self.depth),
            Output::Ids => bytemuck::cast_slice(&self.ids),
            Output::Normals => bytemuck::cast_slice(&self.normals),
            Output::Barycentrics => bytemuck::cast_slice(&self.barycentrics),
            Output::Linear => bytemuck::cast_slice(&self.linear),
            _ => &self.mask,
        };
        encode(Map { width: self.width, height: self.height, values }, format)
    }

    /// Saves one of its maps. The file is written whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>, format: MapFormat) -> Result<()> {
        let path = path.as_ref();
        write_whole(path, &self.encode(format).map_err(|error| error.in_file(path))?)
    }
}

impl Maps {
    /// The bytes of a file that holds one of the maps.
    pub fn encode(&self, format: MapFormat) -> Result<Vec<u8>> {
        let values: &[u8] = match format.output() {
            Output::Depth => bytemuck::cast_slice(&self.depth),
            Output::Ids => bytemuck::cast_slice(&self.ids),
            Output::Normals => bytemuck::cast_slice(&self.normals),
            Output::Mask => &memory::collect(self.ids.iter().map(|&id| u8::from(id >= 0)))?,
            _ => &[],
        };
        encode(Map { width: self.width, height: self.height, values }, format)
    }

    /// Saves one of the maps. The file is written whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>, format: MapFormat) -> Result<()> {
        let path = path.as_ref();
        write_whole(path, &self.encode(format).map_err(|error| error.in_file(path))?)
    }
}

#[derive(Clone, Copy)]
struct Map<'a> {
    width: u32,
    height: u32,
    values: &'a [u8],
}

impl Map<'_> {
    fn depths(&self) -> &[f32] {
        bytemuck::cast_slice(self.values)
    }
}

fn encode(map: Map, format: MapFormat) -> Result<Vec<u8>> {
    // The fields are public, so they may have been changed.
    let length = map.values.len() / format.output().bytes_a_pixel();
    if length == 0 || length as u64 != u64::from(map.width) * u64::from(map.height) {
        let cause = format!("{length} values are not a map of {}x{} pixels", map.width, map.height);
        return Err(Error::new(ErrorKind::Usage, cause));
    }
    // The file as it grows, and the values on their way into it.
    memory::check_room(map.values.len().max(8 * length))?;
    match format {
        MapFormat::DepthNpy => Ok(npy(map, "f4", "")),
        MapFormat::DepthExr => depth_exr(map),
        MapFormat::DepthPng { scale } => depth_png(map, scale),
        MapFormat::IdsNpy => Ok(npy(map, "i4", "")),
        MapFormat::NormalsNpy | MapFormat::BarycentricsNpy => Ok(npy(map, "f4", ", 3")),
        MapFormat::MaskPng => mask_png(map),
        MapFormat::LinearExr => linear_exr(map),
    }
}

/// Version 1.0 of NumPy's format. `kind` is `f4` or `i4`.
fn npy(map: Map, kind: &str, last_axis: &str) -> Vec<u8> {
    const PREFIX: usize = 10;
    let order = if cfg!(target_endian = "big") { '>' } else { '<' };
    let header = format!(
        "{{'descr': '{order}{kind}', 'fortran_order': False, 'shape': ({}, {}{last_axis}), }}",
        map.height, map.width
    );
    let width = (PREFIX + header.len() + 1).next_multiple_of(64) - PREFIX - 1;
    let header = format!("{header:width$}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), map.values].concat()
}

fn failed(error: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("the map cannot be encoded: {error}"))
}

fn depth_exr(map: Map) -> Result<Vec<u8>> {
    openexr::encode([map.width, map.height], &["Z"], &|pixel, _| map.depths()[pixel])
}

fn linear_exr(map: Map) -> Result<Vec<u8>> {
    let pixels: &[[f32; 4]] = bytemuck::cast_slice(map.values);
    openexr::encode([map.width, map.height], &["A", "B", "G", "R"], &|pixel, channel| {
        let [red, green, blue, alpha] = pixels[pixel];
        [1.0, blue, green, red][channel] * alpha
    })
}

/// Depth times `scale`, rounded to 16 bits. A depth that would not survive that is an error.
fn depth_png(map: Map, scale: f64) -> Result<Vec<u8>> {
    if !(scale > 0.0 && scale.is_finite()) {
        return Err(Error::new(ErrorKind::Usage, format!("the depth scale must be above 0, not {scale}")));
    }
    let scaled = |depth: f32| (f64::from(depth) * scale).round();
    let seen = || map.depths().iter().copied().filter(|&depth| depth != 0.0);
    let nearest = seen().fold(f32::INFINITY, f32::min);
    let farthest = seen().fold(0.0, f32::max);
    if nearest < 0.0 {
        let cause =
            "the camera sees behind its eye, where depth is negative and fits no PNG: use .npy or .exr";
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    if let Some(depth) =
        (scaled(farthest) > 65535.0).then_some(farthest).or((scaled(nearest) < 1.0).then_some(nearest))
    {
        let best = 65535.0 / farthest * 0.999;
        let cause = format!(
            "depth {depth} times {scale} does not fit in 1 to 65535: use --depth-scale {best:.3e}, or .npy or .exr"
        );
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    let bytes: Vec<u8> =
        map.depths().iter().flat_map(|&depth| (scaled(depth) as u16).to_be_bytes()).collect();
    grey_png(map, png::BitDepth::Sixteen, &bytes)
}

fn mask_png(map: Map) -> Result<Vec<u8>> {
    grey_png(
        map,
        png::BitDepth::Eight,
        &map.values.iter().map(|&seen| if seen == 0 { 0 } else { 255 }).collect::<Vec<u8>>(),
    )
}

fn grey_png(map: Map, depth: png::BitDepth, data: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, map.width, map.height);
    encoder.set_depth(depth);
    encoder.set_compression(png::Compression::Fast);
    encoder.add_text_chunk(VERSION_KEYWORD.to_owned(), RENDER_VERSION.to_string()).map_err(failed)?;
    let mut writer = encoder.write_header().map_err(failed)?;
    writer.write_image_data(data).and_then(|()| writer.finish()).map_err(failed)?;
    Ok(bytes)
}
