//! From a scene and a camera to the primitive that each sample sees.
//!
//! [`Draws`] lists the instances in view, and gives each a range of ids.
//! [`Bins::fill`] projects each cluster's box and files it under the rows of tiles that it touches.
//! Each tile then transforms and rasterizes its own clusters, nearest first, skipping those that
//! are already hidden, so small triangles are never stored. A cluster that spans many tiles or
//! needs clipping is transformed once, while binning, and its triangles are filed instead.
//!
//! A camera with a real lens shares all that, but has its rays in `lens` and its kernels in `curved`.
//!
//! The depth test orders samples totally, so nothing depends on the order of drawing.

mod bin;
mod blocks;
mod clip;
mod cull;
mod curved;
mod draw_list;
mod draws;
mod id_map;
mod large_queue;
mod lens;
mod optics;
mod packet;
mod pass;
mod pattern;
mod raster;
mod rect;
mod setup;
mod stroke;
mod tasks;
mod tile;
mod tiny;
mod transform;
mod units;
mod view;
mod visibility;

pub(crate) use bin::Bins;
pub(crate) use draw_list::{DrawList, DrawListMemory};
pub(crate) use draws::{Draws, Round, rows_of};
pub(crate) use id_map::{BatchKey, IdMap};
pub(crate) use lens::Lens;
pub(crate) use optics::Projection;
pub(crate) use pass::Pass;
pub(crate) use pattern::Pattern;
pub(crate) use raster::{Rasterizer, Selection};
pub(crate) use rect::Rect;
pub(crate) use stroke::stroke_reach;
pub(crate) use tasks::{Sheet, for_each_tile};
pub(crate) use tile::{
    BLOCK, BLOCKS, BLOCKS_ACROSS, TILE, Tile, TileRows, copy_to_rows, interleave_to_rows, pixel_of, pixels_of,
};
pub(crate) use units::{NOTHING, Nearness, Spot};
pub(crate) use view::View;
pub(crate) use visibility::{Plane, SampleGroup, SampleTest, VisibilityBuffer, by_sample_count};
