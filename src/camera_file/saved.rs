//! frusta's own camera files. docs/cameras.md describes them.

use glam::{DMat4, DVec3};
use serde_json::{Value, json};

use super::reading::{Entry, Reading};
use super::{json, lenses};
use crate::camera::{Camera, Distortion, Frustum, Intrinsics};
use crate::error::{Error, ErrorKind, Result};

/// A file has the first version that can hold its cameras, so that an older frusta opens all that it can draw.
const FIRST_VERSION: u32 = 1;
const VERSION_WITH_LENSES: u32 = 2;

pub(super) fn version_for(camera: &Camera) -> u32 {
    if camera.distortion.is_some() { VERSION_WITH_LENSES } else { FIRST_VERSION }
}

fn rows(matrix: DMat4) -> [[f64; 4]; 4] {
    // Adding zero turns -0 into 0.
    matrix.transpose().to_cols_array_2d().map(|row| row.map(|number| number + 0.0))
}

fn k_matrix(camera: &Camera) -> Option<[[f64; 3]; 3]> {
    camera
        .intrinsics()
        .map(|Intrinsics { fx, fy, cx, cy }| [[fx, camera.skew, cx], [0.0, fy, cy], [0.0, 0.0, 1.0]])
}

/// One camera's line.
pub(super) fn describe(name: &str, camera: &Camera) -> String {
    let Frustum { left, right, bottom, top, near, far } = camera.frustum;
    // JSON has no infinity. So far a plane cuts nothing either.
    let frustum = camera.projection.is_none().then_some([left, right, bottom, top, near, far.min(f64::MAX)]);
    let mut line = json!({
        "name": name,
        "width": camera.width,
        "height": camera.height,
        "K": k_matrix(camera),
        "pose": rows(camera.pose()),
        "projection": rows(camera.clip_from_view()),
        "orthographic": camera.orthographic,
        "frustum": frustum,
        "eye": camera.eye.to_array(),
        "up": camera.up.to_array(),
    });
    if let Some(distortion) = camera.distortion {
        line[if distortion.is_fisheye() { "fisheye" } else { "distortion" }] =
            json!(distortion.coefficients());
    }
    format!("    {line}")
}

pub(super) fn join(lines: &[String], versions: &[u32]) -> Vec<u8> {
    let version = versions.iter().max().unwrap_or(&FIRST_VERSION);
    format!("{{\n  \"version\": {version},\n  \"cameras\": [\n{}\n  ]\n}}\n", lines.join(",\n")).into_bytes()
}

pub(super) fn read(file: &Value) -> Result<Reading> {
    let Some(version) = json::number(file, "version")? else {
        return Err(Error::invalid(format!(
            "the camera file has no version: add \"version\": {FIRST_VERSION}"
        )));
    };
    let has_lenses = version == f64::from(VERSION_WITH_LENSES);
    if !has_lenses && version != f64::from(FIRST_VERSION) {
        let cause = format!(
            "the camera file has version {version}, and this frusta reads versions {FIRST_VERSION} and {VERSION_WITH_LENSES}"
        );
        return Err(Error::new(ErrorKind::Unsupported, cause));
    }
    let mut reading = Reading::default();
    for (number, camera) in json::list(file, "cameras")?.iter().enumerate() {
        let is_read = |term: &str| {
            term == "orthographic" || (has_lenses && term == "distortion" && !camera[term].is_null())
        };
        reading.note_lens(lenses::terms(camera, file).into_iter().filter(|term| !is_read(term)), None);
        if !has_lenses && !camera["fisheye"].is_null() {
            reading.note_lens(["fisheye".to_owned()], None);
        }
        let distortion = if has_lenses { distortion(camera) } else { Ok(None) };
        distortion
            .and_then(|distortion| add(&mut reading, camera, distortion))
            .map_err(|error| json::within("camera", number, &error))?;
    }
    Ok(reading)
}

fn distortion(camera: &Value) -> Result<Option<Distortion>> {
    match (json::any_numbers(camera, "distortion")?, json::any_numbers(camera, "fisheye")?) {
        (None, None) => Ok(None),
        (Some(coefficients), None) => Distortion::opencv(&coefficients).map(Some),
        (None, Some(coefficients)) => Distortion::fisheye(&coefficients).map(Some),
        (Some(_), Some(_)) => {
            Err(Error::invalid("it has both distortion and fisheye, and can have only one"))
        }
    }
}

/// K and the pose decide, so that a file can be edited or written by hand. `frustum` and `eye` say
/// the same without rounding, and are used wherever they agree.
fn add(reading: &mut Reading, camera: &Value, distortion: Option<Distortion>) -> Result<()> {
    let side = |key: &str| match json::side(camera, key)? {
        Some(side) if camera[key].as_f64().is_some_and(|pixels| pixels.fract() == 0.0) => Ok(side),
        Some(_) => Err(json::wrong_type(key, &camera[key], "a whole number")),
        None => Err(json::missing(key)),
    };
    let width = side("width")?;
    let height = side("height")?;
    let orthographic = match &camera["orthographic"] {
        Value::Null => false,
        Value::Bool(on) => *on,
        other => return Err(json::wrong_type("orthographic", other, "true or false")),
    };
    let pose = reading.unscaled(json::matrix(camera, "pose")?);
    let eye = json::numbers(camera, "eye")?.map(DVec3::from_array);
    let mut builder = Camera::builder(width, height).orthographic(orthographic).pose_and_eye(pose, eye);
    if let Some(up) = json::numbers::<3>(camera, "up")? {
        builder = builder.up(up);
    }

    let frustum = json::numbers(camera, "frustum")?;
    let frustum = frustum.map(|[left, right, bottom, top, near, far]| Frustum {
        left,
        right,
        bottom,
        top,
        near,
        far: if far == f64::MAX { f64::INFINITY } else { far },
    });
    let k = json::numbers(camera, "K")?.map(split_k).transpose()?;
    builder = match (frustum, k) {
        (Some(frustum), Some((given, _))) if given != Intrinsics::of(frustum, width, height) => {
            builder.intrinsics(given).near(frustum.near).far(frustum.far)
        }
        (Some(frustum), _) => builder.frustum(frustum),
        (None, Some((given, _))) => builder.intrinsics(given),
        (None, None) => match json::numbers(camera, "projection")? {
            Some(rows) => builder.projection(DMat4::from_cols_array(&rows).transpose()),
            None => return Err(Error::invalid("it has neither K nor a frustum, nor a projection")),
        },
    };
    builder = builder.skew(k.map_or(0.0, |(_, skew)| skew)).distortion(distortion);
    reading.entries.push(Entry::new(camera["name"].as_str().unwrap_or_default(), builder));
    Ok(())
}

/// The intrinsics and the skew. K is homogeneous, so its last number divides the others.
fn split_k(k: [f64; 9]) -> Result<(Intrinsics, f64)> {
    // What a decomposition leaves where zeros belong.
    const ROUNDING: f64 = 1e-9;
    let is_zero = |at: usize| k[at].abs() <= ROUNDING * k[0].abs();
    if ![3, 6, 7].into_iter().all(is_zero) || k[8] <= 0.0 {
        let fault = if [1, 2, 5].into_iter().all(is_zero) && k[8] > 0.0 {
            "is transposed"
        } else {
            "is not a camera matrix"
        };
        return Err(Error::invalid(format!(
            "K {fault}: its rows must be [fx, skew, cx], [0, fy, cy], [0, 0, 1]"
        )));
    }
    let [fx, skew, cx, _, fy, cy, ..] = k.map(|number| number / k[8]);
    Ok((Intrinsics { fx, fy, cx, cy }, skew))
}
