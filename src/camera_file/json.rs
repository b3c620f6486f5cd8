//! Numbers and matrices in JSON.

use glam::DMat4;
use serde_json::Value;

use crate::error::{Error, Result};

/// All the numbers of an array, or of an array of arrays.
pub(super) fn numbers(value: &Value) -> Vec<f64> {
    match value.as_array() {
        Some(items) => items.iter().flat_map(numbers).collect(),
        None => value.as_f64().into_iter().collect(),
    }
}

pub(super) fn matrix(value: &Value, what: &str) -> Result<DMat4> {
    let mut numbers = numbers(value);
    match numbers.len() {
        12 => numbers.extend([0.0, 0.0, 0.0, 1.0]),
        16 => {}
        count => return Err(Error::invalid(format!("{what}: a pose needs 12 or 16 numbers, not {count}"))),
    }
    Ok(DMat4::from_cols_slice(&numbers).transpose())
}
