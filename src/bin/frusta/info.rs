//! `frusta info`.

use std::path::PathBuf;

use clap::Args;
use frusta::glam::DVec3;
use frusta::{Light, ModelCamera, Result};
use serde_json::json;

use crate::flags::{LoadFlags, Machine};
use crate::models;
use crate::outcome::Outcome;
use crate::terminal::{self, printable};

/// The plain listing names no more of a kind than this.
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
        let unit = scene.meters_per_unit();
        let counts = [
            ("triangles", scene.triangle_count()),
            ("lines", scene.line_count()),
            ("points", scene.point_count()),
            ("vertices", scene.vertex_count()),
            ("materials", scene.material_count()),
            ("textures", scene.texture_count()),
            ("nodes", scene.file_node_count()),
        ];
        let cameras: Vec<&str> = scene.cameras().iter().map(ModelCamera::name).collect();
        let lights: Vec<&str> = scene.lights().map(Light::name).collect();
        if self.json {
            let mut object = json!({
                "bounds": { "min": bounds.min.to_array(), "max": bounds.max.to_array() },
                "unit": unit.map(unit_name),
                "meters_per_unit": unit,
                "objects": objects,
                "cameras": cameras,
                "lights": lights,
                "animations": scene.animations(),
                "variants": scene.variants(),
                "warnings": scene.warnings(),
            });
            counts.into_iter().for_each(|(key, count)| object[key] = count.into());
            return terminal::output_line(format!("{object:#}")).map(|()| Outcome::Success);
        }

        let lists = [
            ("objects", listing(objects)),
            ("cameras", listing(&cameras)),
            ("lights", listing(&lights)),
            ("animations", listing(scene.animations())),
            ("variants", listing(scene.variants())),
        ];
        let lists = lists.into_iter().filter_map(|(key, names)| Some((key, names?)));
        // Nine digits show a survey's centimetres and hide the noise of 32-bit floats' tenth.
        let short = |number: f64| format!("{number:.8e}").parse().unwrap_or(number) + 0.0;
        let vector = |vector: DVec3| vector.to_array().map(|number| short(number).to_string()).join(", ");
        let rows = counts.map(|(key, count)| (key, count.to_string())).into_iter().chain(lists).chain([
            ("min", vector(bounds.min)),
            ("max", vector(bounds.max)),
            ("size", vector(bounds.size())),
        ]);
        let rows = rows.chain(unit.map(|meters| ("unit", unit_name(meters))));
        let lines: Vec<String> = rows.map(|(key, value)| format!("{key:11}{value}")).collect();
        terminal::output_line(lines.join("\n")).map(|()| Outcome::Success)
    }
}

/// As 3MF and COLLADA spell it, or else its length.
fn unit_name(meters: f64) -> String {
    const UNITS: [(f64, &str); 9] = [
        (1e-6, "micron"),
        (0.001, "millimeter"),
        (0.01, "centimeter"),
        (0.0254, "inch"),
        (0.1, "decimeter"),
        (0.3048, "foot"),
        (0.9144, "yard"),
        (1.0, "meter"),
        (1000.0, "kilometer"),
    ];
    let known = UNITS.iter().find(|(length, _)| (meters / length - 1.0).abs() < 1e-5);
    known.map_or_else(|| format!("{meters} meter"), |(_, name)| (*name).to_owned())
}

/// Their count and the first few names, unless there are none.
fn listing(names: &[impl AsRef<str>]) -> Option<String> {
    let shown = |name: &str| if name.is_empty() { "(no name)".to_owned() } else { printable(name) };
    let mut first: Vec<String> = names.iter().take(MOST_NAMES).map(|name| shown(name.as_ref())).collect();
    first.extend((names.len() > MOST_NAMES).then(|| "…".to_owned()));
    (!names.is_empty()).then(|| format!("{}: {}", names.len(), first.join(", ")))
}
