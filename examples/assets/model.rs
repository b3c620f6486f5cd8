//! A small modelling kit that writes OBJ and MTL.

use std::collections::HashMap;
use std::path::Path;

use frusta::glam::{DAffine3, DVec2, DVec3};

#[derive(Default)]
pub struct Model {
    /// Applied to everything that is added.
    pub place: DAffine3,
    positions: Table,
    uvs: Table,
    faces: String,
    materials: String,
    /// How often the current material's texture repeats in a unit. 0 if it has none.
    repeats: f64,
    repeats_by_name: HashMap<&'static str, f64>,
}

/// Lines without repeats.
#[derive(Default)]
struct Table {
    numbers: HashMap<String, usize>,
    text: String,
}

impl Table {
    fn number(&mut self, keyword: &str, values: &[f64]) -> usize {
        let words: Vec<String> =
            values.iter().map(|value| ((value * 1e4).round() / 1e4 + 0.0).to_string()).collect();
        let next = self.numbers.len() + 1;
        *self.numbers.entry(format!("{keyword} {}\n", words.join(" "))).or_insert_with_key(|line| {
            self.text += line;
            next
        })
    }
}

/// The point of the unit circle at this share of a turn.
pub fn circle(turns: f64) -> DVec2 {
    DVec2::from_angle(turns * std::f64::consts::TAU)
}

impl Model {
    /// `statements` are MTL lines with semicolons between them.
    pub fn define(&mut self, name: &'static str, repeats: f64, statements: &str) {
        self.materials += &format!("newmtl {name}\n{}\n\n", statements.replace("; ", "\n"));
        self.repeats_by_name.insert(name, repeats);
    }

    pub fn object(&mut self, name: &str) {
        self.faces += &format!("o {name}\n");
    }

    pub fn material(&mut self, name: &str) {
        self.faces += &format!("usemtl {name}\n");
        self.repeats = self.repeats_by_name[name];
    }

    pub fn move_to(&mut self, position: [f64; 3], turns: f64) {
        self.place = DAffine3::from_translation(position.into())
            * DAffine3::from_rotation_y(turns * std::f64::consts::TAU);
    }

    /// Corners that repeat the one before are dropped.
    fn face(&mut self, corners: impl IntoIterator<Item = (DVec3, DVec2)>) {
        let mut numbered: Vec<(usize, String)> = Vec::new();
        for (position, uv) in corners {
            let position = self.positions.number("v", &self.place.transform_point3(position).to_array());
            let uv = (self.repeats > 0.0).then(|| format!("/{}", self.uvs.number("vt", &uv.to_array())));
            numbered.push((position, uv.unwrap_or_default()));
        }
        numbered.dedup_by_key(|corner| corner.0);
        let first = numbered[0].0;
        numbered.pop_if(|last| last.0 == first);
        let words: Vec<String> = numbered.iter().map(|(position, uv)| format!("{position}{uv}")).collect();
        self.faces += &format!("f {}\n", words.join(" "));
    }

    /// A flat polygon, with its texture upright.
    pub fn polygon(&mut self, corners: &[DVec3]) {
        let normal: DVec3 =
            (0..corners.len()).map(|k| corners[k].cross(corners[(k + 1) % corners.len()])).sum();
        let across = DVec3::Y
            .cross(normal.normalize())
            .try_normalize()
            .filter(|_| normal.normalize().y.abs() < 0.999)
            .unwrap_or(DVec3::X);
        let (up, repeats, place) =
            (normal.normalize().cross(across), self.repeats, self.place.translation.with_x(0.0).with_z(0.0));
        self.face(
            corners
                .iter()
                .map(|&corner| (corner, DVec2::new(across.dot(corner), up.dot(corner + place)) * repeats)),
        );
    }

    /// Pushes a counter-clockwise outline in x and y along z.
    pub fn extrude(&mut self, outline: &[DVec2], [back, front]: [f64; 2]) {
        self.polygon(&outline.iter().map(|point| point.extend(front)).collect::<Vec<DVec3>>());
        self.polygon(&outline.iter().rev().map(|point| point.extend(back)).collect::<Vec<DVec3>>());
        for (k, here) in outline.iter().enumerate() {
            let next = outline[(k + 1) % outline.len()];
            self.polygon(&[here.extend(back), next.extend(back), next.extend(front), here.extend(front)]);
        }
    }

    pub fn block(&mut self, [left, bottom, back]: [f64; 3], [right, top, front]: [f64; 3]) {
        self.extrude(
            &[[left, bottom], [right, bottom], [right, top], [left, top]].map(DVec2::from),
            [back, front],
        );
    }

    /// Turns a profile of radius and height about y. A texture goes once around, and once up.
    pub fn lathe(&mut self, profile: &[[f64; 2]], sides: usize) {
        let (bottom, top) = (profile[0][1], profile[profile.len() - 1][1]);
        for pair in profile.windows(2) {
            for side in 0..sides {
                self.face([(side, 0), (side + 1, 0), (side + 1, 1), (side, 1)].map(|(side, ring)| {
                    let ([radius, height], turns) = (pair[ring], side as f64 / sides as f64);
                    let around = circle(turns) * radius;
                    (
                        DVec3::new(around.x, height, -around.y),
                        DVec2::new(turns, (height - bottom) / (top - bottom)),
                    )
                }));
            }
        }
    }

    /// Faces added while this is on keep their facets.
    pub fn faceted(&mut self, on: bool) {
        self.faces += if on { "s off\n" } else { "s 1\n" };
    }

    pub fn save(&self, folder: &Path, name: &str) -> std::io::Result<()> {
        let header = "# Generated by examples/assets.\n";
        let geometry = [&self.positions.text, &self.uvs.text, &self.faces].map(String::as_str).concat();
        std::fs::write(folder.join(format!("{name}.obj")), format!("{header}mtllib {name}.mtl\n{geometry}"))?;
        std::fs::write(folder.join(format!("{name}.mtl")), format!("{header}{}\n", self.materials.trim_end()))
    }
}

/// The same number from 0 to 1 for the same cell.
pub fn random(x: i64, y: i64) -> f64 {
    let mixed =
        (x.wrapping_mul(0x2545_f491_4f6c_dd1d) ^ y.wrapping_mul(0x5851_f42d_4c95_7f2d) ^ 0x1234_5678) as u64;
    let mixed = (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    ((mixed ^ mixed >> 32).wrapping_mul(0x94d0_49bb_1331_11eb) >> 40) as f64 / f64::from(1 << 24)
}
