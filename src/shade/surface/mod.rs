//! What lies at each fragment of a batch: its place in its triangle, its attributes and its texels.
//!
//! Each stage reads the results of others as slices, with an entry for each packet, and fills a
//! list of its own.

mod anisotropic;
mod attributes;
mod barycentrics;
mod base_color;
mod batch;
mod curvature;
mod filter;
mod geometry;
mod located;
mod measures;
mod nearest;
mod normal_map;
mod pose;
mod sampler;
mod table;
mod taps;
mod tex_coords;

pub(super) use base_color::{base_colors, multiply_by_vertex_colors};
pub(super) use batch::{Batch, Fragments, PACKETS, PerPacket, Primitives, Sharing};
pub(super) use curvature::normal_changes;
pub(super) use filter::Color;
pub(super) use geometry::{
    interpolate_normals, interpolate_positions, own_normals, positions_and_face_normals,
};
pub(super) use located::{Needs, Surface, SurfaceMemory};
pub(super) use measures::{corner_weights, depths_of_strokes, depths_of_triangles, positions_in_nodes};
pub(super) use normal_map::{TangentFrame, bend_normals, tangent_frames};
pub(super) use sampler::{Scratch, sample};
pub(super) use table::Table;
pub(super) use tex_coords::first_tex_coords;
