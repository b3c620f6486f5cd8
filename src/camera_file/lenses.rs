//! Telling from a camera's JSON that its lens is no pinhole, and which lens it is.

use serde_json::Value;

use crate::camera::Distortion;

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

const FISHEYE_KINDS: [&str; 4] = ["OPENCV_FISHEYE", "SIMPLE_RADIAL_FISHEYE", "RADIAL_FISHEYE", "FISHEYE"];

/// The first six are in the order of Nerfstudio's `distortion_params`.
const COEFFICIENTS: [&str; 8] = ["k1", "k2", "k3", "k4", "p1", "p2", "k5", "k6"];

/// A camera's own value beats the file's.
fn value<'a>(camera: &'a Value, file: &'a Value, key: &str) -> &'a Value {
    if camera[key].is_null() { &file[key] } else { &camera[key] }
}

/// The lens of a camera from Nerfstudio or instant-ngp, or `None` if it is one that cannot be drawn.
pub(super) fn distortion(camera: &Value, file: &Value) -> Option<Distortion> {
    let value = |key: &str| value(camera, file, key);
    let mut is_fisheye = false;
    for term in terms(camera, file) {
        if term == "is_fisheye" || FISHEYE_KINDS.iter().any(|kind| kind.eq_ignore_ascii_case(&term)) {
            is_fisheye = true;
        } else if term != "distortion_params" && !COEFFICIENTS.contains(&term.as_str()) {
            return None;
        }
    }

    let mut values = COEFFICIENTS.map(value);
    if is_set(value("distortion_params")) {
        let list = value("distortion_params").as_array().filter(|list| list.len() == 6)?;
        values.iter_mut().zip(list).for_each(|(value, listed)| *value = listed);
    }
    let numbers = values.into_iter().map(|value| if is_set(value) { value.as_f64() } else { Some(0.0) });
    let [k1, k2, k3, k4, p1, p2, k5, k6] = numbers.collect::<Option<Vec<f64>>>()?.try_into().ok()?;

    // Alone, k4 is a term of the numerator to Nerfstudio, and of the denominator to OpenCV.
    let is_full = value("camera_model").as_str().is_some_and(|kind| kind.eq_ignore_ascii_case("FULL_OPENCV"));
    match (is_fisheye, k5 != 0.0 || k6 != 0.0) {
        (true, false) => Distortion::fisheye(&[k1, k2, k3, k4, p1, p2, 0.0, 0.0]).ok(),
        (true, true) => None,
        (false, false) if k4 != 0.0 && !is_full => None,
        (false, _) => Distortion::opencv(&[k1, k2, p1, p2, k3, k4, k5, k6]).ok(),
    }
}

/// The keys and kinds that make this camera other than a pinhole.
pub(super) fn terms(camera: &Value, file: &Value) -> Vec<String> {
    let value = |key: &str| value(camera, file, key);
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
