//! `frusta info`.

use std::path::PathBuf;

use clap::Args;
use frusta::Result;
use frusta::glam::DVec3;
use serde_json::json;

use crate::flags::{LoadFlags, Machine};
use crate::models;
use crate::outcome::Outcome;
use crate::terminal::{self, printable};

/// The plain listing names no more objects than this.
const MOST_NAMES: usize = 12;

#[derive(Args)]
#[command(args_override_self = true)]
pub(crate) struct Info {
    /// A model file, or - for standard input. Several make one scene
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    load: LoadFlags,
    #[command(flatten)]
    machine: Machine,
}

impl Info {
    pub fn run(self) -> Result<Outcome> {
        self.machine.start()?;
        let scene = models::open_with_progress(self.load.loader(&self.machine), &self.models)?;
        let bounds = scene.bounds();
        let objects = scene.objects();
        let counts = [
            ("triangles", scene.triangle_count()),
            ("lines", scene.line_count()),
            ("points", scene.point_count()),
            ("vertices", scene.vertex_count()),
            ("materials", scene.material_count()),
            ("textures", scene.texture_count()),
        ];
        if self.json {
            let mut object = json!({
                "bounds": { "min": bounds.min.to_array(), "max": bounds.max.to_array() },
                "objects": objects,
                "warnings": scene.warnings(),
            });
            counts.into_iter().for_each(|(key, count)| object[key] = count.into());
            return terminal::output_line(format!("{object:#}")).map(|()| Outcome::Success);
        }

        let mut names: Vec<String> = objects.iter().take(MOST_NAMES).map(|name| printable(name)).collect();
        names.extend((objects.len() > MOST_NAMES).then(|| "…".to_owned()));
        // Nine digits show a survey's centimetres and hide the noise of 32-bit floats' tenth.
        let short = |number: f64| format!("{number:.8e}").parse().unwrap_or(number) + 0.0;
        let vector = |vector: DVec3| vector.to_array().map(|number| short(number).to_string()).join(", ");
        let rows = counts.map(|(key, count)| (key, count.to_string())).into_iter().chain([
            ("objects", format!("{}: {}", objects.len(), names.join(", "))),
            ("min", vector(bounds.min)),
            ("max", vector(bounds.max)),
            ("size", vector(bounds.size())),
        ]);
        let lines: Vec<String> = rows.map(|(key, value)| format!("{key:11}{value}")).collect();
        terminal::output_line(lines.join("\n")).map(|()| Outcome::Success)
    }
}
