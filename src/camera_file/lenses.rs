//! Telling from a camera's JSON that its lens is no pinhole.

use serde_json::Value;

/// Keys that bend the rays unless they are zero or false.
const KEYS: &[&str] = &[
    // Nerfstudio and OpenCV.
    "k1",
    "k2",
    "k3",
    "k4",
    "k5",
    "k6",
    "p1",
    "p2",
    "s1",
    "s2",
    "s3",
    "s4",
    "distortion_params",
    // instant-ngp.
    "is_fisheye",
    "latlong",
    "equirectangular",
    "orthographic",
    "rolling_shutter",
    "ftheta_p0",
    "ftheta_p1",
    "ftheta_p2",
    "ftheta_p3",
    "ftheta_p4",
    // What people write by hand.
    "distortion",
    "distortion_coefficients",
    "dist_coeffs",
    "dist",
    "D",
    "skew",
    "sk_x",
    "sk_y",
];

/// Keys that name a kind of lens, and the kinds that are pinholes until a coefficient says otherwise.
const KIND_KEYS: [&str; 2] = ["camera_model", "camera_type"];
const PINHOLE_KINDS: [&str; 8] =
    ["", "PERSPECTIVE", "SIMPLE_PINHOLE", "PINHOLE", "SIMPLE_RADIAL", "RADIAL", "OPENCV", "FULL_OPENCV"];

/// The keys and kinds that make this camera other than a pinhole. Its own values beat the file's.
pub(super) fn terms(camera: &Value, file: &Value) -> Vec<String> {
    let value = |key: &str| if camera[key].is_null() { &file[key] } else { &camera[key] };
    let mut terms: Vec<String> =
        KEYS.iter().filter(|key| is_set(value(key))).map(|&key| key.to_owned()).collect();
    for key in KIND_KEYS {
        match value(key) {
            Value::Null => {}
            Value::String(kind) if PINHOLE_KINDS.iter().any(|known| known.eq_ignore_ascii_case(kind)) => {}
            Value::String(kind) => terms.push(kind.clone()),
            _ => terms.push(key.to_owned()),
        }
    }
    terms
}

fn is_set(value: &Value) -> bool {
    match value {
        Value::Null => false,
        Value::Bool(on) => *on,
        Value::Number(number) => number.as_f64() != Some(0.0),
        Value::String(text) => text.trim().parse() != Ok(0.0),
        Value::Array(items) => items.iter().any(is_set),
        Value::Object(fields) => fields.values().any(is_set),
    }
}
