//! The exit statuses.

/// How a command that did not fail outright ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Success = 0,
    Differs = 1,
    /// Part of the work failed, and that has been reported.
    Failed = 2,
}
