//! Samplers that ask for the nearest texel.

use frusta::Picture;
use serde_json::{Value, json};

use super::sample;
use crate::support::*;

/// All differ from their neighbours, and from any mean of them.
fn texel(x: u32, y: u32) -> [u8; 4] {
    [(x % 2 * 255) as u8, (y * y * 37 % 256) as u8, (x * x * 91 % 256) as u8, 255]
}

/// A texture of `texels` a side, over the whole of a picture of `pixels` a side.
fn drawn(sampler: Value, texels: u32, pixels: u32) -> Picture {
    let bytes = (0..texels * texels).flat_map(|k| texel(k % texels, k / texels)).collect();
    let mut gltf = sample();
    let view = gltf.view(&Picture::from_rgba(texels, texels, bytes).unwrap().to_png().unwrap());
    let gltf = gltf.with("images", json!([{"bufferView": view}])).with("samplers", json!([sampler]));
    let scene = gltf.with("textures", json!([{"source": 0, "sampler": 0}])).scene();
    render(&scene, &front_camera(&scene, pixels, 1.0), &unlit())
}

fn shows_texels_under_centres(picture: &Picture, texels: u32) -> bool {
    let pixels = picture.width();
    let under = |pixel: u32| (2 * pixel + 1) * texels / (2 * pixels);
    (0..pixels).all(|y| (0..pixels).all(|x| picture.pixel(x, y) == texel(under(x), under(y))))
}

/// The mean, in linear light, of a square of texels.
fn mean(left: u32, top: u32, side: u32) -> [f64; 3] {
    let texels = || (0..side * side).map(|k| texel(left + k % side, top + k / side));
    let sum = |channel: usize| texels().map(|texel| linear(f64::from(texel[channel]) / 255.0)).sum::<f64>();
    [0, 1, 2].map(|channel| sum(channel) / f64::from(side * side))
}

#[test]
fn a_magnified_texture_shows_sharp_texels_only_if_asked() {
    for wrap in [10497, 33071, 33648] {
        let sampler = json!({"magFilter": 9728, "wrapS": wrap, "wrapT": wrap});
        assert!(shows_texels_under_centres(&drawn(sampler, 5, 32), 5));
    }
    assert!(drawn(json!({"minFilter": 9728}), 5, 32) == drawn(json!({}), 5, 32));
    assert!(!shows_texels_under_centres(&drawn(json!({}), 5, 32), 5));
}

#[test]
fn a_minified_texture_shows_the_nearest_texel_of_the_levels_asked_for() {
    assert!(shows_texels_under_centres(&drawn(json!({"minFilter": 9728}), 37, 8), 37));
    assert!(drawn(json!({"magFilter": 9728}), 37, 8) == drawn(json!({}), 37, 8));

    // A pixel spans 3.2 texels, between the levels whose texels span 2 and 4.
    let coarse_share = 3.2_f64.log2() - 1.0;
    let [nearest, blended] = [9984, 9986].map(|filter| drawn(json!({"minFilter": filter}), 32, 10));
    for (x, y) in [(0, 0), (1, 3), (4, 8), (9, 5)] {
        let [column, row] = [x, y].map(|pixel| (2 * pixel + 1) * 32 / 20);
        let [fine, coarse] = [2, 4].map(|side| mean(column / side * side, row / side * side, side));
        assert_close(nearest.pixel(x, y), coarse.map(byte), 1.0);
        let mixed = [0, 1, 2].map(|k| byte(fine[k] + (coarse[k] - fine[k]) * coarse_share));
        assert_close(blended.pixel(x, y), mixed, 2.0);
    }
}
