//! Keeping an attribute in step with a draft's positions and triangles.

use crate::error::Result;
use crate::memory::{collect, extend, lacking, reserve};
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

fn push_spare<T: Default>(list: &mut Vec<T>) -> Result<()> {
    if !list.is_empty() {
        list.try_reserve_exact(1).map_err(|_| lacking::<T>(list.len()))?;
        list.push(T::default());
    }
    Ok(())
}

/// A mesh's number of positions, and its triangles.
type Shape<'a> = (usize, &'a [[u32; 3]]);

impl<T: Copy + Default> Attribute<T> {
    /// With a spare value after each list that it has, so that kernels can load four numbers from the last.
    pub(super) fn with_spares(mut self) -> Result<Self> {
        push_spare(&mut self.values)?;
        push_spare(&mut self.corners)?;
        Ok(self)
    }

    fn shares_indices(&self) -> bool {
        self.corners.is_empty() && !self.values.is_empty()
    }

    /// Gives it indices of its own, so that the triangles' may change.
    pub(super) fn list_corners(&mut self, triangles: &[[u32; 3]]) -> Result<()> {
        if self.shares_indices() {
            self.corners = collect(triangles.iter().copied())?;
        }
        Ok(())
    }

    /// Like [`Self::list_corners`], but an absent attribute becomes a zero at every corner.
    pub(super) fn spell_out(&mut self, triangles: &[[u32; 3]]) -> Result<()> {
        if self.values.is_empty() {
            self.values = vec![T::default()];
            self.corners = collect(std::iter::repeat_n([0; 3], triangles.len()))?;
        }
        self.list_corners(triangles)
    }

    /// For when copies of these positions are appended.
    pub(super) fn repeat_at(&mut self, indices: &[u32]) -> Result<()> {
        if self.shares_indices() {
            reserve(&mut self.values, indices.len())?;
            for &index in indices {
                self.values.push(self.values[index as usize]);
            }
        }
        Ok(())
    }

    pub(super) fn append(&mut self, ours: Shape, mut other: Self, theirs: Shape) -> Result<()> {
        if self.corners.is_empty() && other.corners.is_empty() {
            return append_padded((&mut self.values, ours.0), (other.values, theirs.0), T::default());
        }
        self.spell_out(ours.1)?;
        other.spell_out(theirs.1)?;
        let shift = self.values.len() as u32;
        extend(&mut self.corners, other.corners.iter().map(|corners| corners.map(|index| index + shift)))?;
        extend(&mut self.values, other.values.into_iter())
    }
}
