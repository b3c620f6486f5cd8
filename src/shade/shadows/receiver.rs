//! What lamps, shadows and occlusion need to know of the points that light falls on.

use crate::shade::surface::{PerPacket, Surface, Table, positions_and_face_normals};
use crate::simd::*;

/// Sixteen points that light falls on.
#[derive(Clone, Copy)]
pub(crate) struct Receiver<S: Simd> {
    /// In pixels.
    pub x: Floats<S>,
    pub y: Floats<S>,
    /// In local space.
    pub position: Vec3s<S>,
    /// Unit vectors on the side that is seen.
    pub normal: Vec3s<S>,
    pub face_normal: Vec3s<S>,
}

/// The shares of the key light and of all the others that the rest of the scene lets through.
#[derive(Clone, Copy)]
pub(crate) struct Unblocked<S: Simd> {
    pub key: Floats<S>,
    pub ambient: Floats<S>,
}

impl<S: Simd> Unblocked<S> {
    #[inline(always)]
    pub fn open(simd: S) -> Self {
        Self { key: Floats::splat(simd, 1.0), ambient: Floats::splat(simd, 1.0) }
    }

    /// With a material's own occlusion.
    #[inline(always)]
    pub fn in_crevices(&self, openness: Floats<S>) -> Self {
        Self { key: self.key, ambient: self.ambient * openness }
    }
}

#[inline(never)]
pub(crate) fn receivers<S: Simd>(
    surface: &Surface<S>,
    normals: &[Vec3s<S>],
    table: &mut Table,
    receivers: &mut PerPacket<Receiver<S>>,
) {
    let (positions, faces) = (&mut PerPacket::new(), &mut PerPacket::new());
    positions_and_face_normals(surface, table, positions, faces);
    for (packet, fragments) in surface.batch.packets.iter().enumerate() {
        receivers.push(Receiver {
            x: fragments.x,
            y: fragments.y,
            position: positions[packet],
            normal: normals[packet],
            face_normal: faces[packet],
        });
    }
}
