//! Finding a model's files, and joining its images to their cameras.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use glam::{DMat4, DQuat, DVec3, DVec4};

use super::places::Places;
use super::records::{Lens, Photograph};
use super::{binary, text};
use crate::camera_file::reading::{Entry, Reading, from_corner_origin};
use crate::error::{Error, Result};
use crate::load::read_file;
use crate::output::extension;

/// Where COLMAP and Nerfstudio put a model in a project's folder.
const MODEL_FOLDERS: [&str; 5] = ["", "0", "sparse/0", "sparse", "colmap/sparse/0"];

/// The model's file of cameras, or `None` unless the path is a folder or could be one of a model's files.
pub(crate) fn find(path: &Path) -> Result<Option<PathBuf>> {
    let ending = extension(path);
    let mut candidates = Vec::new();
    if path.is_dir() {
        for inner in MODEL_FOLDERS {
            candidates.extend(["cameras.bin", "cameras.txt"].map(|name| path.join(inner).join(name)));
        }
    } else if path.is_file() && (ending == "bin" || ending == "txt") {
        candidates.push(path.with_file_name("cameras").with_extension(ending));
    } else {
        return Ok(None);
    }
    match candidates.into_iter().find(|path| path.is_file()) {
        Some(cameras) => Ok(Some(cameras)),
        None if path.join("transforms.json").is_file() => Err(Error::invalid(
            "no COLMAP cameras.txt or cameras.bin is here: for its transforms.json, name that file",
        )),
        None => Err(Error::invalid("no COLMAP cameras.txt or cameras.bin is here")),
    }
}

/// Cameras come in the order of their image ids.
pub(crate) fn read(cameras: &Path) -> Result<Reading> {
    let ending = extension(cameras);
    let images = cameras.with_file_name("images").with_extension(&ending);
    let is_binary = ending == "bin";
    let read_lenses = if is_binary { binary::lenses } else { text::lenses };
    let read_photographs = if is_binary { binary::photographs } else { text::photographs };
    let all_lenses = read_lenses(&read_file(cameras)?).map_err(|error| error.in_file(cameras))?;
    let mut photographs = read_photographs(&read_file(&images)?).map_err(|error| error.in_file(&images))?;
    photographs.sort_by_key(|photograph| photograph.id);

    let mut reading = Reading { sources: vec![cameras.to_owned(), images.clone()], ..Reading::default() };
    let lenses: HashMap<u32, &Lens> = all_lenses.iter().map(|lens| (lens.id, lens)).collect();
    if lenses.len() < all_lenses.len() {
        reading.warnings.insert("two cameras have the same id, and the later one is used");
    }
    let places = Places::around(cameras);
    let found: Vec<Vec<PathBuf>> =
        photographs.iter().map(|photograph| places.find(&photograph.name)).collect();
    let is_own = places.own_among(&found);
    for (photograph, found) in photographs.iter().zip(found) {
        let Photograph { id, lens, name, .. } = photograph;
        let Some(lens) = lenses.get(lens) else {
            return Err(Error::invalid(format!("image {id} names camera {lens}, which does not exist"))
                .in_file(&images));
        };
        let distortion = lens.distortion();
        if !lens.is_pinhole() {
            reading.note_lens([lens.model.name.to_owned()], distortion);
        }
        let pose = pose(photograph).map_err(|error| error.in_file(&images))?;
        let (found, others): (Vec<PathBuf>, _) = found.into_iter().partition(&is_own);
        reading.sources.extend(others);
        let entry = Entry::new(name, from_corner_origin(lens.size, lens.pinhole(), pose));
        reading.entries.push(Entry { photographs: found, distortion, ..entry });
    }
    Ok(reading)
}

fn pose(photograph: &Photograph) -> Result<DMat4> {
    let [w, x, y, z, translation @ ..] = photograph.pose;
    let rotation = DQuat::from_vec4(DVec4::new(x, y, z, w).normalize_or(DVec4::NAN));
    let translation = DVec3::from(translation);
    if !(rotation.is_finite() && translation.is_finite()) {
        let cause =
            format!("image {} has no pose: its quaternion is zero, or a number is not finite", photograph.id);
        return Err(Error::invalid(cause));
    }
    Ok(DMat4::from_rotation_translation(rotation, translation))
}
