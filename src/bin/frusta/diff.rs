//! `frusta diff`.

use std::path::PathBuf;

use clap::Args;
use frusta::{Difference, Result, StoredPicture, Tolerance};
use serde_json::json;

use crate::outcome::Outcome;
use crate::overwriting::refuse_overwriting;
use crate::terminal;
use crate::values::{self, Allowance};

#[derive(Args)]
#[command(args_override_self = true)]
pub(crate) struct Diff {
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
pub(crate) struct ToleranceFlags {
    /// How far a channel may be off, from 0 to 255, before its pixel differs
    #[arg(long, value_name = "LEVELS", default_value_t = 0)]
    tolerance: u8,
    /// The same from 0 to 65535, for 16-bit pictures such as depth maps
    #[arg(long, value_name = "LEVELS", conflicts_with = "tolerance")]
    tolerance_16: Option<u16>,
    /// How many pixels may differ: a count, or a share such as 0.1%
    #[arg(long, value_name = "COUNT", default_value = "0", value_parser = values::allowance)]
    max_pixels: Allowance,
}

impl ToleranceFlags {
    pub fn tolerance(&self) -> Tolerance {
        let tolerance = match self.tolerance_16 {
            Some(levels) => Tolerance::EXACT.levels_16(levels),
            None => Tolerance::EXACT.levels(self.tolerance),
        };
        match self.max_pixels {
            Allowance::Count(count) => tolerance.max_pixels(count),
            Allowance::Share(share) => tolerance.max_share(share),
        }
    }
}

impl Diff {
    pub fn run(self) -> Result<Outcome> {
        let a = StoredPicture::open(&self.a)?;
        let b = StoredPicture::open(&self.b)?;
        let difference = Difference::between(&a, &b, self.tolerance.tolerance());
        if let Some(path) = &self.output {
            refuse_overwriting([path], [&self.a, &self.b])?;
            difference.picture().map_err(|error| error.in_file(path))?.save(path)?;
        }
        if self.json {
            terminal::output_line(json!({
                "match": difference.passes(),
                "differing_pixels": difference.differing_pixels(),
                "total_pixels": difference.total_pixels(),
                "max_difference": difference.max_difference(),
                "max_difference_16": difference.max_difference_16(),
                "sizes": ([a.picture(), b.picture()].map(|picture| [picture.width(), picture.height()])),
                "render_versions": [a.render_version(), b.render_version()],
            }))?;
        } else {
            terminal::output_line(&difference)?;
        }
        Ok(if difference.passes() { Outcome::Success } else { Outcome::Differs })
    }
}
