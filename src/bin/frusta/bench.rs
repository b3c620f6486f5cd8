//! `frusta bench`.

use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueEnum};
use frusta::glam::DMat4;
use frusta::{Camera, Output, Result, Scene};
use serde_json::json;

use crate::backing::Backing;
use crate::errors::usage;
use crate::flags::{CameraFlags, LoadFlags, Machine, PictureFlags};
use crate::outcome::Outcome;
use crate::{models, terminal};

/// Each frame is a new one, and nearly the same work.
const DEGREES_A_FRAME: f64 = 0.05;

#[derive(Args)]
#[command(args_override_self = true)]
pub(crate) struct Bench {
    /// Model files, which make one scene
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// How many frames to time
    #[arg(long, value_name = "N", default_value_t = 21, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// What each frame makes, in memory: color, depth, ids and normals
    #[arg(
        long,
        value_name = "LIST",
        default_value = "color",
        value_delimiter = ',',
        ignore_case = true,
        hide_possible_values = true
    )]
    #[arg(action = clap::ArgAction::Set)]
    outputs: Vec<Timed>,
    #[command(flatten)]
    camera: CameraFlags,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    load: LoadFlags,
    #[command(flatten)]
    machine: Machine,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
enum Timed {
    #[value(alias = "colour")]
    Color,
    Depth,
    Ids,
    Normals,
}

impl From<Timed> for Output {
    fn from(timed: Timed) -> Self {
        match timed {
            Timed::Color => Self::Color,
            Timed::Depth => Self::Depth,
            Timed::Ids => Self::Ids,
            Timed::Normals => Self::Normals,
        }
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64() * 1e3)
}

/// The camera of the flags, turned a little further for each frame about the up axis through its subject.
fn turning(flags: &CameraFlags, scene: &Scene, frames: u32) -> Result<Vec<Camera>> {
    let first = flags.builder(scene)?.build(scene)?;
    let pivot = flags.subject(scene);
    let mut builder = flags.builder(scene)?.target(pivot);
    if first.is_orthographic() {
        // A framed picture's size does not follow from its pose, so the zoom makes up for that.
        let height = |camera: &Camera| camera.frustum().top - camera.frustum().bottom;
        let unframed = builder.clone().pose(first.pose()).zoom(1.0).build(scene)?;
        builder = builder.zoom(height(&unframed) / height(&first));
    }
    let mut cameras = vec![first.clone()];
    for frame in 1..frames {
        let turn = DMat4::from_axis_angle(first.up(), -(DEGREES_A_FRAME * f64::from(frame)).to_radians());
        let about_pivot = DMat4::from_translation(pivot) * turn * DMat4::from_translation(-pivot);
        cameras.push(builder.clone().pose(first.pose() * about_pivot).build(scene)?);
    }
    Ok(cameras)
}

impl Bench {
    pub fn run(mut self) -> Result<Outcome> {
        let mut renderer = self.machine.start()?;
        if self.picture.wants_photographs() {
            return Err(usage("bench has no cameras with photographs: name one as the --background"));
        }
        let backing = self.picture.background_file().map(Backing::open).transpose()?;
        let mut settings = self.picture.settings(self.load.strict)?;
        let (scene, load_ms) =
            timed(|| models::open_with_progress(self.load.loader(&self.machine), &self.models));
        let scene = scene?;
        let ((), prepare_ms) = timed(|| scene.prepare());
        let cameras =
            turning(&self.camera.or_size(backing.as_ref().map(Backing::size)), &scene, self.frames)?;
        settings.background_picture = backing.map(|backing| backing.for_camera(&cameras[0])).transpose()?;
        let width = cameras[0].width();
        let height = cameras[0].height();
        self.outputs.sort();
        self.outputs.dedup();
        let outputs = self.outputs.iter().map(|&timed| Output::from(timed));
        let blank = |output: Output| vec![0; output.bytes_a_pixel() * width as usize * height as usize];
        let mut memory: Vec<Vec<u8>> = outputs.clone().map(blank).collect();
        let buffers: &mut Vec<_> = &mut outputs.zip(memory.iter_mut().map(Vec::as_mut_slice)).collect();
        // On one of the pool's threads, as the frames of `-o` are.
        let mut times = rayon::scope(|_| {
            let frame = |camera| {
                let (drawn, ms) = timed(|| renderer.draw_into(&scene, camera, &settings, buffers));
                drawn.map(|()| ms)
            };
            cameras.iter().map(frame).collect::<Result<Vec<f64>>>()
        })?;
        times.sort_by(f64::total_cmp);
        let figures = json!({
            "median_ms": (times[(times.len() - 1) / 2] + times[times.len() / 2]) / 2.0,
            "min_ms": times[0],
            "frames": self.frames,
            "triangles": scene.triangle_count(),
            "width": width,
            "height": height,
            "load_ms": load_ms,
            "prepare_ms": prepare_ms,
            "simd": renderer.simd().to_string(),
            "threads": rayon::current_num_threads(),
        });
        terminal::output_line(figures).map(|()| Outcome::Success)
    }
}
