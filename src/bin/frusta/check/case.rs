//! One case of a suite.

use std::path::PathBuf;

use clap::{Parser, ValueEnum};

use crate::diff::ToleranceFlags;
use crate::flags::RenderFlags;

#[derive(Parser, Clone)]
#[command(no_binary_name = true, disable_help_flag = true)]
pub(super) struct CaseFlags {
    #[command(flatten)]
    pub render: RenderFlags,
    #[command(flatten)]
    pub tolerance: ToleranceFlags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum MapKind {
    Depth,
    Ids,
}

/// One model, from each of its views.
pub(super) struct Case {
    pub name: String,
    pub model: PathBuf,
    /// Each with what it adds to the name.
    pub views: Vec<(String, CaseFlags)>,
    pub maps: Vec<MapKind>,
    /// The flags that it sets itself, and does not just take from the defaults.
    pub own_flags: Vec<String>,
    pub line: u64,
}
