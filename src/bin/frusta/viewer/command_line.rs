//! Turning a view back into the command line that renders it.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use frusta::{Background, Frustum, Intrinsics, Settings};

use super::quoting::quote_text;
use super::shot::{Lens, Shot};
use crate::flags::RenderFlags;
use crate::models;

pub(super) fn command_line(
    models: &[PathBuf],
    RenderFlags { picture, load, motion, .. }: &RenderFlags,
    shot: &Shot,
    [width, height]: [u32; 2],
    settings: &Settings,
) -> String {
    let mut words = vec!["frusta".to_owned()];
    words.extend(models.iter().map(|model| quote(model)));
    words.push(format!("-o view.png --size {width}x{height}"));
    words.extend(camera_flags(shot).into_iter().chain(picture_flags(settings)).flatten());
    let environment = picture.env.as_ref().filter(|_| settings.environment.is_some());
    words.extend(environment.map(|path| format!("--env {}", quote(path))));
    words.extend(load.crease.map(|degrees| format!("--crease {degrees}")));
    words.extend(load.texture.as_ref().map(|path| format!("--texture {}", quote(path))));
    words.extend(load.confine.as_ref().map(|path| format!("--confine {}", quote(path))));
    words.extend(load.variant.as_ref().map(|name| format!("--variant={}", quote_text(name))));
    words.extend(motion.animation.as_ref().map(|name| format!("--animation={}", quote_text(name))));
    words.extend(motion.time.map(|seconds| format!("--time {seconds}")));
    words.join(" ")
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
            Lens::Intrinsics(Intrinsics { fx, fy, cx, cy }, _) => flag("intrinsics", &[fx, fy, cx, cy]),
        },
        match shot.lens {
            Lens::Intrinsics(_, Some(lens)) => {
                flag(if lens.is_fisheye() { "fisheye" } else { "distortion" }, lens.coefficients())
            }
            _ => None,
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
    let Settings {
        shading,
        samples,
        background,
        opacity,
        lights,
        environment_rotation,
        exposure,
        tone,
        anisotropy,
        cull,
        color,
        flat,
        edges,
        point_size,
        shadows,
        ambient_occlusion,
        ground,
        ..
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
        choice("lights", lights),
        (environment_rotation != 0.0).then(|| format!("--env-rotation {environment_rotation}")),
        (opacity != 1.0).then(|| format!("--opacity {opacity}")),
        (exposure != 0.0).then(|| format!("--exposure {exposure}")),
        choice("tone", tone),
        anisotropy.map(|probes| format!("--anisotropy {probes}")),
        choice("cull", cull),
        match background {
            Background::Solid(color) => Some(format!("--background {}", quote_text(color.to_string()))),
            Background::Transparent => Some("--background transparent".to_owned()),
            Background::Environment => Some("--background env".to_owned()),
            _ => None,
        },
        color.map(|color| format!("--color {}", quote_text(color.to_string()))),
        (point_size != Settings::default().point_size).then(|| format!("--point-size {point_size}")),
    ];
    flags.extend(switches.map(|(name, on)| on.then(|| format!("--{name}"))));
    flags
}

/// One word that is never taken for a flag or a command.
fn quote(path: &Path) -> String {
    let is_ambiguous = path.components().count() == 1 && path.extension().is_none()
        || path.to_string_lossy().starts_with('-');
    let path = if is_ambiguous && !models::is_standard_stream(path) {
        Path::new(".").join(path)
    } else {
        path.to_owned()
    };
    quote_text(path)
}
