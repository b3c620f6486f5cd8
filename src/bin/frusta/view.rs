//! Starting the viewer from flags, and turning its view back into flags.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::arguments::Render;
use super::flags::CameraFlags;
use super::{Outcome, models, terminal, usage};
use crate::camera::{CameraBuilder, Frustum, Intrinsics};
use crate::error::{Error, Result};
use crate::scene::Scene;
use crate::settings::{Background, Settings};
use crate::viewer::{self, Host, Lens, Shot, Start};

pub(super) fn run(arguments: &Render) -> Result<Outcome> {
    let (series, batch) = (&arguments.flags.series, &arguments.batch);
    if series.turntable.or(series.views).is_some()
        || series.cameras.is_some()
        || batch.shard.is_some()
        || batch.skip_existing
    {
        return Err(usage(
            "many cameras and batches need files to write: use -o, for example -o 'out/{frame}.png'",
        ));
    }
    let (renderer, settings) = (arguments.machine.start()?, arguments.flags.picture.settings()?);
    let mut playlist = Vec::new();
    for path in arguments.models.iter().filter(|path| !models::is_standard_stream(path)) {
        if path.metadata().map_err(|error| Error::io(path, &error))?.is_dir() {
            playlist.extend(models::in_folder(path)?.into_iter().map(|model| vec![model]));
        }
    }
    let files: Vec<PathBuf> = arguments.models.iter().filter(|path| !path.is_dir()).cloned().collect();
    playlist.splice(0..0, (!files.is_empty()).then_some(files));
    let listed = batch.from_list.as_deref().map(models::in_list).transpose()?;
    playlist.extend(listed.into_iter().flatten().map(|model| vec![model]));
    if playlist.is_empty() {
        return Err(usage("the list names no model"));
    }
    let start = Start {
        playlist,
        loader: arguments.flags.load.loader(),
        size: arguments.flags.camera.size(),
        settings,
        host: arguments,
    };
    viewer::run(start, renderer).map(|()| Outcome::Success)
}

impl Host for Render {
    fn first_shot(&self, scene: &Scene, size: [u32; 2]) -> Result<Shot> {
        let flags = CameraFlags { size: Some(size), ..self.flags.camera.clone() };
        let camera = flags.builder().build(scene)?;
        let fov = flags.fov.unwrap_or(CameraBuilder::DEFAULT_FOV);
        let subject =
            flags.target.or(flags.eye.map(|_| glam::DVec3::ZERO)).unwrap_or(scene.bounds().center());
        let mut shot = Shot { near: flags.near, far: flags.far, ..Shot::like(&camera, subject, fov) };
        if let Some(lens) = flags.frustum.map(Lens::Frustum).or(flags.intrinsics.map(Lens::Intrinsics)) {
            (shot.lens, shot.zoom) = (lens, flags.zoom.unwrap_or(1.0));
        }
        if let Some(eye) = flags.eye {
            (shot.eye, shot.target, shot.zoom) = (eye, subject, flags.zoom.unwrap_or(1.0));
        }
        Ok(shot)
    }

    fn print_command(&self, models: &[PathBuf], shot: &Shot, [width, height]: [u32; 2], settings: &Settings) {
        let load = &self.flags.load;
        let mut words = vec!["frusta".to_owned()];
        words.extend(models.iter().map(|model| quote(model)));
        words.push(format!("-o view.png --size {width}x{height}"));
        words.extend(camera_flags(shot).into_iter().chain(picture_flags(settings)).flatten());
        words.extend(load.crease.map(|degrees| format!("--crease {degrees}")));
        words.extend(load.texture.as_ref().map(|path| format!("--texture {}", quote(path))));
        words.extend(load.confine.as_ref().map(|path| format!("--confine {}", quote(path))));
        self.print(&words.join(" "));
    }

    fn print(&self, line: &str) {
        terminal::output_line(line).unwrap_or_else(|error| terminal::error(&error));
    }

    fn warn(&self, warning: &str) {
        terminal::warning(warning);
    }
}

/// Rust prints the shortest digits that read back to the same bits.
fn camera_flags(shot: &Shot) -> Vec<Option<String>> {
    let flag = |name: &str, numbers: &[f64]| {
        Some(format!("--{name} {}", numbers.iter().map(f64::to_string).collect::<Vec<String>>().join(",")))
    };
    vec![
        flag("eye", &shot.eye.to_array()),
        flag("target", &shot.target.to_array()),
        flag("up", &shot.up.to_array()),
        match shot.lens {
            Lens::Fov(degrees) => flag("fov", &[degrees]),
            Lens::Frustum(Frustum { left, right, bottom, top, near, far }) => {
                flag("frustum", &[left, right, bottom, top, near, far])
            }
            Lens::Intrinsics(Intrinsics { fx, fy, cx, cy }) => flag("intrinsics", &[fx, fy, cx, cy]),
        },
        shot.orthographic.then(|| "--ortho".to_owned()),
        flag("zoom", &[shot.zoom]).filter(|_| shot.zoom != 1.0),
        shot.near.and_then(|near| flag("near", &[near])),
        shot.far.and_then(|far| flag("far", &[far])),
    ]
}

fn picture_flags(settings: &Settings) -> Vec<Option<String>> {
    fn choice<T: ValueEnum + Default + PartialEq>(name: &str, value: T) -> Option<String> {
        value
            .to_possible_value()
            .filter(|_| value != T::default())
            .map(|value| format!("--{name} {}", value.get_name()))
    }
    // Every field is named, so that a new setting cannot be forgotten here.
    let Settings {
        shading,
        samples,
        background,
        cull,
        color,
        flat,
        edges,
        point_size,
        shadows,
        ambient_occlusion,
        ground,
    } = *settings;
    let switches = [
        ("flat", flat),
        ("edges", edges),
        ("shadows", shadows),
        ("ao", ambient_occlusion),
        ("ground", ground),
    ];
    let mut flags = vec![
        choice("shading", shading),
        choice("aa", samples),
        choice("cull", cull),
        match background {
            Background::Backdrop => None,
            Background::Solid(color) => Some(format!("--background '{color}'")),
            Background::Transparent => Some("--background transparent".to_owned()),
        },
        color.map(|color| format!("--color '{color}'")),
        (point_size != Settings::default().point_size).then(|| format!("--point-size {point_size}")),
    ];
    flags.extend(switches.map(|(name, on)| on.then(|| format!("--{name}"))));
    flags
}

/// One word for a POSIX shell, which is never taken for a flag or a command and cannot steer the terminal.
fn quote(path: &Path) -> String {
    let is_ambiguous = path.components().count() == 1 && path.extension().is_none()
        || path.to_string_lossy().starts_with('-');
    let path = if is_ambiguous && !models::is_standard_stream(path) {
        Path::new(".").join(path)
    } else {
        path.to_owned()
    };
    match path.to_str().filter(|text| crate::error::printable(text) == *text) {
        Some(text) if text.chars().all(|letter| letter.is_alphanumeric() || "_-./".contains(letter)) => {
            text.to_owned()
        }
        Some(text) => format!("'{}'", text.replace('\'', r"'\''")),
        None => format!("$'{}'", path.as_os_str().as_encoded_bytes().escape_ascii()),
    }
}
