//! The last guard around other crates' decoders.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::error::{Error, Result};

/// Turns a panic into an error about `what`. The panic is still printed, so callers check first for
/// every known cause.
#[allow(dead_code, reason = "a build without those decoders has no use for it")]
pub(crate) fn contain_panic<T>(what: &str, decode: &mut dyn FnMut() -> Result<T>) -> Result<T> {
    let damaged = |_| Err(Error::invalid(format!("{what} is damaged, and its decoder failed")));
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(damaged)
}
