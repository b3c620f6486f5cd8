//! JSON and the numbers in it. Each error names its key and says what is wrong there.

use glam::DMat4;
use serde_json::Value;

use crate::error::{Error, Result};
use crate::memory;

/// Longer values are cut short in messages.
const LONGEST_QUOTE: usize = 40;

pub(super) fn parse(text: &[u8]) -> Result<Value> {
    match text.trim_ascii_start().first() {
        None => return Err(Error::invalid("the file is empty")),
        Some(b'{' | b'[' | b'/') => {}
        Some(_) => return Err(Error::invalid("this is neither JSON nor part of a COLMAP model")),
    }
    memory::check_room_for_json(text)?;
    serde_json::from_slice(text).map_err(|error| {
        let line = text.split(|&byte| byte == b'\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
        let full = error.to_string();
        let cause = match line.get(error.column().saturating_sub(1)..).unwrap_or_default() {
            _ if error.is_eof() => "the file is cut short",
            [b'N', b'a', b'N', ..] | [b'I', b'n', b'f', ..] => "it cannot hold NaN or Infinity",
            [b'/', b'/' | b'*', ..] | [b'#', ..] => "it cannot hold comments",
            [b'\'', ..] => "its text needs double quotes",
            _ if full.starts_with("invalid unicode") => "its text must be saved as UTF-8",
            _ => full.split(" at line ").next().unwrap_or_default(),
        };
        Error::invalid(format!("the JSON is not valid at column {}: {cause}", error.column()))
            .at_line(error.line() as u64)
    })
}

/// Says where in the file an error lies, as in "frame 3".
pub(super) fn within(place: &str, number: usize, error: &Error) -> Error {
    Error::new(error.kind(), format!("{place} {number}: {}", error.cause()))
}

pub(super) fn missing(key: &str) -> Error {
    Error::invalid(format!("it has no {key}"))
}

pub(super) fn wrong_type(key: &str, value: &Value, wanted: &str) -> Error {
    let found = match value {
        Value::String(text) => {
            format!("the text \"{}\"", text.chars().take(LONGEST_QUOTE).collect::<String>())
        }
        Value::Array(_) => "a list".to_owned(),
        Value::Object(_) => "an object".to_owned(),
        other => other.to_string(),
    };
    Error::invalid(format!("{key} holds {found}, where it needs {wanted}"))
}

/// `None` if the key is absent or null.
pub(super) fn number(object: &Value, key: &str) -> Result<Option<f64>> {
    match &object[key] {
        Value::Null => Ok(None),
        value => value.as_f64().map(Some).ok_or_else(|| wrong_type(key, value, "a number")),
    }
}

/// A picture's side. Programs that hold every number as a float write 640 as `640.0`.
pub(super) fn side(object: &Value, key: &str) -> Result<Option<u32>> {
    match number(object, key)? {
        Some(pixels) if pixels < 1.0 => Err(wrong_type(key, &object[key], "a number of pixels from 1 up")),
        pixels => Ok(pixels.map(|pixels| pixels as u32)),
    }
}

pub(super) fn list<'a>(object: &'a Value, key: &str) -> Result<&'a [Value]> {
    object[key].as_array().map(Vec::as_slice).ok_or_else(|| wrong_type(key, &object[key], "a list"))
}

/// The numbers of a list, or of a list of lists.
fn flatten(key: &str, value: &Value, numbers: &mut Vec<f64>) -> Result<()> {
    match value.as_array() {
        Some(items) => items.iter().try_for_each(|item| flatten(key, item, numbers))?,
        None => numbers.push(value.as_f64().ok_or_else(|| wrong_type(key, value, "a number"))?),
    }
    Ok(())
}

pub(super) fn any_numbers(object: &Value, key: &str) -> Result<Option<Vec<f64>>> {
    if object[key].is_null() {
        return Ok(None);
    }
    let mut numbers = Vec::new();
    flatten(key, &object[key], &mut numbers)?;
    Ok(Some(numbers))
}

pub(super) fn numbers<const N: usize>(object: &Value, key: &str) -> Result<Option<[f64; N]>> {
    let Some(numbers) = any_numbers(object, key)? else { return Ok(None) };
    let wrong_count =
        |found: Vec<f64>| Error::invalid(format!("{key} needs {N} numbers, not {}", found.len()));
    numbers.try_into().map(Some).map_err(wrong_count)
}

/// An affine matrix, from three or four rows.
pub(super) fn matrix(object: &Value, key: &str) -> Result<DMat4> {
    let mut numbers = any_numbers(object, key)?.ok_or_else(|| missing(key))?;
    match numbers.len() {
        12 => numbers.extend([0.0, 0.0, 0.0, 1.0]),
        16 => {}
        count => return Err(Error::invalid(format!("{key} needs 12 or 16 numbers, not {count}"))),
    }
    let matrix = DMat4::from_cols_slice(&numbers).transpose();
    if !matrix.row(3).abs_diff_eq(glam::DVec4::W, 1e-6) {
        return Err(Error::invalid(format!(
            "the last row of {key} must be 0,0,0,1: give the matrix by rows"
        )));
    }
    Ok(matrix)
}
