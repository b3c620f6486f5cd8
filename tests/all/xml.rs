//! The formats that are XML, and what their tests share.

#[cfg(feature = "collada")]
mod collada;
#[cfg(feature = "collada")]
mod collada_materials;
#[cfg(feature = "3mf")]
mod three_mf;

use frusta::Scene;

use crate::formats::archives::zip;
use crate::support::*;

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const YELLOW: [u8; 4] = [255, 255, 0, 255];
const GREY: [u8; 4] = [204, 204, 204, 255];

fn png(picture: &frusta::Picture) -> Vec<u8> {
    let folder = Folder::new();
    picture.save(folder.path("picture.png")).unwrap();
    folder.read("picture.png")
}

/// The same document in many encodings. Its letters must all be in Shift JIS and in Windows-1251.
fn encodings(body: &str) -> Vec<Vec<u8>> {
    let declared = |name: &str| format!("<?xml version='1.0' encoding = '{name}'?>\r\n{body}");
    let mut all =
        vec![format!("\u{feff}{}", declared("UTF-8")).into_bytes(), declared("UTF-16").into_bytes()];
    for mark in ["", "\u{feff}"] {
        let [narrow, wide] = ["UTF-16", "UTF-32"].map(|name| format!("{mark}{}", declared(name)));
        all.push(narrow.encode_utf16().flat_map(u16::to_le_bytes).collect());
        all.push(narrow.encode_utf16().flat_map(u16::to_be_bytes).collect());
        all.push(wide.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect());
        all.push(wide.chars().flat_map(|letter| u32::from(letter).to_be_bytes()).collect());
    }
    for page in [encoding_rs::SHIFT_JIS, encoding_rs::WINDOWS_1251, encoding_rs::ISO_2022_JP] {
        all.push(page.encode(&declared(page.name())).0.into_owned());
    }
    all
}

#[track_caller]
fn refused(file: impl AsRef<[u8]>, cause: &str) {
    let error = parse(file).map(drop).unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

#[track_caller]
fn assert_bounds(scene: &Scene, min: [f64; 3], max: [f64; 3]) {
    let bounds = scene.bounds();
    assert!(
        bounds.min.abs_diff_eq(min.into(), 1e-5) && bounds.max.abs_diff_eq(max.into(), 1e-5),
        "{bounds:?}"
    );
}

/// The colours in the middles of the quarters of the square from -1 to 1, in the order of [`quadrants`].
fn quarters(scene: &Scene) -> [[u8; 4]; 4] {
    [(-0.5, 0.5), (0.5, 0.5), (-0.5, -0.5), (0.5, -0.5)].map(|(x, y)| probe(scene, x, y))
}
