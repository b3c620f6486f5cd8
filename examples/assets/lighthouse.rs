//! A lighthouse and its keeper's cottage on an islet.

use frusta::glam::{DVec2, DVec3};

use crate::model::{Model, circle, random};

/// The height of the grass.
const TURF: f64 = 1.0;
const TOWER: [f64; 3] = [1.35, TURF, -0.75];

pub fn build() -> Model {
    let mut model = Model::default();
    model.define("tower", 1.0, "Kd 1 1 1; Ks 0.1 0.1 0.1; Ns 30; map_Kd stripes.png");
    model.define("stone", 0.9, "Kd 1 0.97 0.9; map_Kd stone.png; bump stone.png");
    model.define("roof", 1.1, "Kd 1 1 1; map_Kd tiles.png; bump -bm 2 tiles.png");
    model.define("iron", 0.0, "Kd 0.2 0.24 0.29; Ks 0.5 0.5 0.5; Ns 80");
    model.define("red", 0.0, "Kd 0.78 0.2 0.16; Ks 0.5 0.5 0.5; Ns 120");
    model.define("white", 0.0, "Kd 0.94 0.92 0.87");
    model.define("wood", 0.0, "Kd 0.55 0.38 0.24");
    model.define("glass", 0.0, "Kd 0.7 0.88 0.95; Ks 1 1 1; Ns 400; d 0.25");
    model.define("lamp", 0.0, "Kd 0.5 0.4 0.1; Ke 1 0.84 0.42");
    model.define("rock", 0.0, "Kd 0.56 0.53 0.52");
    model.define("grass", 0.0, "Kd 0.47 0.62 0.3");
    model.define("pine", 0.0, "Kd 0.2 0.43 0.29");
    model.define("sand", 0.0, "Kd 0.8 0.74 0.58");
    model.define("seabed", 0.0, "Kd 0.12 0.36 0.5");
    model.define("water", 0.0, "Kd 0.1 0.52 0.68; Ks 0.6 0.6 0.6; Ns 200; d 0.72");
    tower(&mut model);
    cottage(&mut model);
    trees(&mut model);
    jetty(&mut model);
    sea(&mut model);
    islet(&mut model);
    model
}

fn tower(model: &mut Model) {
    model.object("tower");
    model.move_to(TOWER, 0.0);
    model.material("white");
    model.lathe(&[[0.92, -0.1], [0.92, 0.22], [0.8, 0.23]], 32);
    model.lathe(&[[0.52, 3.0], [0.8, 3.22], [0.8, 3.3], [0.0, 3.3]], 32);
    model.material("tower");
    model.lathe(&[[0.8, 0.2], [0.66, 1.6], [0.52, 3.0]], 32);
    model.material("glass");
    model.lathe(&[[0.43, 3.5], [0.43, 4.05]], 8);
    model.material("lamp");
    model.lathe(&[[0.1, 3.5], [0.19, 3.62], [0.22, 3.76], [0.19, 3.9], [0.1, 4.02]], 16);
    model.material("red");
    model.lathe(&[[0.46, 3.3], [0.46, 3.5], [0.0, 3.5]], 8);
    model.lathe(
        &[
            [0.0, 4.05],
            [0.56, 4.05],
            [0.55, 4.1],
            [0.42, 4.28],
            [0.24, 4.42],
            [0.05, 4.49],
            [0.02, 4.78],
            [0.0, 4.8],
        ],
        32,
    );
    model.material("iron");
    for height in [3.47, 3.64] {
        model.lathe(
            &[
                [0.735, height],
                [0.765, height],
                [0.765, height + 0.025],
                [0.735, height + 0.025],
                [0.735, height],
            ],
            32,
        );
    }
    for k in 0..16 {
        model.move_to(TOWER, f64::from(k) / 16.0);
        model.block([0.738, 3.3, -0.012], [0.762, 3.64, 0.012]);
        if k % 2 == 0 {
            model.block([0.41, 3.5, -0.016], [0.445, 4.05, 0.016]);
        }
    }
    model.move_to(TOWER, 0.02);
    model.extrude(&doorway(0.17, 0.22, 0.68), [0.6, 0.81]);
    model.extrude(&doorway(0.08, 1.45, 1.65), [0.5, 0.685]);
    model.extrude(&doorway(0.07, 2.3, 2.48), [0.45, 0.6]);
}

/// An opening with a round top.
fn doorway(half_width: f64, bottom: f64, spring: f64) -> Vec<DVec2> {
    let arch = (0..=8).map(|k| circle(f64::from(k) / 16.0) * half_width + DVec2::Y * spring);
    [DVec2::new(-half_width, bottom), DVec2::new(half_width, bottom)].into_iter().chain(arch).collect()
}

fn cottage(model: &mut Model) {
    model.object("cottage");
    model.move_to([-0.9, TURF, 0.2], 0.25);
    model.material("stone");
    model.extrude(
        &[[-0.68, -0.1], [0.68, -0.1], [0.68, 0.85], [0.0, 1.42], [-0.68, 0.85]].map(DVec2::from),
        [-1.0, 1.0],
    );
    model.block([-0.02, 1.1, -0.75], [0.3, 1.78, -0.45]);
    model.material("roof");
    model.extrude(
        &[[-0.84, 0.72], [0.0, 1.42], [0.84, 0.72], [0.84, 0.8], [0.0, 1.5], [-0.84, 0.8]].map(DVec2::from),
        [-1.12, 1.12],
    );
    model.move_to([-0.9, TURF, 0.2], 0.0);
    model.material("red");
    model.extrude(&doorway(0.16, 0.0, 0.48), [0.6, 0.71]);
    for x in [-0.58, 0.58] {
        model.material("white");
        model.block([x - 0.19, 0.26, 0.6], [x + 0.19, 0.64, 0.7]);
        model.material("lamp");
        for [left, bottom] in [[x - 0.15, 0.3], [x + 0.015, 0.3], [x - 0.15, 0.465], [x + 0.015, 0.465]] {
            model.block([left, bottom, 0.69], [left + 0.135, bottom + 0.135, 0.705]);
        }
    }
    model.material("sand");
    for (k, x) in [0.0, 0.08, 0.3, 0.6].into_iter().enumerate() {
        model.move_to([-0.9 + x, TURF, 1.15 + 0.3 * k as f64], 0.13 * k as f64);
        model.lathe(&[[0.15, -0.1], [0.14, 0.025], [0.0, 0.025]], 6);
    }
}

fn trees(model: &mut Model) {
    model.object("trees");
    for [x, z, size] in [[-2.35, -0.75, 1.15], [-1.35, -1.35, 1.4], [-0.35, -1.6, 1.0], [2.3, 0.75, 0.6]] {
        model.move_to([x, TURF - 0.1, z], x);
        model.material("wood");
        model.lathe(&[[0.07 * size, 0.0], [0.06 * size, 0.4 * size]], 6);
        model.material("pine");
        for [radius, bottom] in [[0.46, 0.3], [0.36, 0.68], [0.25, 1.04]] {
            model.lathe(
                &[[0.0, bottom], [radius, bottom], [0.0, bottom + 0.66]]
                    .map(|point| point.map(|length| length * size)),
                7,
            );
        }
    }
}

fn jetty(model: &mut Model) {
    model.object("jetty");
    model.move_to([0.35, 0.0, 2.35], 0.04);
    model.material("wood");
    for plank in 0..12 {
        let (z, top) = (f64::from(plank) * 0.16, (0.94 - 0.1 * f64::from(plank)).max(0.5));
        model.block([-0.33, top - 0.05, z], [0.33, top, z + 0.14]);
    }
    for [x, z] in [[-0.36, 0.9], [0.28, 0.9], [-0.36, 1.75], [0.28, 1.75]] {
        model.block([x, -0.2, z], [x + 0.08, 0.68, z + 0.08]);
    }
}

fn sea(model: &mut Model) {
    model.object("sea");
    model.move_to([0.0; 3], 0.0);
    model.material("sand");
    model.lathe(&[[0.0, -0.35], [4.9, -0.35], [4.9, -0.2]], 64);
    model.material("seabed");
    model.lathe(&[[4.9, -0.2], [0.0, -0.2]], 64);
    model.material("water");
    model.lathe(&[[4.9, -0.2], [4.9, 0.2], [0.0, 0.2]], 64);
}

fn islet(model: &mut Model) {
    const SIDES: i64 = 26;
    const RINGS: [[f64; 2]; 6] =
        [[0.0, TURF], [2.55, TURF], [2.95, TURF - 0.12], [3.15, 0.55], [3.5, 0.2], [4.1, -0.21]];
    model.object("islet");
    model.faceted(true);
    let point = |ring: usize, side: i64| {
        let ([radius, height], noise) =
            (RINGS[ring], |salt: i64| random(side % SIDES, ring as i64 + 10 * salt) - 0.5);
        let around = circle((side as f64 + 0.5 * ring as f64 + 0.5 * noise(0)) / SIDES as f64)
            * radius
            * (1.0 + 0.12 * noise(1));
        DVec3::new(
            1.04 * around.x,
            height + if (2..5).contains(&ring) { 0.22 * noise(2) } else { 0.0 },
            -0.86 * around.y,
        )
    };
    for ring in 0..RINGS.len() - 1 {
        model.material(if ring < 2 { "grass" } else { "rock" });
        for side in 0..SIDES {
            if ring > 0 {
                model.polygon(&[point(ring, side), point(ring + 1, side), point(ring, side + 1)]);
            }
            model.polygon(&[point(ring, side + 1), point(ring + 1, side), point(ring + 1, side + 1)]);
        }
    }
}
