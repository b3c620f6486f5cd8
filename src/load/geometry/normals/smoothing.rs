//! Smoothing groups.

/// Which neighbours a triangle shares its normals with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Zeroable)]
pub(crate) struct Smoothing(pub(super) u32);

impl Smoothing {
    /// None: it is flat, or has normals from the file.
    pub const NONE: Self = Self(0);
    /// Those within the crease angle.
    pub const CREASE: Self = Self(u32::MAX);

    /// Those of the same number, at any angle. Group 0 is no group.
    pub fn group(number: u32) -> Self {
        Self(number.min(u32::MAX - 1))
    }
}
