//! Comparing pictures, and holding them against reference files.

mod difference;
mod reference;

#[cfg(feature = "cli")]
pub(crate) use difference::{Allowance, Difference, Stored, Tolerance};
pub use reference::assert_matches_reference;
#[cfg(feature = "cli")]
pub(crate) use reference::{Verdict, judge};
