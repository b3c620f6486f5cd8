//! Meshing gears on a plate: concave polygons, sharp edges and round shafts, with no normals in the file.

use frusta::glam::{DAffine3, DVec2};

use crate::model::{Model, circle};

/// The diameter for each tooth.
const MODULE: f64 = 0.1;

pub fn build() -> Model {
    let mut model = Model::default();
    model.define("brass", 0.0, "Kd 0.96 0.79 0.46; Pm 0.8; Pr 0.42");
    model.define("copper", 0.0, "Kd 0.93 0.6 0.45; Pm 0.8; Pr 0.42");
    model.define("steel", 0.0, "Kd 0.82 0.84 0.87; Pm 0.8; Pr 0.35");
    model.define("paint", 0.0, "Kd 0.16 0.33 0.5; Pm 0; Pr 0.5");

    // Each meets the one before it, in the direction given as a share of a turn.
    let (mut center, mut teeth, mut phase) = (DVec2::new(-1.0, 0.15), 26, 0.0);
    gear(&mut model, "brass", center, teeth, phase);
    for (material, next_teeth, direction) in [("steel", 12, -0.07), ("copper", 18, 0.13)] {
        center += circle(direction) * MODULE * f64::from(teeth + next_teeth) / 2.0;
        phase = direction + 0.5 + ((direction - phase) * f64::from(teeth) + 0.5) / f64::from(next_teeth);
        teeth = next_teeth;
        gear(&mut model, material, center, teeth, phase);
    }
    model.object("plate");
    model.material("paint");
    model.place = lying_down(DVec2::ZERO);
    let corners = [[2.55, 1.35], [-2.15, 1.35], [-2.15, -1.25], [2.55, -1.25]].into_iter().zip(0..);
    let rounded = corners.flat_map(|(corner, quarter)| {
        (0..=6).map(move |k| DVec2::from(corner) + circle(f64::from(6 * quarter + k) / 24.0) * 0.45)
    });
    model.extrude(&rounded.collect::<Vec<DVec2>>(), [-0.2, 0.0]);
    model
}

/// Lays outlines in x and y on the floor.
fn lying_down(at: DVec2) -> DAffine3 {
    DAffine3::from_rotation_x(-std::f64::consts::FRAC_PI_2) * DAffine3::from_translation(at.extend(0.0))
}

fn gear(model: &mut Model, material: &str, center: DVec2, teeth: i32, phase: f64) {
    // Shares of a tooth's pitch, and heights above the pitch circle in modules.
    const TOOTH: [[f64; 2]; 6] =
        [[-0.3, -1.2], [-0.24, 0.0], [-0.11, 0.95], [0.11, 0.95], [0.24, 0.0], [0.3, -1.2]];
    let radius = MODULE * f64::from(teeth) / 2.0;
    let point = |tooth: i32, [share, height]: [f64; 2]| {
        circle(phase + (f64::from(tooth) + share) / f64::from(teeth)) * (radius + height * MODULE)
    };
    model.object(&format!("{material} gear"));
    model.material(material);
    model.place = lying_down(center);
    model.extrude(
        &(0..teeth).flat_map(|tooth| TOOTH.map(|corner| point(tooth, corner))).collect::<Vec<DVec2>>(),
        [0.14, 0.44],
    );
    model.move_to([center.x, 0.0, -center.y], 0.0);
    let rim = radius - 0.2;
    model.lathe(&[[rim, 0.44], [rim - 0.03, 0.48], [rim - 0.1, 0.48], [rim - 0.13, 0.44]], 48);
    model.lathe(&[[0.24, 0.44], [0.24, 0.62], [0.21, 0.65], [0.0, 0.65]], 32);
    model.material("steel");
    model.lathe(&[[0.1, 0.0], [0.1, 0.95], [0.08, 0.97], [0.0, 0.97]], 24);
    model.lathe(&[[0.17, 0.65], [0.17, 0.77], [0.0, 0.77]], 6);
}
