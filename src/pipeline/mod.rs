//! From a scene and a camera to the primitive that each sample sees.
//!
//! [`Bins::fill`] projects each cluster's box and files it under the rows of tiles that it touches.
//! Each tile then transforms and rasterizes its own clusters, nearest first, skipping those that
//! are already hidden, so small triangles are never stored. A cluster that spans many tiles or
//! needs clipping is transformed once, while binning, and its triangles are filed instead.
//!
//! The depth test orders samples totally, so nothing depends on the order of drawing.

mod bin;
mod blocks;
mod clip;
mod cull;
mod pattern;
mod raster;
mod stroke;
mod tile;
mod tiny;
mod transform;
mod view;

pub(crate) use bin::Bins;
pub(crate) use pattern::Pattern;
pub(crate) use raster::Rasterizer;
use tile::Pen;
pub(crate) use tile::{
    BLOCK, BLOCKS, BLOCKS_ACROSS, Filter, NOTHING, Plane, Rect, Span, TILE, TileRows, Visibility,
    copy_to_rows, for_each_tile, pixel_of, pixels_of,
};
pub(crate) use view::View;

use crate::scene::{Clusters, Mesh};
use crate::settings::Cull;

/// Vertices snap to 1/256 pixel.
const SUBPIXEL_BITS: u32 = 8;
const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;

/// One drawing of a scene: for the picture, for its maps, or from a light.
#[derive(Clone, Copy)]
pub(crate) struct Pass<'a> {
    pub mesh: &'a Mesh,
    pub clusters: &'a Clusters,
    pub view: &'a View,
    pub pattern: Pattern,
    /// `None` draws even the backs of single-sided materials.
    pub cull: Option<Cull>,
    /// Draws the edges of polygons instead of their faces.
    pub wireframe: bool,
    pub point_size: f32,
}
