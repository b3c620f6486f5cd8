//! Joining the batches of faces into the draft.

use glam::Vec4;

use super::faces::Faces;
use crate::error::Result;
use crate::load::geometry::draft::Draft;
use crate::load::limits;
use crate::memory::{self, concatenate};

/// Gives the draft its triangles, after any that it has, and its lines. Returns the other lists,
/// each of which is empty or has an entry for every triangle or line.
pub(super) fn join_faces(batches: &[Faces], draft: &mut Draft) -> Result<Faces> {
    let streamed = draft.triangles.len();
    let triangle_count: usize = batches.iter().map(|batch| batch.triangles.len()).sum();
    let line_count: usize = batches.iter().map(|batch| batch.lines.len()).sum();
    limits::check((streamed + triangle_count + line_count) as u64, limits::ELEMENTS, "primitives")?;

    memory::reserve(&mut draft.triangles, triangle_count)?;
    batches.iter().for_each(|batch| draft.triangles.extend(&batch.triangles));
    draft.lines = concatenate(batches.iter().map(|batch| &batch.lines).collect())?;

    let triangles = Rows { batches, before: streamed, count: |batch| batch.triangles.len() };
    let lines = Rows { batches, before: 0, count: |batch| batch.lines.len() };
    if batches.iter().any(|batch| batch.diagonals.iter().any(|&diagonals| diagonals != 0)) {
        draft.diagonals = triangles.join(|batch| &batch.diagonals, 0)?;
    }
    Ok(Faces {
        uvs: triangles.join(|batch| &batch.uvs, Default::default())?,
        colors: triangles.join(|batch| &batch.colors, Vec4::NAN)?,
        textures: triangles.join(|batch| &batch.textures, 0)?,
        line_colors: lines.join(|batch| &batch.line_colors, Vec4::NAN)?,
        ..Faces::default()
    })
}

/// The triangles, or the lines, of all the batches.
struct Rows<'a> {
    batches: &'a [Faces],
    /// How many come before the first batch.
    before: usize,
    count: fn(&Faces) -> usize,
}

impl Rows<'_> {
    /// One property of them all, with `absent` for those that lack it. Empty if all do.
    fn join<T: Copy>(&self, property: fn(&Faces) -> &Vec<T>, absent: T) -> Result<Vec<T>> {
        if self.batches.iter().all(|batch| property(batch).is_empty()) {
            return Ok(Vec::new());
        }
        let mut all =
            memory::with_capacity(self.before + self.batches.iter().map(self.count).sum::<usize>())?;
        all.resize(self.before, absent);
        for batch in self.batches {
            let end = all.len() + (self.count)(batch);
            all.extend(property(batch));
            all.resize(end, absent);
        }
        Ok(all)
    }
}
