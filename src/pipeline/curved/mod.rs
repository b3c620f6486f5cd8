//! Rasterizing through a lens, where edges curve.
//!
//! Each sample's own ray is tested against the planes through the eye and a triangle's edges, so nothing
//! is snapped, clipped or subdivided. Only the boxes of triangles are found on the screen. Nearness is one
//! over the distance along the ray, since a fisheye sees behind the eye's plane too.

mod blocks;
mod packet;
mod raster;
mod setup;
mod tile_rays;
mod tiny;

pub(super) use packet::{CurvedPacket, nearest_along};
pub(super) use raster::{CurvedRasterizer, CurvedTile};
