//! The textures, each of which repeats without a seam.

use std::path::Path;

use frusta::glam::DVec3;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};

use crate::model::random;

const SIDE: u32 = 256;

pub fn save_all(folder: &Path) -> Result<(), Box<dyn std::error::Error>> {
    for (name, paint) in
        [("stripes", stripes as fn(i64, i64) -> DVec3), ("stone", stone), ("tiles", tiles), ("floor", floor)]
    {
        let image = image::RgbImage::from_fn(SIDE, SIDE, |x, y| {
            image::Rgb(paint(x.into(), y.into()).to_array().map(|channel| channel as u8))
        });
        let file = std::fs::File::create(folder.join(name).with_extension("png"))?;
        image.write_with_encoder(PngEncoder::new_with_quality(
            file,
            CompressionType::Best,
            FilterType::Adaptive,
        ))?;
    }
    Ok(())
}

/// For courses of bricks with every other one shifted by half: a number from 0 to 1 for the brick,
/// and the texels to its nearest joint.
fn brick(x: i64, y: i64, [width, height]: [i64; 2]) -> (f64, i64) {
    let x = (x + y / height % 2 * width / 2) % i64::from(SIDE);
    let (across, down) = (x % width, y % height);
    (random(x / width, y / height), across.min(width - 1 - across).min(down).min(height - 1 - down))
}

fn stripes(x: i64, y: i64) -> DVec3 {
    let (shade, joint) = brick(x, y, [16, 8]);
    let paint = if y / 48 % 2 == 1 { DVec3::new(204.0, 52.0, 42.0) } else { DVec3::new(244.0, 240.0, 230.0) };
    paint * if joint == 0 && y % 8 == 0 { 0.9 } else { 0.95 + 0.05 * shade }
}

fn stone(x: i64, y: i64) -> DVec3 {
    let (shade, joint) = brick(x, y, [64, 32]);
    let face = DVec3::new(226.0, 218.0, 204.0).lerp(DVec3::new(196.0, 186.0, 172.0), shade)
        - (random(x / 2, y / 2) * 3.0).floor() * 3.0;
    DVec3::new(142.0, 134.0, 124.0).lerp(face, (joint as f64 / 2.0).min(1.0))
}

fn tiles(x: i64, y: i64) -> DVec3 {
    let (shade, joint) = brick(x, y, [32, 32]);
    let overlap = 0.72 + 0.28 * (y % 32) as f64 / 31.0;
    DVec3::new(92.0, 112.0, 138.0).lerp(DVec3::new(122.0, 140.0, 162.0), shade)
        * if joint == 0 { 0.6 } else { overlap }
}

fn floor(x: i64, y: i64) -> DVec3 {
    let side = i64::from(SIDE);
    let (u, v) = ((x + y) % side, (x - y).rem_euclid(side));
    let color = if (u / 128 + v / 128) % 2 == 0 {
        DVec3::new(232.0, 224.0, 208.0)
    } else {
        DVec3::new(168.0, 104.0, 82.0)
    };
    if u % 128 < 2 || v % 128 < 2 {
        DVec3::new(120.0, 108.0, 98.0)
    } else {
        color - (random(x / 2, y / 2) * 3.0).floor() * 2.0
    }
}
