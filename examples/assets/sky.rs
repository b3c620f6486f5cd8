//! An afternoon sky over hills, as an environment.

use std::path::Path;

use frusta::glam::DVec3;
use image::codecs::hdr::HdrEncoder;

use crate::model::circle;

const WIDTH: usize = 512;
const HEIGHT: usize = WIDTH / 2;

fn light(direction: DVec3, turns: f64) -> DVec3 {
    let toward_sun = DVec3::new(-0.55, 0.55, 0.63).normalize();
    let from_sun = direction.distance_squared(toward_sun);
    if from_sun < 4e-4 {
        return DVec3::new(2000.0, 1750.0, 1400.0);
    }
    let haze = 1.0 / (1.0 + 7.0 * direction.y.abs());
    let sky = DVec3::new(0.1, 0.22, 0.55).lerp(DVec3::new(0.8, 0.82, 0.85), haze)
        + DVec3::new(0.6, 0.5, 0.3) / (1.0 + 40.0 * from_sun);
    let land = DVec3::new(0.13, 0.11, 0.07).lerp(DVec3::new(0.16, 0.22, 0.2), haze);
    let hills = 0.05 + 0.03 * circle(5.0 * turns).y + 0.012 * circle(13.0 * turns).x;
    land.lerp(sky, ((direction.y - hills) * 50.0 + 0.5).clamp(0.0, 1.0))
}

pub fn save(folder: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let pixel = |index: usize| {
        let turns = ((index % WIDTH) as f64 + 0.5) / WIDTH as f64 - 0.5;
        let (around, from_top) = (circle(turns), circle(((index / WIDTH) as f64 + 0.5) / WIDTH as f64));
        let direction = DVec3::new(around.x * from_top.y, from_top.x, around.y * from_top.y);
        image::Rgb(light(direction, turns).as_vec3().to_array())
    };
    let pixels: Vec<_> = (0..WIDTH * HEIGHT).map(pixel).collect();
    let mut bytes = Vec::new();
    HdrEncoder::new(&mut bytes).encode(&pixels, WIDTH, HEIGHT)?;
    Ok(std::fs::write(folder.join("sky.hdr"), bytes)?)
}
