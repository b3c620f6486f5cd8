//! Parsers for the values of flags. Each error says what was expected.

use std::ffi::OsString;
use std::path::PathBuf;

use frusta::glam::{DMat4, DVec3};
use frusta::{Background, Camera, Color, Frustum, Intrinsics};

type Parsed<T> = Result<T, String>;

pub(crate) fn number(text: &str) -> Parsed<f64> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or_else(|| format!("'{}' is not a finite number", text.escape_debug()))
}

pub(crate) fn positive(text: &str) -> Parsed<f64> {
    Some(number(text)?).filter(|&number| number > 0.0).ok_or_else(|| "it must be above 0".to_owned())
}

/// Separated by commas or spaces. Brackets are let through, so a printed matrix can be pasted.
pub(crate) fn list(text: &str) -> Parsed<Vec<f64>> {
    text.split([',', ' ', '\t', '\n', '[', ']', ';']).filter(|word| !word.is_empty()).map(number).collect()
}

pub(crate) fn numbers<const N: usize>(text: &str) -> Parsed<[f64; N]> {
    list(text)?.try_into().map_err(|found: Vec<f64>| {
        format!("it needs {N} numbers with commas between them, not {}", found.len())
    })
}

pub(crate) fn vector(text: &str) -> Parsed<DVec3> {
    numbers(text).map(DVec3::from)
}

pub(crate) fn axis(text: &str) -> Parsed<DVec3> {
    let (sign, name) =
        text.strip_prefix('-').map_or((1.0, text.trim_start_matches('+')), |name| (-1.0, name));
    match ["x", "y", "z"].iter().position(|axis| axis.eq_ignore_ascii_case(name)) {
        Some(axis) => Ok(DVec3::AXES[axis] * sign + 0.0),
        None => vector(text).map_err(|_| "it must be x, y, z, -x, -y, -z or X,Y,Z".to_owned()),
    }
}

pub(crate) fn size(text: &str) -> Parsed<[u32; 2]> {
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=Camera::MAX_SIDE).contains(side));
    side(width)
        .zip(side(height))
        .map(Into::into)
        .ok_or_else(|| format!("it must be WIDTHxHEIGHT, each from 1 to {}", Camera::MAX_SIDE))
}

pub(crate) fn frustum(text: &str) -> Parsed<Frustum> {
    numbers(text).map(|[left, right, bottom, top, near, far]| Frustum { left, right, bottom, top, near, far })
}

pub(crate) fn intrinsics(text: &str) -> Parsed<Intrinsics> {
    numbers(text).map(|[fx, fy, cx, cy]| Intrinsics { fx, fy, cx, cy })
}

/// From 12 or 16 numbers, by rows.
pub(crate) fn pose(text: &str) -> Parsed<DMat4> {
    let mut numbers = list(text)?;
    if numbers.len() == 12 {
        numbers.extend([0.0, 0.0, 0.0, 1.0]);
    }
    let rows: [f64; 16] = numbers
        .try_into()
        .map_err(|found: Vec<f64>| format!("a pose needs 12 or 16 numbers, not {}", found.len()))?;
    Ok(DMat4::from_cols_array(&rows).transpose())
}

/// What `--background` asks for.
#[derive(Clone)]
pub(crate) enum Behind {
    Plain(Background),
    File(PathBuf),
    Photographs,
}

pub(crate) fn background(given: OsString) -> Parsed<Behind> {
    let text = given.to_string_lossy();
    if is_file_name(&text) {
        return Ok(Behind::File(given.into()));
    }
    Ok(Behind::Plain(match text.to_ascii_lowercase().as_str() {
        "photos" => return Ok(Behind::Photographs),
        "transparent" | "none" => Background::Transparent,
        "backdrop" => Background::Backdrop,
        "env" => Background::Environment,
        _ if text.contains(',') => {
            bytes(&text).map(|[red, green, blue]| Background::Solid(Color::rgb(red, green, blue)))?
        }
        _ => Background::Solid(
            text.parse().map_err(|error| format!("{error}, or R,G,B, transparent, env, photos or a file"))?,
        ),
    }))
}

/// No colour has a dot or a slash in it.
pub(crate) fn is_file_name(background: &str) -> bool {
    background.contains(['.', '/', '\\']) && list(background).is_err()
}

fn bytes(text: &str) -> Parsed<[u8; 3]> {
    let numbers: [f64; 3] = numbers(text)?;
    let is_byte = |&number: &f64| f64::from(number as u8) == number;
    let bytes = numbers.iter().all(is_byte).then(|| numbers.map(|number| number as u8));
    bytes.ok_or_else(|| "R,G,B must be whole numbers from 0 to 255".to_owned())
}

/// How many pixels may differ.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Allowance {
    Count(u64),
    /// From 0 to 1.
    Share(f64),
}

/// A count, or a share as a percentage or as a fraction below 1.
pub(crate) fn allowance(text: &str) -> Parsed<Allowance> {
    let share = match text.strip_suffix('%') {
        Some(percent) => number(percent).ok().map(|percent| percent / 100.0).filter(|&share| share <= 1.0),
        None => number(text).ok().filter(|&share| share < 1.0),
    };
    let share = share.filter(|&share| share >= 0.0).map(Allowance::Share);
    text.parse()
        .ok()
        .map(Allowance::Count)
        .or(share)
        .ok_or_else(|| "it must be a count such as 25, or a share such as 0.1%".to_owned())
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    pub fn holds(self, item: usize) -> bool {
        item % self.count == self.index % self.count
    }
}

pub(crate) fn shard(text: &str) -> Parsed<Shard> {
    let parsed = text
        .split_once('/')
        .and_then(|(index, count)| Some(Shard { index: index.parse().ok()?, count: count.parse().ok()? }));
    parsed
        .filter(|shard| shard.count > 0 && shard.index <= shard.count)
        .ok_or_else(|| "it must be I/N, with N above 0 and I at most N".to_owned())
}
