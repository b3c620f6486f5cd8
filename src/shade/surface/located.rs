//! A batch whose fragments are located in their primitives, which is what later stages start from.

use glam::Affine2;

use super::attributes::{Corners, TexCoords, corners_of_strokes, corners_of_triangles};
use super::attributes::{interpolate_tex_coords, transform_tex_coords};
use super::barycentrics::{Barycentrics, Slopes, locate_in_triangles, locate_on_strokes};
use super::batch::{Batch, PerPacket};
use super::table::Table;
use crate::pipeline::Pass;
use crate::scene::{Map, Material};
use crate::simd::*;

/// What later stages will read beside the barycentrics. Lines and points have none of it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    pub slopes: bool,
    /// For each set. They bring the slopes with them.
    pub tex_coords: [bool; 2],
}

impl Needs {
    /// For a material's base colour and opacity, and for its other maps if it is `lit` by them.
    pub fn of(material: &Material, lit: bool) -> Self {
        let mut needs = Self::default();
        material.color_maps().for_each(|map| needs.tex_coords[map.uv_set] = true);
        if lit {
            material.lighting_maps().for_each(|map| needs.tex_coords[map.uv_set] = true);
        }
        needs
    }
}

/// Each slice but `corners` has an entry for each packet, or is empty if it was not needed.
pub(crate) struct Surface<'a, S: Simd> {
    pub simd: S,
    pub pass: &'a Pass<'a>,
    pub material: &'a Material,
    pub batch: &'a Batch<'a, S>,
    /// Indices into the mesh's positions.
    pub corners: &'a [[Ints<S>; 3]],
    pub barycentrics: &'a [Barycentrics<S>],
    pub slopes: &'a [Slopes<S>],
    pub tex_coords: [&'a [TexCoords<S>]; 2],
}

/// Room on the stack for what a [`Surface`] refers to.
pub(crate) struct SurfaceMemory<S: Simd> {
    corners: Corners<S>,
    barycentrics: PerPacket<Barycentrics<S>>,
    slopes: PerPacket<Slopes<S>>,
    first_tex_coords: PerPacket<TexCoords<S>>,
    second_tex_coords: PerPacket<TexCoords<S>>,
}

impl<S: Simd> SurfaceMemory<S> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            corners: PerPacket::new(),
            barycentrics: PerPacket::new(),
            slopes: PerPacket::new(),
            first_tex_coords: PerPacket::new(),
            second_tex_coords: PerPacket::new(),
        }
    }
}

impl<'a, S: Simd> Surface<'a, S> {
    #[inline(never)]
    pub fn locate(
        batch: &'a Batch<'a, S>,
        needs: Needs,
        table: &mut Table,
        memory: &'a mut SurfaceMemory<S>,
    ) -> Self {
        let SurfaceMemory { corners, barycentrics, slopes, first_tex_coords, second_tex_coords } = memory;
        let Batch { simd, pass, mesh, .. } = *batch;
        if batch.key.strokes() {
            corners_of_strokes(batch, mesh, corners);
            locate_on_strokes(batch, corners, table, barycentrics);
        } else {
            let needs_slopes = needs.slopes || needs.tex_coords.contains(&true);
            corners_of_triangles(batch, mesh.triangles.with_spares(), corners);
            locate_in_triangles(batch, corners, table, barycentrics, needs_slopes.then_some(slopes));
            for (set, tex_coords) in [&mut *first_tex_coords, &mut *second_tex_coords].into_iter().enumerate()
            {
                if needs.tex_coords[set] {
                    interpolate_tex_coords(
                        batch,
                        &mesh.uvs[set],
                        corners,
                        (barycentrics, slopes),
                        table,
                        tex_coords,
                    );
                }
            }
        }
        let material = batch.material();
        let tex_coords = [&first_tex_coords[..], &second_tex_coords[..]];
        Self { simd, pass, material, batch, corners, barycentrics, slopes, tex_coords }
    }

    /// The coordinates that a map is read at. `room` holds them if the map moves them.
    pub(super) fn tex_coords_for<'b>(
        &'b self,
        map: &Map,
        room: &'b mut PerPacket<TexCoords<S>>,
    ) -> &'b [TexCoords<S>] {
        if map.transform == Affine2::IDENTITY {
            return self.tex_coords[map.uv_set];
        }
        transform_tex_coords(self.simd, self.tex_coords[map.uv_set], map.transform, room);
        room
    }
}
