//! Keeping an attribute in step with a draft's positions and triangles.

use crate::error::Result;
use crate::memory::{extend, reserve};
use crate::scene::Attribute;

/// Joins two lists that are each either empty or of the given length.
pub(super) fn append_padded<T: Clone>(
    (ours, length): (&mut Vec<T>, usize),
    (mut theirs, their_length): (Vec<T>, usize),
    padding: T,
) -> Result<()> {
    if !(ours.is_empty() && theirs.is_empty()) {
        reserve(ours, (length + their_length).saturating_sub(ours.len()))?;
        ours.resize(length, padding.clone());
        ours.append(&mut theirs);
        ours.resize(length + their_length, padding);
    }
    Ok(())
}

/// A mesh's number of positions, and its triangles.
type Shape<'a> = (usize, &'a [[u32; 3]]);

impl<T: Clone + Default> Attribute<T> {
    /// Gives it indices of its own, if it has values and shares the positions'.
    pub(crate) fn list_corners(&mut self, triangles: &[[u32; 3]]) {
        if self.corners.is_empty() && !self.values.is_empty() {
            self.corners.extend_from_slice(triangles);
        }
    }

    /// Like [`Self::list_corners`], but an absent attribute becomes a zero at every corner.
    pub(crate) fn spell_out(&mut self, triangles: &[[u32; 3]]) {
        if self.values.is_empty() {
            self.values = vec![T::default()];
            self.corners.clear();
            self.corners.resize(triangles.len(), [0; 3]);
        }
        self.list_corners(triangles);
    }

    pub(super) fn append(&mut self, ours: Shape, mut other: Self, theirs: Shape) -> Result<()> {
        if self.corners.is_empty() && other.corners.is_empty() {
            return append_padded((&mut self.values, ours.0), (other.values, theirs.0), T::default());
        }
        for (attribute, triangles) in [(&mut *self, ours.1), (&mut other, theirs.1)] {
            if attribute.corners.is_empty() {
                reserve(&mut attribute.corners, triangles.len())?;
            }
            attribute.spell_out(triangles);
        }
        let shift = self.values.len() as u32;
        extend(&mut self.corners, other.corners.iter().map(|corners| corners.map(|index| index + shift)))?;
        extend(&mut self.values, other.values.into_iter())
    }
}
