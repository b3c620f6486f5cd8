//! One framing for all of a motion.

use frusta::glam::{DMat4, DVec3};
use frusta::{Camera, Motion, Scene, Settings, Shading};
use serde_json::json;

use super::Gltf;
use super::animations::sliding;
use crate::support::*;

/// A fine ball beside a joint that takes it through half a turn, as a rigid node or by a skin.
fn swinging(is_skinned: bool) -> Motion {
    let (positions, triangles) = ball(40);
    let count = positions.len();
    let mut gltf = Gltf::default();
    let attributes = json!({
        "POSITION": gltf.floats(&positions),
        "JOINTS_0": gltf.accessor(&vec![0; 4 * count], 5121, "VEC4", count),
        "WEIGHTS_0": gltf.floats(&vec![[1.0, 0.0, 0.0, 0.0]; count]),
    });
    let indices = gltf.accessor(bytemuck::cast_slice(&triangles), 5125, "SCALAR", 3 * triangles.len());
    gltf.single(json!({"attributes": attributes, "indices": indices}));
    let ball = json!({"mesh": 0, "translation": [2, 0, 0], "skin": is_skinned.then_some(0)});
    gltf.with("nodes", json!([ball, {"children": [0]}]))
        .with("skins", json!([{"joints": [0]}]))
        .keys(1, "rotation", "LINEAR", &[0.0, 1.0], &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1e-3])
        .motion()
}

#[test]
fn the_camera_holds_still_and_fits_what_lies_between_the_keys() {
    const SIDE: u32 = 100;
    for motion in [swinging(false), swinging(true)] {
        let bulk = motion.bulk();
        assert!(bulk.min.abs_diff_eq([-3.0, -1.0, -1.0].into(), 0.04), "{bulk:?}");
        assert!(bulk.max.abs_diff_eq([3.0, 3.0, 1.0].into(), 0.04), "{bulk:?}");

        let camera = Camera::framing(&motion.at(0.0).unwrap(), SIDE, SIDE).unwrap();
        let mut margins = [SIDE; 4];
        for scene in (0..=23).map(|frame| motion.at(f64::from(frame) / 23.0).unwrap()) {
            assert_eq!(Camera::framing(&scene, SIDE, SIDE).unwrap(), camera);
            for (pixel, _) in (0..).zip(maps(&scene, &camera).ids).filter(|&(_, id)| id >= 0) {
                let (x, y) = (pixel % SIDE, pixel / SIDE);
                let own = [x, SIDE - 1 - x, y, SIDE - 1 - y];
                margins = std::array::from_fn(|side| margins[side].min(own[side]));
            }
        }
        let [left, right, top, bottom] = margins;
        assert!([left, right].iter().all(|margin| (4..=6).contains(margin)), "{margins:?}");
        assert!(top.abs_diff(bottom) <= 1 && top >= 4, "{margins:?}");
    }
}

#[test]
fn what_does_not_move_keeps_its_depth_shade_and_its_ground() {
    let gltf = super::sample().with("nodes", json!([{"mesh": 0, "translation": [-9, 0, 0]}, {"mesh": 0}]));
    let motion =
        gltf.keys(1, "translation", "LINEAR", &[0.0, 1.0], &[9.0, 0.0, 0.0, 9.0, -2.0, -3.0]).motion();
    let camera = Camera::builder(32, 32).eye([-9.0, 3.0, 6.0]).target([-9.0, -1.0, 0.0]);
    let mut grounded = Settings::default();
    grounded.ground = true;
    for settings in [Settings::default().with_shading(Shading::Depth), grounded] {
        let [first, last] = [0.0, 1.0].map(|time| {
            let scene = motion.at(time).unwrap();
            render(&scene, &camera.build(&scene).unwrap(), &settings)
        });
        assert!(first == last);
    }
}

#[test]
fn a_moment_brings_its_framing_into_another_scene() {
    let motion = sliding(1.0).motion();
    let camera_at = |time: f64| {
        let mut inner = Scene::new();
        inner.add(&motion.at(time).unwrap(), DMat4::from_translation(DVec3::Y * 3.0)).unwrap();
        inner.add(motion.rest(), DMat4::IDENTITY).unwrap();
        let mut outer = Scene::new();
        outer.add(&inner, DMat4::from_scale(DVec3::splat(2.0))).unwrap();
        Camera::builder(8, 8).view(frusta::Viewpoint::Front).orthographic(true).build(&outer).unwrap()
    };
    assert_eq!(camera_at(0.2), camera_at(0.9));
    // From -1 to 5 and from -1 to 4, doubled.
    assert!(camera_at(0.2).eye().truncate().abs_diff_eq([4.0, 3.0].into(), 1e-6));
}
