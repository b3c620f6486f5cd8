//! frusta's own camera files. docs/cameras.md describes them.

use glam::{DMat4, DVec3};
use serde_json::{Value, json};

use super::entry::Entry;
use super::json::{matrix, numbers};
use crate::camera::{Camera, Frustum, Intrinsics};
use crate::error::{Error, ErrorKind, Result};

const VERSION: u64 = 1;

fn rows(matrix: DMat4) -> [[f64; 4]; 4] {
    // Adding zero turns -0 into 0.
    matrix.transpose().to_cols_array_2d().map(|row| row.map(|number| number + 0.0))
}

fn k_matrix(camera: &Camera) -> Option<[[f64; 3]; 3]> {
    camera.intrinsics().map(|Intrinsics { fx, fy, cx, cy }| [[fx, 0.0, cx], [0.0, fy, cy], [0.0, 0.0, 1.0]])
}

/// One camera's line.
pub(super) fn describe(name: &str, camera: &Camera) -> String {
    let Frustum { left, right, bottom, top, near, far } = camera.frustum;
    let camera = json!({
        "name": name,
        "width": camera.width,
        "height": camera.height,
        "K": k_matrix(camera),
        "pose": rows(camera.pose()),
        "projection": rows(camera.clip_from_view()),
        "orthographic": camera.orthographic,
        "frustum": [left, right, bottom, top, near, far],
        "eye": camera.eye.to_array(),
        "up": camera.up.to_array(),
    });
    format!("    {camera}")
}

pub(super) fn join(lines: Vec<String>) -> Vec<u8> {
    format!("{{\n  \"version\": {VERSION},\n  \"cameras\": [\n{}\n  ]\n}}\n", lines.join(",\n")).into_bytes()
}

pub(super) fn read(file: &Value, cameras: &[Value]) -> Result<Vec<Entry>> {
    if whole(&file["version"]) != Some(VERSION) {
        return Err(Error::new(
            ErrorKind::Unsupported,
            format!(
                "the camera file has version {}, and this frusta reads version {VERSION}",
                file["version"]
            ),
        ));
    }
    let numbered = |(k, json): (usize, &Value)| {
        entry(json).map_err(|error| Error::invalid(format!("camera {k}: {}", error.cause())))
    };
    cameras.iter().enumerate().map(numbered).collect()
}

/// Programs that hold every number as a float write 640 as `640.0`.
fn whole(json: &Value) -> Option<u64> {
    json.as_f64().filter(|number| *number >= 0.0 && number.fract() == 0.0).map(|number| number as u64)
}

/// K and the pose decide, so that a file can be edited or written by hand. `frustum` and `eye` say
/// the same without rounding, and are used wherever they agree.
fn entry(json: &Value) -> Result<Entry> {
    let side = |key: &str| {
        whole(&json[key])
            .map(|side| side.min(u32::MAX.into()) as u32)
            .ok_or_else(|| Error::invalid(format!("it has no {key}")))
    };
    let vector = |key: &str| <[f64; 3]>::try_from(numbers(&json[key])).ok().map(DVec3::from);
    let width = side("width")?;
    let height = side("height")?;
    let pose = matrix(&json["pose"], "its pose")?;
    let orthographic = json["orthographic"] == true;
    let mut builder =
        Camera::builder(width, height).orthographic(orthographic).pose_and_eye(pose, vector("eye"));
    if let Some(up) = vector("up") {
        builder = builder.up(up);
    }

    let frustum = <[f64; 6]>::try_from(numbers(&json["frustum"])).ok();
    let frustum =
        frustum.map(|[left, right, bottom, top, near, far]| Frustum { left, right, bottom, top, near, far });
    let intrinsics = <[f64; 9]>::try_from(numbers(&json["K"])).ok().map(|k| Intrinsics {
        fx: k[0],
        fy: k[4],
        cx: k[2],
        cy: k[5],
    });
    builder = match (frustum, intrinsics) {
        (Some(frustum), Some(given)) if given != Intrinsics::of(frustum, width, height) => {
            builder.intrinsics(given).near(frustum.near).far(frustum.far)
        }
        (Some(frustum), _) => builder.frustum(frustum),
        (None, Some(intrinsics)) => builder.intrinsics(intrinsics),
        (None, None) => return Err(Error::invalid("it has neither K nor a frustum")),
    };
    Ok(Entry { name: json["name"].as_str().unwrap_or_default().to_owned(), builder, distorted: false })
}
