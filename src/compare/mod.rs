//! Comparing pictures, and holding them against reference files.

mod difference;
mod reference;
mod stored;
mod tolerance;

pub use difference::Difference;
pub use reference::assert_matches_reference;
pub use stored::StoredPicture;
pub use tolerance::Tolerance;
