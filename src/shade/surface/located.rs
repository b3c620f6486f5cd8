//! A batch whose fragments are located in their primitives, which is what later stages start from.

use super::attributes::{Corners, corners_of_strokes, corners_of_triangles, tabulate_tex_coords};
use super::barycentrics::{Barycentrics, locate_in_triangles, locate_on_strokes, slopes_at, tabulate_planes};
use super::batch::{Batch, PerPacket};
use super::table::Table;
use crate::pipeline::Pass;
use crate::scene::Material;
use crate::simd::*;

/// What later stages will read beside the barycentrics. Lines and points have none of it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    /// For each set.
    pub tex_coords: [bool; 2],
    /// Whether the table still holds the same triangles, set up for the same needs.
    pub is_set_up: bool,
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

pub(crate) struct Surface<'a, S: Simd> {
    pub simd: S,
    pub pass: &'a Pass<'a>,
    pub material: &'a Material,
    pub batch: &'a Batch<'a, S>,
    /// Indices into the mesh's positions.
    pub corners: &'a [[Ints<S>; 3]],
    /// For each packet.
    pub barycentrics: &'a [Barycentrics<S>],
}

/// Room on the stack for what a [`Surface`] refers to.
pub(crate) struct SurfaceMemory<S: Simd> {
    corners: Corners<S>,
    barycentrics: PerPacket<Barycentrics<S>>,
}

impl<S: Simd> SurfaceMemory<S> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { corners: PerPacket::new(), barycentrics: PerPacket::new() }
    }
}

impl<'a, S: Simd> Surface<'a, S> {
    /// Later stages must be given the same table.
    #[inline(never)]
    pub fn locate(
        batch: &'a Batch<'a, S>,
        needs: Needs,
        table: &mut Table,
        memory: &'a mut SurfaceMemory<S>,
    ) -> Self {
        let SurfaceMemory { corners, barycentrics } = memory;
        let Batch { simd, pass, mesh, .. } = *batch;
        if batch.key.strokes() {
            corners_of_strokes(batch, mesh, corners);
            locate_on_strokes(batch, corners, table, barycentrics);
        } else {
            corners_of_triangles(batch, mesh.triangles.with_spares(), corners);
            if !needs.is_set_up {
                tabulate_planes(batch, corners, table);
                for set in (0..2).filter(|&set| needs.tex_coords[set]) {
                    tabulate_tex_coords(batch, set, corners, table);
                }
            }
            locate_in_triangles(batch, table, barycentrics);
        }
        Self { simd, pass, material: batch.material(), batch, corners, barycentrics }
    }

    /// How a packet's weights in triangles change from one pixel to the next: across, and then down.
    #[inline(always)]
    pub fn slopes(&self, table: &Table, packet: usize) -> [[Floats<S>; 2]; 2] {
        slopes_at(&table.planes, self.batch, &self.batch.packets[packet], &self.barycentrics[packet])
    }
}
