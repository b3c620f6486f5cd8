//! COLMAP's sparse models, in text and in binary. Poses go from the world to the camera with
//! OpenCV's axes, but the top-left pixel's centre is at (0.5, 0.5).

use std::collections::HashMap;
use std::path::Path;

use glam::{DMat4, DQuat, DVec3};

use super::entry::Entry;
use crate::error::{Error, Result};
use crate::load::{narrow, read_file};

/// By COLMAP's number: the name, how many focal lengths, and how many parameters in all.
const MODELS: [(&str, usize, usize); 12] = [
    ("SIMPLE_PINHOLE", 1, 3),
    ("PINHOLE", 2, 4),
    ("SIMPLE_RADIAL", 1, 4),
    ("RADIAL", 1, 5),
    ("OPENCV", 2, 8),
    ("OPENCV_FISHEYE", 2, 8),
    ("FULL_OPENCV", 2, 12),
    ("FOV", 2, 5),
    ("SIMPLE_RADIAL_FISHEYE", 1, 4),
    ("RADIAL_FISHEYE", 1, 5),
    ("THIN_PRISM_FISHEYE", 2, 12),
    ("RAD_TAN_THIN_PRISM_FISHEYE", 2, 16),
];

struct Lens {
    id: u32,
    /// An index into [`MODELS`].
    model: usize,
    size: [u32; 2],
    parameters: Vec<f64>,
}

struct Photograph {
    id: u32,
    /// A quaternion with w first, then a translation.
    pose: [f64; 7],
    lens: u32,
    name: String,
}

/// `None` unless the path is a folder or one of a model's files. Cameras come in the order of their image ids.
pub(super) fn read(path: &Path) -> Option<Result<Vec<Entry>>> {
    let own_ending = ["bin", "txt"].into_iter().find(|ending| crate::output::extension(path) == *ending);
    let candidates = match own_ending.filter(|_| path.is_file()) {
        Some(ending) => vec![path.with_file_name("cameras").with_extension(ending)],
        None if path.is_dir() => ["", "0", "sparse/0", "sparse"]
            .iter()
            .flat_map(|inner| ["cameras.bin", "cameras.txt"].map(|name| path.join(inner).join(name)))
            .collect(),
        None => return None,
    };
    let found = candidates.into_iter().find(|path| path.is_file());
    Some(
        found
            .ok_or_else(|| Error::invalid("no COLMAP cameras.txt or cameras.bin is here"))
            .and_then(|cameras| read_model(&cameras)),
    )
}

fn read_model(cameras: &Path) -> Result<Vec<Entry>> {
    let ending = crate::output::extension(cameras);
    let images = cameras.with_file_name("images").with_extension(&ending);
    let (lenses, mut photographs) = match ending.as_str() {
        "bin" => (binary_records(cameras, binary_lens)?, binary_records(&images, binary_photograph)?),
        _ => (text_records(cameras, 1, text_lens)?, text_records(&images, 2, text_photograph)?),
    };
    let lenses: HashMap<u32, Lens> = lenses.into_iter().map(|lens| (lens.id, lens)).collect();
    photographs.sort_by_key(|photograph| photograph.id);
    let entry = |Photograph { id, pose: [w, x, y, z, position @ ..], lens, name }: Photograph| {
        let lens = lenses.get(&lens).ok_or_else(|| {
            Error::invalid(format!("image {id} names camera {lens}, which does not exist")).in_file(&images)
        })?;
        let (model, focal_count, _) = MODELS[lens.model];
        let values = &lens.parameters;
        let k_matrix = [values[0], values[focal_count - 1], values[focal_count], values[focal_count + 1]];
        let distorted =
            model.contains("FISHEYE") || values[focal_count + 2..].iter().any(|&value| value != 0.0);
        let pose =
            DMat4::from_rotation_translation(DQuat::from_xyzw(x, y, z, w).normalize(), DVec3::from(position));
        Ok(Entry::from_corner_origin(&name, lens.size, k_matrix, pose, distorted))
    };
    photographs.into_iter().map(entry).collect()
}

/// A record takes `lines` lines. Those after its first are not needed, and may be empty.
fn text_records<T>(path: &Path, lines: usize, parse: fn(&[&str]) -> Option<T>) -> Result<Vec<T>> {
    let text = String::from_utf8_lossy(&narrow(&read_file(path)?)).replace("\r\n", "\n").replace('\r', "\n");
    let mut records = Vec::new();
    let mut rest = text.lines().map(str::trim).zip(1..);
    while let Some((line, number)) = rest.find(|(line, _)| !line.is_empty() && !line.starts_with('#')) {
        let record = parse(&line.split_whitespace().collect::<Vec<&str>>());
        records.push(record.ok_or_else(|| {
            Error::invalid("this is not a COLMAP record that frusta knows").at_line(number).in_file(path)
        })?);
        rest.by_ref().take(lines - 1).for_each(drop);
    }
    Ok(records)
}

fn floats(words: &[&str]) -> Option<Vec<f64>> {
    words.iter().map(|word| word.parse().ok()).collect()
}

fn text_lens(words: &[&str]) -> Option<Lens> {
    let [id, model, width, height, parameters @ ..] = words else { return None };
    let model = MODELS.iter().position(|&(name, _, count)| name == *model && count == parameters.len())?;
    Some(Lens {
        id: id.parse().ok()?,
        model,
        size: [width.parse().ok()?, height.parse().ok()?],
        parameters: floats(parameters)?,
    })
}

fn text_photograph(words: &[&str]) -> Option<Photograph> {
    let pose = floats(words.get(1..8)?)?.try_into().ok()?;
    Some(Photograph {
        id: words[0].parse().ok()?,
        pose,
        lens: words.get(8)?.parse().ok()?,
        name: words[9..].join(" "),
    })
}

fn binary_records<T>(path: &Path, parse: fn(&mut &[u8]) -> Option<T>) -> Result<Vec<T>> {
    let bytes = read_file(path)?;
    let rest = &mut &bytes[..];
    let records =
        take(rest).map(u64::from_le_bytes).and_then(|count| (0..count).map(|_| parse(rest)).collect());
    records.ok_or_else(|| {
        Error::invalid("the file is cut short, or has a camera model that frusta does not know").in_file(path)
    })
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    rest.split_off(..N)?.try_into().ok()
}

fn binary_floats(rest: &mut &[u8], count: usize) -> Option<Vec<f64>> {
    (0..count).map(|_| take(rest).map(f64::from_le_bytes)).collect()
}

fn binary_lens(rest: &mut &[u8]) -> Option<Lens> {
    let id = u32::from_le_bytes(take(rest)?);
    let model = u32::from_le_bytes(take(rest)?) as usize;
    let size = [take(rest)?, take(rest)?].map(|side| u64::from_le_bytes(side).min(u32::MAX.into()) as u32);
    Some(Lens { id, model, size, parameters: binary_floats(rest, MODELS.get(model)?.2)? })
}

fn binary_photograph(rest: &mut &[u8]) -> Option<Photograph> {
    const POINT_BYTES: usize = 24;
    let id = u32::from_le_bytes(take(rest)?);
    let pose = binary_floats(rest, 7)?.try_into().ok()?;
    let lens = u32::from_le_bytes(take(rest)?);
    let name = String::from_utf8_lossy(rest.split_off(..memchr::memchr(0, rest)?)?).into_owned();
    let [_, points @ ..] = take::<9>(rest)?;
    rest.split_off(..usize::try_from(u64::from_le_bytes(points)).ok()?.checked_mul(POINT_BYTES)?)?;
    Some(Photograph { id, pose, lens, name })
}
