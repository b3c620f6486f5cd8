//! The commands, and the flags that belong to the main one alone.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::flags::{Machine, RenderFlags};
use crate::values::{Shard, positive, shard};
use crate::{bench, check, diff, info};

const ABOUT: &str = "\
Renders models with no GPU, to the same pixels on every CPU.
Reads OBJ, STL, PLY, glTF, FBX, COLLADA, 3MF, OFF, XYZ and Draco, also from gzip and ZIP files.

Examples:
  frusta model.obj                                 Look at it in a window
  frusta model.obj -o out.png                      Save a picture; needs no display
  frusta model.obj -o out.png --shadows --ao --ground
  frusta model.obj -o spin.gif --turntable 60 --size 480x360
  frusta model.glb -o walk.mp4 --animate
  frusta models/ -o 'thumbs/{name}.png' --size 256x256
  frusta model.obj --views 50 -o 'rgb/{frame}.png' --depth 'depth/{frame}.npy'";

const EXIT_STATUS: &str =
    "Exit status: 0 success, 1 diff or check found a difference, 2 anything else that went wrong.";

#[derive(Parser)]
#[command(name = "frusta", version, about = ABOUT, after_help = EXIT_STATUS, max_term_width = 110)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true
)]
#[command(args_override_self = true, disable_help_subcommand = true)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub render: Render,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Say what a model holds
    Info(info::Info),
    /// Time frames, and print the figures as JSON
    Bench(Box<bench::Bench>),
    /// Compare two pictures
    Diff(diff::Diff),
    /// Run a suite of reference-image tests
    Check(check::Check),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, as roff
    Man,
}

#[derive(Args)]
pub(crate) struct Render {
    /// Model files, folders of them, or - for standard input. Several make one scene, unless an output holds {name}
    #[arg(value_name = "MODEL", required_unless_present = "from_list")]
    pub models: Vec<PathBuf>,
    #[command(flatten)]
    pub outputs: Outputs,
    #[command(flatten)]
    pub flags: RenderFlags,
    #[command(flatten)]
    pub batch: Batch,
    #[command(flatten)]
    pub machine: Machine,
}

#[derive(Args)]
#[command(
    next_help_heading = "Outputs (with none, a window opens; names may hold {name}, {frame} and {camera})"
)]
pub(crate) struct Outputs {
    /// The picture: .png, .jpg, .webp, linear .exr, an animated .gif, .apng, .mp4 or .webm, or - for PNG on standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The picture's format, whatever its name: png, jpeg, webp, exr, gif, apng, mp4 or webm
    #[arg(long, value_name = "FORMAT", requires = "output", ignore_case = true, hide_possible_values = true)]
    pub format: Option<Format>,
    /// Distance along the view axis: .npy, .exr or 16-bit .png
    #[arg(long, value_name = "FILE")]
    pub depth: Option<PathBuf>,
    /// What depth is multiplied by in a 16-bit PNG
    #[arg(long, value_name = "K", default_value_t = 1000.0, value_parser = positive, allow_hyphen_values = true)]
    pub depth_scale: f64,
    /// Each pixel's triangle number, or -1: .npy
    #[arg(long, value_name = "FILE")]
    pub ids: Option<PathBuf>,
    /// Each pixel's object number, as `info --json` lists them, or -1: .npy
    #[arg(long, value_name = "FILE")]
    pub object_ids: Option<PathBuf>,
    /// Unit normals in world space: .npy
    #[arg(long, value_name = "FILE")]
    pub normals: Option<PathBuf>,
    /// The weights of each pixel's triangle's corners, in the file's order: .npy
    #[arg(long, value_name = "FILE")]
    pub barycentrics: Option<PathBuf>,
    /// White on the model and black elsewhere: .png
    #[arg(long, value_name = "FILE")]
    pub mask: Option<PathBuf>,
    /// The cameras that were used, as JSON that --cameras reads
    #[arg(long, value_name = "FILE")]
    pub save_cameras: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Format {
    Png,
    #[value(alias = "jpg")]
    Jpeg,
    Webp,
    Exr,
    Gif,
    Apng,
    Mp4,
    Webm,
}

#[derive(Args)]
#[command(next_help_heading = "Batches")]
pub(crate) struct Batch {
    /// Also render the models in this file, one path a line; - is standard input
    #[arg(long, value_name = "FILE")]
    pub from_list: Option<PathBuf>,
    /// Leave out work whose outputs all exist, to resume a run
    #[arg(long)]
    pub skip_existing: bool,
    /// Do only share I of N. I may run from 0 to N-1, or from 1 to N
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<Shard>,
}
