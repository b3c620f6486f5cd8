//! An arcaded hall, open to the sky, that a camera can stand in: try `--eye 0.6,1.6,6.5 --target 0,1.9,0`.

use frusta::glam::DVec2;

use crate::model::{Model, circle};

const BAY: f64 = 2.4;
const BAYS: i32 = 6;
const HALF_LENGTH: f64 = BAY * BAYS as f64 / 2.0;
const NAVE: f64 = 2.2;
const WALL: f64 = 4.2;
const SPRING: f64 = 2.5;
const TOP: f64 = 4.1;

pub fn build() -> Model {
    let mut model = Model::default();
    model.define("stone", 0.5, "Kd 1 0.95 0.85; map_Kd stone.png; bump stone.png");
    model.define("floor", 0.625, "Kd 1 1 1; Ks 0.4 0.4 0.4; Ns 90; map_Kd floor.png");
    model.define("marble", 0.0, "Kd 0.93 0.91 0.86; Ks 0.3 0.3 0.3; Ns 60");
    model.define("glaze", 0.0, "Kd 0.12 0.38 0.62; Ks 0.7 0.7 0.7; Ns 250");
    model.define("gold", 0.0, "Kd 1 0.8 0.42; Pm 1; Pr 0.3");
    model.define("cloth", 0.0, "Kd 0.66 0.16 0.16");

    model.object("floor");
    model.material("floor");
    model.block([-WALL, -0.2, -HALF_LENGTH], [WALL, 0.0, HALF_LENGTH]);
    model.object("walls");
    model.material("stone");
    for side in [-1.0, 1.0] {
        model.block([side * WALL - 0.15, 0.0, -HALF_LENGTH], [side * WALL + 0.15, TOP, HALF_LENGTH]);
    }
    model.block([-WALL - 0.15, 0.0, -HALF_LENGTH - 0.3], [WALL + 0.15, TOP, -HALF_LENGTH]);
    model.block([-WALL - 0.15, 0.0, HALF_LENGTH], [WALL + 0.15, 0.9, HALF_LENGTH + 0.3]);
    model.material("cloth");
    model.extrude(
        &[[-0.7, 1.3], [0.0, 0.8], [0.7, 1.3], [0.7, 3.7], [-0.7, 3.7]].map(DVec2::from),
        [-HALF_LENGTH, 0.04 - HALF_LENGTH],
    );
    for side in [-NAVE, NAVE] {
        arcade(&mut model, side);
    }
    model.object("urn");
    model.move_to([0.0, 0.0, -2.0], 0.0);
    model.material("marble");
    model.lathe(&[[0.8, 0.0], [0.8, 0.14], [0.5, 0.14], [0.5, 0.6], [0.58, 0.6], [0.58, 0.7], [0.0, 0.7]], 8);
    model.material("gold");
    model.lathe(&vase(0.7, 1.3), 32);
    model
}

fn arcade(model: &mut Model, x: f64) {
    model.object(if x < 0.0 { "left arcade" } else { "right arcade" });
    for bay in 0..BAYS {
        let z = (f64::from(bay) + 0.5) * BAY - HALF_LENGTH;
        model.move_to([x, 0.0, z], 0.25);
        model.material("stone");
        let arch =
            (0..=16).rev().map(|k| circle(f64::from(k) / 32.0) * (BAY / 2.0 - 0.22) + DVec2::Y * SPRING);
        let piers =
            [[BAY / 2.0, SPRING], [BAY / 2.0, TOP], [-BAY / 2.0, TOP], [-BAY / 2.0, SPRING]].map(DVec2::from);
        model.extrude(&arch.chain(piers).collect::<Vec<DVec2>>(), [-0.22, 0.22]);
        if bay % 2 == 1 {
            model.material("glaze");
            model.lathe(&vase(0.0, 0.95), 20);
        }
    }
    model.material("marble");
    for column in 0..=BAYS {
        model.move_to(
            [x, 0.0, (f64::from(column) * BAY - HALF_LENGTH).clamp(0.1 - HALF_LENGTH, HALF_LENGTH - 0.1)],
            0.0,
        );
        model.block([-0.28, 0.0, -0.28], [0.28, 0.16, 0.28]);
        model.lathe(
            &[
                [0.25, 0.16],
                [0.25, 0.23],
                [0.19, 0.25],
                [0.185, 1.0],
                [0.155, 2.15],
                [0.19, 2.26],
                [0.26, 2.38],
            ],
            20,
        );
        model.block([-0.28, 2.38, -0.28], [0.28, SPRING, 0.28]);
    }
    model.move_to([x, 0.0, 0.0], 0.0);
    model.block([-0.32, TOP, -HALF_LENGTH], [0.32, TOP + 0.16, HALF_LENGTH]);
}

fn vase(bottom: f64, height: f64) -> Vec<[f64; 2]> {
    let radius = |share: f64| 0.2 + 0.115 * circle(share * 1.15 - 0.19).y - 0.03 * share;
    let outside = (0..=16).map(|k| f64::from(k) / 16.0).map(|share| [radius(share), share]);
    outside
        .chain([[radius(1.0) - 0.03, 1.0], [0.0, 0.8]])
        .map(|[radius, share]| [radius * height, bottom + share * height])
        .collect()
}
