//! The brightest patch of an environment's sky, which is what casts its shadows.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

use crate::pyramid::Grid;

/// The sine of its least height. A lower one would cast shadows without end.
const LOWEST: f32 = 0.1;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sun {
    /// A unit vector, with y up.
    pub direction: Vec3,
    /// The light that it gives to a white face that is turned to it.
    pub color: Vec3,
}

impl Sun {
    /// The cosine of the patch's radius.
    pub const COSINE: f32 = 0.94;

    /// Looks for it in a blurred level, and measures it in a sharp one.
    pub(super) fn find(blurred: Grid, sharp: Grid) -> Self {
        let in_sky = texels_of(blurred).filter(|(direction, _)| direction.y > LOWEST);
        let brightest = in_sky.max_by(|(_, a), (_, b)| a.element_sum().total_cmp(&b.element_sum()));
        let middle = brightest.map_or(Vec3::Y, |(direction, _)| direction);

        let [width, height] = sharp.size;
        let (mut color, mut moment) = (Vec3::ZERO, Vec3::ZERO);
        for (direction, radiance) in texels_of(sharp).filter(|(other, _)| other.dot(middle) > Self::COSINE) {
            let light = radiance * (direction.with_y(0.0).length() * TAU / (width * height) as f32);
            color += light;
            moment += direction * light.element_sum();
        }
        let direction = moment.normalize_or(middle);
        Self { direction: direction.with_y(direction.y.max(LOWEST)).normalize(), color }
    }
}

/// The direction and the light of each.
fn texels_of(grid: Grid<'_>) -> impl Iterator<Item = (Vec3, Vec3)> {
    let [width, height] = grid.size;
    grid.texels.iter().enumerate().map(move |(index, texel)| {
        let (aside, up) = libm::sincosf(((index / width) as f32 + 0.5) / height as f32 * PI);
        let (sin, cos) = libm::sincosf((((index % width) as f32 + 0.5) / width as f32 - 0.5) * TAU);
        (Vec3::new(aside * cos, up, aside * sin), texel.truncate())
    })
}
