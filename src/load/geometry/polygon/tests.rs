use std::f64::consts::TAU;

use earcut::Earcut;
use fastrand::Rng;
use glam::DVec2;

use super::ears::EarClipper;
use super::sweep::triangulate;

/// Triangles that all turn left and whose areas add up to the polygon's cannot overlap, given that
/// each inner edge is shared by two of them.
#[track_caller]
fn assert_fills(corners: &[DVec2]) {
    let triangles = triangulate(corners);
    let twice_area = |&places: &[u32; 3]| {
        let [a, b, c] = places.map(|place| corners[place as usize]);
        (b - a).perp_dot(c - a)
    };
    let areas: Vec<f64> = triangles.as_chunks().0.iter().map(twice_area).collect();
    let whole: f64 = corners.iter().zip(corners.iter().cycle().skip(1)).map(|(a, b)| a.perp_dot(*b)).sum();
    assert!(areas.len() <= corners.len() - 2);
    assert!(areas.iter().all(|&area| area > -1e-9 * whole));
    assert!((areas.iter().sum::<f64>() / whole - 1.0).abs() < 1e-9);
}

fn jagged(random: &mut Rng, corners: usize, depth: f64) -> Vec<DVec2> {
    (0..corners)
        .map(|k| DVec2::from_angle(TAU * k as f64 / corners as f64) * (1.0 - depth * random.f64()))
        .collect()
}

/// Columns of random whole heights up and down, so that many corners are level or in one line.
fn skyline(random: &mut Rng, columns: u8) -> Vec<DVec2> {
    let mut side = |sign: f64| {
        let column = |x: u8| {
            let y = -sign * f64::from(random.u8(1..4));
            [x, x + 1].map(|x| DVec2::new(sign * (f64::from(x) - f64::from(columns) / 2.0), y))
        };
        (0..columns).flat_map(column).collect::<Vec<DVec2>>()
    };
    [side(1.0), side(-1.0)].concat()
}

#[test]
fn the_sweep_fills_simple_polygons_once() {
    let mut random = Rng::with_seed(1);
    for size in 4..200 {
        assert_fills(&jagged(&mut random, size, 0.95));
        let level = skyline(&mut random, size as u8);
        assert_fills(&level);
        assert_fills(&level.iter().map(|corner| corner.perp()).collect::<Vec<DVec2>>());
        assert_fills(
            &level.iter().map(|corner| corner.rotate(DVec2::from_angle(size as f64))).collect::<Vec<DVec2>>(),
        );
    }
    assert_fills(&jagged(&mut random, 1 << 16, 0.99));
}

#[test]
fn the_sweep_takes_a_cut_to_a_hole_and_a_spike_of_no_width() {
    let outline =
        [[0, 0], [4, 0], [6, 0], [4, 0], [4, 4], [0, 4], [0, 0], [1, 1], [1, 3], [3, 3], [3, 1], [1, 1]];
    let mut corners = outline.map(|corner| DVec2::from(corner.map(f64::from)));
    for _ in 0..corners.len() {
        assert_fills(&corners);
        corners.rotate_left(1);
        corners = corners.map(DVec2::perp);
    }
}

#[test]
fn ordinary_polygons_of_any_size_keep_their_ears() {
    let mut random = Rng::with_seed(2);
    for (size, depth) in [(7, 0.9), (100, 0.9), (3000, 0.9), (1 << 16, 0.0005)] {
        let corners = jagged(&mut random, size, depth);
        let mut wanted: Vec<u32> = Vec::new();
        Earcut::new().earcut(corners.iter().map(DVec2::to_array), &[], &mut wanted);
        let mut triangles = Vec::new();
        assert!(EarClipper::default().clip(&corners, &[], &mut triangles), "{size}");
        assert!(triangles == wanted, "{size}");
    }
    assert!(!EarClipper::default().clip(&jagged(&mut random, 1 << 16, 0.99), &[], &mut Vec::new()));
}
