//! Polygons at the limit of corners, in the shapes that ear clipping is slowest on.

use std::f64::consts::TAU;

use frusta::{Cull, Settings};

use crate::support::*;

const CORNERS: usize = 1 << 16;

fn polar(radius: f64, angle: f64) -> [f64; 2] {
    [radius * angle.cos(), radius * angle.sin()]
}

fn star(corners: usize, inner: f64) -> Vec<[f64; 2]> {
    (0..corners)
        .map(|k| polar(if k % 2 == 0 { 1.0 } else { inner }, TAU * k as f64 / corners as f64))
        .collect()
}

/// Its teeth point up, and their tips and their roots are each in one line.
fn comb() -> Vec<[f64; 2]> {
    let teeth = CORNERS / 4 - 1;
    let tooth = |k: usize| {
        let x = |part: f64| 1.0 - 2.0 * (k as f64 + part) / teeth as f64;
        [[x(0.0), 1.0], [x(0.5), 1.0], [x(0.5), -0.5], [x(1.0), -0.5]]
    };
    [[-1.0, -1.0], [1.0, -1.0]].into_iter().chain((0..teeth).flat_map(tooth)).collect()
}

fn spiral() -> Vec<[f64; 2]> {
    let wall = |offset: f64| {
        let along = (0..CORNERS / 2).map(|k| k as f64 / (CORNERS / 2) as f64);
        along.map(move |along| polar(0.1 + offset + 0.8 * along, 20.0 * TAU * along))
    };
    wall(0.02).chain(wall(0.0).rev()).collect()
}

/// A cut of no width leads to a hole, and some corners are repeated.
fn star_with_hole() -> Vec<[f64; 2]> {
    let outline = star(CORNERS - 16, 0.5);
    let hole = [[0.3, 0.0], [0.0, -0.3], [0.0, -0.3], [-0.3, 0.0], [0.0, 0.3], [0.3, 0.0]];
    [&outline[..], &outline[..1], &hole, &outline[..1]].concat()
}

fn obj(corners: &[[f64; 2]]) -> String {
    let vertices: String = corners.iter().map(|[x, y]| format!("v {x} {y} 0\n")).collect();
    vertices + "f" + &(1..=corners.len()).map(|index| format!(" {index}")).collect::<String>()
}

/// Whether a point is inside, by the number of edges to its right.
fn is_inside(corners: &[[f64; 2]], [x, y]: [f64; 2]) -> bool {
    let edges = corners.iter().zip(corners.iter().cycle().skip(1));
    let crosses = |&(a, b): &(&[f64; 2], &[f64; 2])| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    };
    edges.filter(crosses).count() % 2 == 1
}

#[test]
fn a_spiral_at_the_limit_is_filled_and_faces_its_way() {
    const SIDE: u32 = 24;
    let corners = spiral();
    let scene = parse(obj(&corners)).unwrap();
    let mut settings = Settings::default();
    settings.cull = Cull::Back;
    let ids = frusta::Renderer::new().maps(&scene, &front_camera(&scene, SIDE, 1.0), &settings).unwrap().ids;
    let is_wrong = |&(pixel, &id): &(u32, &i32)| {
        let [x, y] = [pixel % SIDE, pixel / SIDE].map(|k| (f64::from(k) + 0.5) * 2.0 / f64::from(SIDE) - 1.0);
        (id >= 0) != is_inside(&corners, [x, -y])
    };
    // Snapping may move an edge over a pixel's centre.
    assert!((0..).zip(&ids).filter(is_wrong).count() < 12);
}

#[cfg(target_os = "linux")]
#[test]
fn no_shape_at_the_limit_takes_long() {
    let mut random = fastrand::Rng::with_seed(1);
    let scribble = (0..CORNERS).map(|_| [random.f64(), random.f64()]).collect();
    let folder = Folder::new();
    for corners in [star(CORNERS, 0.01), comb(), spiral(), star_with_hole(), scribble] {
        folder.write("m.obj", obj(&corners));
        let info = folder.shell("ulimit -t 3; frusta info m.obj --json");
        assert!(info.contains(&format!("\"triangles\": {}", corners.len() - 2)), "{info}");
    }
}
