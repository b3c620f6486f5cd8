//! `frusta diff`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::batch::refuse_overwriting;
use super::{Outcome, terminal, values};
use crate::compare::{Allowance, Difference, Stored, Tolerance};
use crate::error::Result;

#[derive(Args)]
#[command(args_override_self = true)]
pub(super) struct Diff {
    /// A picture
    a: PathBuf,
    /// The picture to compare it with
    b: PathBuf,
    #[command(flatten)]
    tolerance: ToleranceFlags,
    /// Save a picture that is red where they differ
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Args, Clone)]
pub(super) struct ToleranceFlags {
    /// How far a channel may be off, from 0 to 255, before its pixel differs
    #[arg(long, value_name = "LEVELS", default_value_t = 0)]
    tolerance: u8,
    /// How many pixels may differ: a count, or a share such as 0.1%
    #[arg(long, value_name = "COUNT", default_value = "0", value_parser = values::allowance)]
    max_pixels: Allowance,
}

impl ToleranceFlags {
    pub fn tolerance(&self) -> Tolerance {
        Tolerance { channel: self.tolerance, pixels: self.max_pixels }
    }
}

impl Diff {
    pub fn run(self) -> Result<Outcome> {
        let (a, b) = (Stored::open(&self.a)?, Stored::open(&self.b)?);
        let difference = Difference::between(&a, &b, self.tolerance.tolerance());
        if let Some(path) = &self.output {
            refuse_overwriting([path], [&self.a, &self.b])?;
            difference.picture(&a, &b).save(path)?;
        }
        if self.json {
            terminal::output_line(json!({
                "match": difference.passes(),
                "differing_pixels": difference.differing,
                "total_pixels": difference.total,
                "max_difference": difference.largest,
                "sizes": difference.sizes,
                "render_versions": difference.versions,
            }))?;
        } else {
            terminal::output_line(&difference)?;
        }
        Ok(if difference.passes() { Outcome::Success } else { Outcome::Differs })
    }
}
