//! How work on a mesh is shared among threads.

/// Large enough that handing out a task costs nothing.
pub(crate) const ITEMS_A_TASK: usize = 1 << 14;
