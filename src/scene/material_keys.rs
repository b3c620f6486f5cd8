//! From a primitive's id to its material, quickly enough to ask for every block of pixels.

use std::ops::Range;

use super::geometry::{Geometry, Part, VertexColors};
use super::raster_state::RasterState;

/// All that differs between two parts when shading: the material, its use of vertex colours, and
/// whether they are lines and points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct MaterialKey(i32);

impl MaterialKey {
    fn of(mesh: &Geometry, part: &Part) -> Self {
        let strokes = RasterState::of(mesh, part).strokes;
        Self((part.material as i32) << 3 | i32::from(strokes) << 2 | part.colors as i32)
    }

    /// An index into the mesh's materials.
    #[inline]
    pub fn material(self) -> usize {
        (self.0 >> 3) as usize
    }

    #[inline]
    pub fn strokes(self) -> bool {
        self.0 & 4 != 0
    }

    #[inline]
    pub fn colors(self) -> VertexColors {
        [VertexColors::Unused, VertexColors::Replace, VertexColors::Multiply][self.0 as usize & 3]
    }

    /// Its low bits differ between neighbouring materials.
    #[inline]
    pub fn hash(self) -> usize {
        (self.0 ^ self.0 >> 3) as usize
    }
}

#[derive(Debug, Default)]
pub(crate) struct MaterialKeys {
    /// Runs of primitives that share a key.
    runs: Vec<(Range<i32>, MaterialKey)>,
    /// For each primitive its run, unless there is only one.
    run_of: Vec<u32>,
}

impl MaterialKeys {
    pub(super) fn new(mesh: &Geometry) -> Self {
        let mut runs: Vec<(Range<i32>, MaterialKey)> = Vec::new();
        for (part, ids) in mesh.part_ranges() {
            let key = MaterialKey::of(mesh, part);
            match runs.last_mut() {
                Some((run, last)) if *last == key => run.end = ids.end as i32,
                _ => runs.push((ids.start as i32..ids.end as i32, key)),
            }
        }
        let mut run_of = Vec::new();
        if runs.len() > 1 {
            for (number, (run, _)) in (0..).zip(&runs) {
                run_of.resize(run.end as usize, number);
            }
        }
        Self { runs, run_of }
    }

    /// The key of all the primitives, if they have just one.
    pub fn only(&self) -> Option<MaterialKey> {
        match self.runs[..] {
            [(_, only)] => Some(only),
            _ => None,
        }
    }

    /// The key of a primitive, and the run of its neighbours that share it.
    #[inline(always)]
    pub fn run(&self, id: i32) -> &(Range<i32>, MaterialKey) {
        &self.runs[self.run_of.get(id as usize).map_or(0, |&run| run as usize)]
    }
}
