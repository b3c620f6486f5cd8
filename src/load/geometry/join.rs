//! Making one draft of two.

use glam::Vec4;

use crate::error::Result;
use crate::load::geometry::attributes::append_padded;
use crate::load::geometry::draft::{Draft, Kind};
use crate::load::limits;
use crate::memory::{extend, reserve};

impl Draft {
    /// Adds another draft, whose parts use its own materials and objects unless it has none.
    pub fn append(&mut self, other: Self) -> Result<()> {
        let shift = self.positions.len();
        let counts = self.counts();
        let primitives: usize = counts.iter().chain(&other.counts()).sum();
        limits::check((shift + other.positions.len()) as u64, limits::ELEMENTS, "vertices")?;
        limits::check(primitives as u64, limits::ELEMENTS, "primitives")?;

        let ours = (shift, &self.triangles[..]);
        let theirs = (other.positions.len(), &other.triangles[..]);
        self.normals.append(ours, other.normals, theirs)?;
        self.tangents.append(ours, other.tangents, theirs)?;
        for (uvs, others) in self.uvs.iter_mut().zip(other.uvs) {
            uvs.append(ours, others, theirs)?;
        }
        append_padded((&mut self.colors, shift), (other.colors, other.positions.len()), Vec4::ONE)?;
        append_padded((&mut self.diagonals, counts[0]), (other.diagonals, other.triangles.len()), 0)?;

        let offset = |ours: usize, theirs: usize| if theirs == 0 { 0 } else { ours as u32 };
        let first_material = offset(self.materials.len(), other.materials.len());
        let first_object = offset(self.objects.len(), other.objects.len());
        for (kind, parts) in [Kind::Triangles, Kind::Lines, Kind::Points].into_iter().zip(other.parts) {
            reserve(&mut self.parts[kind as usize], parts.len())?;
            for mut part in parts {
                part.first += counts[kind as usize] as u32;
                part.material += first_material;
                part.object += first_object;
                self.begin_part(kind, part);
            }
        }

        let first_triangle = counts[0] as u32;
        let reversed =
            other.reversed.into_iter().map(|run| first_triangle + run.start..first_triangle + run.end);
        extend(&mut self.reversed, reversed)?;

        let shifted = |index: u32| index + shift as u32;
        extend(&mut self.triangles, other.triangles.iter().map(|triangle| triangle.map(shifted)))?;
        extend(&mut self.lines, other.lines.iter().map(|line| line.map(shifted)))?;
        extend(&mut self.points, other.points.into_iter().map(shifted))?;
        self.positions.append(other.positions)?;
        extend(&mut self.materials, other.materials.into_iter())?;
        extend(&mut self.objects, other.objects.into_iter())?;
        self.copied_vertices += other.copied_vertices;
        self.material_count += other.material_count;
        self.measured = None;
        self.known_bulk = None;
        Ok(())
    }
}
