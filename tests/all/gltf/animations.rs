//! Where an animation puts things, against the formulas of glTF's specification and against still files.

use std::f64::consts::FRAC_1_SQRT_2;

use frusta::glam::{DVec3, Mat4};
use frusta::{Camera, Input, Loader, Motion, Scene, Settings};
use serde_json::{Value, json};

use super::{Gltf, sample};
use crate::support::*;

impl Gltf {
    pub fn scalars(&mut self, values: &[f32]) -> usize {
        self.accessor(bytemuck::cast_slice(values), 5126, "SCALAR", values.len())
    }

    /// Adds a channel to the last animation, or to a new one if there is none.
    pub fn keys(mut self, node: usize, path: &str, mode: &str, times: &[f32], values: &[f32]) -> Self {
        let input = self.scalars(times);
        let output = match path {
            "weights" => self.scalars(values),
            "rotation" => self.floats(values.as_chunks::<4>().0),
            _ => self.floats(values.as_chunks::<3>().0),
        };
        if !self.json.contains_key("animations") {
            self = self.clip("");
        }
        let animation = self.json["animations"].as_array_mut().unwrap().last_mut().unwrap();
        let samplers = animation["samplers"].as_array_mut().unwrap();
        samplers.push(json!({"input": input, "output": output, "interpolation": mode}));
        let channel = json!({"sampler": samplers.len() - 1, "target": {"node": node, "path": path}});
        animation["channels"].as_array_mut().unwrap().push(channel);
        self
    }

    /// Starts another animation.
    pub fn clip(mut self, name: &str) -> Self {
        self.push("animations", json!({"name": name, "samplers": [], "channels": []}));
        self
    }

    pub fn try_motion(&self) -> frusta::Result<Motion> {
        Loader::new().load_motion([Input::stream(&self.glb()[..], "m.glb")], None)
    }

    #[track_caller]
    pub fn motion(&self) -> Motion {
        let motion = self.try_motion().unwrap();
        assert_eq!(motion.rest().warnings(), [""; 0]);
        motion
    }
}

/// The textured square, which goes from x = 0 to x = 4 in the animation `slide`, and to y = 2 in `rise`.
pub fn sliding(seconds: f32) -> Gltf {
    let gltf = sample().clip("slide").keys(
        0,
        "translation",
        "LINEAR",
        &[0.0, seconds],
        &[0.0, 0.0, 0.0, 4.0, 0.0, 0.0],
    );
    gltf.clip("rise").keys(0, "translation", "LINEAR", &[0.0, 2.0], &[0.0, 0.0, 0.0, 0.0, 2.0, 0.0])
}

/// At (1, 0, 0) in node 0.
pub fn point() -> Gltf {
    let mut gltf = Gltf::default();
    let position = gltf.floats(&[[1.0, 0.0, 0.0]]);
    gltf.single(json!({"attributes": {"POSITION": position}, "mode": 0}));
    gltf
}

#[track_caller]
pub fn assert_at(motion: &Motion, time: f64, wanted: [f64; 3]) {
    let point = motion.at(time).unwrap().bounds().min;
    assert!(point.abs_diff_eq(wanted.into(), 1e-5), "at {time} s, {point} is not {wanted:?}");
}

fn along_y(values: &[f32]) -> Vec<f32> {
    values.iter().flat_map(|&y| [0.0, y, 0.0]).collect()
}

#[test]
fn step_and_linear_keys_hold_at_both_ends_and_jump_at_a_repeated_time() {
    let motion = |mode| {
        point().keys(0, "translation", mode, &[0.1, 0.7, 0.7, 2.7], &along_y(&[2.0, 5.0, -1.0, 3.0])).motion()
    };
    let (step, linear) = (motion("STEP"), motion("LINEAR"));
    for (time, stepped, between) in [
        (-1e300, 2.0, 2.0),
        (0.1, 2.0, 2.0),
        (0.3, 2.0, 3.0),
        (0.69, 2.0, 4.95),
        (0.7, -1.0, -1.0),
        (2.2, -1.0, 2.0),
        // In 32 bits this key is a little after 2.7.
        (2.7, 3.0, 3.0),
        (1e300, 3.0, 3.0),
    ] {
        assert_at(&step, time, [1.0, stepped, 0.0]);
        assert_at(&linear, time, [1.0, between, 0.0]);
    }
    assert_eq!((linear.duration(), linear.rest().bounds().min), (2.7_f32.into(), DVec3::X));
    assert!(linear.at(f64::NAN).is_err());
}

#[test]
fn cubic_keys_with_a_cubics_values_and_slopes_follow_that_cubic() {
    let curve = |t: f64| t * t * t - 4.0 * t * t + t + 2.0;
    let slope = |t: f64| 3.0 * t * t - 8.0 * t + 1.0;
    let times = [0.5, 1.0, 3.5];
    let mut values = times.map(|t| [slope(t), curve(t), slope(t)].map(|value| value as f32));
    // The slopes into the first key and out of the last are not used.
    values[0][0] = 99.0;
    values[2][2] = 99.0;
    let keys = along_y(values.as_flattened());
    let motion = point().keys(0, "translation", "CUBICSPLINE", &times.map(|t| t as f32), &keys).motion();
    for time in (0..40).map(|tenths| f64::from(tenths) / 10.0) {
        assert_at(&motion, time, [1.0, curve(time.clamp(0.5, 3.5)), 0.0]);
    }
}

#[test]
fn rotations_go_the_short_way_at_an_even_pace() {
    let about_z =
        |degrees: f32| [0.0, 0.0, (degrees.to_radians() / 2.0).sin(), (degrees.to_radians() / 2.0).cos()];
    // The second key is the negative of the nearer quaternion, and the last two are the same.
    let keys = [about_z(10.0), about_z(170.0 + 360.0), about_z(170.0)];
    let motion = point().keys(0, "rotation", "LINEAR", &[0.0, 1.0, 2.0], keys.as_flattened()).motion();
    for time in [0.0, 0.1, 0.25, 0.9, 1.5_f64] {
        let angle = (10.0 + 160.0 * time.min(1.0)).to_radians();
        assert_at(&motion, time, [angle.cos(), angle.sin(), 0.0]);
    }

    // With level slopes, a quarter of the way weighs the keys 27 to 5, and the sum is made a unit.
    let keys = [[0.0; 4], about_z(0.0), [0.0; 4], [0.0; 4], about_z(180.0), [0.0; 4]];
    let cubic = point().keys(0, "rotation", "CUBICSPLINE", &[0.0, 1.0], keys.as_flattened()).motion();
    let angle = 2.0 * f64::atan2(5.0, 27.0);
    assert_at(&cubic, 0.25, [angle.cos(), angle.sin(), 0.0]);

    let mut packed = point().keys(0, "rotation", "LINEAR", &[0.0, 1.0], &[0.0; 8]);
    let shorts = packed.accessor(
        bytemuck::cast_slice::<i16, u8>(&[0, 0, 0, 32767, 0, 0, -23170, 23170]),
        5122,
        "VEC4",
        2,
    );
    packed.json["accessors"][shorts]["normalized"] = true.into();
    packed.json["animations"][0]["samplers"][0]["output"] = shorts.into();
    assert_at(&packed.motion(), 0.5, [FRAC_1_SQRT_2, -FRAC_1_SQRT_2, 0.0]);
}

#[test]
fn keys_replace_their_own_property_and_carry_the_nodes_below() {
    let nodes = json!([
        {"mesh": 0, "translation": [1, 0, 0]},
        {"children": [0], "translation": [0, 0, 7], "rotation": [0, 0, 1, 1], "scale": [9, 9, 9]},
        {"children": [1], "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 5, 0, 0, 1]},
    ]);
    let gltf =
        point().with("nodes", nodes).keys(1, "scale", "LINEAR", &[0.0, 2.0], &[1.0, 1.0, 1.0, 5.0, 1.0, 1.0]);
    assert_at(&gltf.motion(), 1.0, [5.0, 6.0, 7.0]);
}

#[test]
fn a_node_with_two_parents_follows_each() {
    let nodes = json!([{"mesh": 0}, {"children": [0]}, {"children": [0]}]);
    let gltf = point().with("nodes", nodes).keys(2, "translation", "STEP", &[0.0], &[0.0, 3.0, 0.0]);
    let bounds = gltf.motion().at(0.0).unwrap().bounds();
    assert_eq!([bounds.min.y, bounds.max.y], [0.0, 3.0]);
}

#[test]
fn a_vertex_is_morphed_and_then_skinned() {
    let mut gltf = point();
    let joints = gltf.accessor(&[0, 1, 0, 0], 5121, "VEC4", 1);
    let weights = gltf.floats(&[[0.125, 0.375, 0.0, 0.0]]);
    let targets =
        [[2.0, 0.0, 0.0], [0.0, 0.0, 1.0]].map(|offset| json!({"POSITION": gltf.floats(&[offset])}));
    let binds = gltf.floats(
        &[Mat4::IDENTITY, Mat4::from_translation([-1.0, 0.0, 0.0].into())].map(|bind| bind.to_cols_array()),
    );
    let attributes = json!({"POSITION": 0, "JOINTS_0": joints, "WEIGHTS_0": weights});
    gltf.json["meshes"][0]["primitives"][0] =
        json!({"attributes": attributes, "mode": 0, "targets": targets});
    // Slopes in, values and slopes out, for two targets at each key.
    let morphs = [0.0, 0.0, 0.0, 4.0, 1.0, 0.0, 1.0, 0.0, 2.0, 4.0, 0.0, 0.0];
    let gltf = gltf
        .with("nodes", json!([{"mesh": 0, "skin": 0}, {"children": [2]}, {"translation": [1, 0, 0]}]))
        .with("skins", json!([{"joints": [1, 2], "inverseBindMatrices": binds}]))
        .keys(0, "weights", "CUBICSPLINE", &[0.0, 2.0], &morphs)
        .keys(0, "translation", "STEP", &[0.0], &[50.0; 3])
        .keys(1, "translation", "LINEAR", &[0.0, 2.0], &along_y(&[0.0, 2.0]))
        .keys(2, "rotation", "LINEAR", &[0.0, 0.5], &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0]);
    // Morphed, it is at (3, 0, 4). The first joint takes that to (3, 1, 4), and the second to (1, 3, 4).
    assert_at(&gltf.motion(), 1.0, [1.5, 2.5, 4.0]);
}

/// Four balls: one at rest, one that a joint bends and a target swells, one that turns, and one at rest.
fn troupe(has_normals: bool, turn: [f32; 4], swell: f32) -> Gltf {
    let (positions, triangles) = ball(8);
    let mut gltf = sample().with("nodes", json!([]));
    let weights: Vec<[f32; 4]> = positions.iter().map(|[_, y, _]| [1.0 - y, 1.0 + y, 0.0, 0.0]).collect();
    let uvs: Vec<[f32; 2]> = positions.iter().map(|&[x, y, _]| [x, y]).collect();
    let offsets: Vec<[f32; 3]> = positions.iter().map(|&[x, y, _]| [0.0, 0.0, x * y]).collect();
    let mut attributes = json!({
        "POSITION": gltf.floats(&positions),
        "TEXCOORD_0": gltf.floats(&uvs),
        "JOINTS_0": gltf.accessor(&[0, 1, 0, 0].repeat(positions.len()), 5121, "VEC4", positions.len()),
        "WEIGHTS_0": gltf.floats(&weights),
    });
    attributes["NORMAL"] = if has_normals { 3.into() } else { Value::Null };
    let offsets = gltf.floats(&offsets);
    let halves = triangles.chunks(triangles.len() / 2).enumerate().map(|(half, triangles)| {
        let indices = gltf.accessor(bytemuck::cast_slice(triangles), 5125, "SCALAR", 3 * triangles.len());
        let targets = json!([{"POSITION": offsets, "NORMAL": offsets}]);
        json!({"attributes": attributes, "indices": indices, "targets": targets, "material": (half == 0).then_some(0)})
    });
    let meshes = json!([{"primitives": halves.collect::<Value>()}]);
    let nodes = json!([
        {"mesh": 0, "translation": [-3, 3, 0]},
        {"mesh": 0, "skin": 0, "weights": [swell]},
        {"mesh": 0, "translation": [3, 0, 0], "rotation": turn, "scale": [-1, 1, 1], "weights": [0.5]},
        {"mesh": 0, "translation": [3, 3, 0]},
        {},
        {"rotation": turn},
    ]);
    gltf.with("meshes", meshes).with("nodes", nodes).with("skins", json!([{"joints": [4, 5]}]))
}

#[test]
fn a_moment_looks_like_a_still_file_in_that_pose_and_survives_transport() {
    let (rest, turn) = ([0.0, 0.0, 0.0, 1.0], [0.0, 0.0, 0.6, 0.8]);
    for has_normals in [true, false] {
        let motion = troupe(has_normals, rest, 0.0)
            .keys(1, "weights", "LINEAR", &[0.0, 2.0], &[0.0, 2.0])
            .keys(2, "rotation", "LINEAR", &[0.0, 1.0], &[rest, turn].concat())
            .keys(5, "rotation", "LINEAR", &[0.0, 1.0], &[rest, turn].concat())
            .motion();
        let (posed, still) = (motion.at(1.0).unwrap(), troupe(has_normals, turn, 1.0).scene());
        let camera = front_camera(&still, 64, 5.0);
        let [got, wanted] = [&posed, &still].map(|scene| maps(scene, &camera).ids);
        assert!(got == wanted && wanted != maps(motion.rest(), &camera).ids);
        assert_eq!(posed.objects_of(&got), still.objects_of(&got));
        let [got, wanted] = [&posed, &still].map(|scene| render(scene, &camera, &Settings::default()));
        assert!(got.rgba().iter().zip(wanted.rgba()).all(|(got, wanted)| got.abs_diff(*wanted) <= 1));

        assert!(framed(&Scene::from_bytes(&posed.to_bytes().unwrap()).unwrap()) == framed(&posed));
    }
}

#[test]
fn cameras_and_lights_ride_on_their_nodes() {
    let lamp = |x: f32| {
        let light = json!({"KHR_lights_punctual": {"light": 0}});
        let lens = json!({"type": "perspective", "perspective": {"yfov": 1, "znear": 0.1}});
        sample()
            .with("nodes", json!([{"mesh": 0}, {"camera": 0, "extensions": light, "translation": [x, 0, 2]}]))
            .with("cameras", json!([lens]))
            .with(
                "extensions",
                json!({"KHR_lights_punctual": {"lights": [{"type": "point", "intensity": 5}]}}),
            )
    };
    let moving = lamp(0.0).keys(1, "translation", "LINEAR", &[0.0, 2.0], &[0.0, 0.0, 2.0, 1.0, 0.0, 2.0]);
    // The first file's camera and light stay where they are.
    let load = |second: &Gltf| {
        let inputs =
            [&lamp(-1.0), second].map(|gltf| Input::stream(std::io::Cursor::new(gltf.glb()), "m.glb"));
        Loader::new().load_motion(inputs, None).unwrap().at(1.0).unwrap()
    };
    let (posed, still) = (load(&moving), load(&lamp(0.5)));
    assert_eq!(posed.cameras(), still.cameras());
    let camera: Camera = posed.cameras()[1].builder(32, 32).build(&posed).unwrap();
    let settings = Settings::default().with_lights(frusta::Lights::File);
    assert!(render(&posed, &camera, &settings) == render(&still, &camera, &settings));
}

#[test]
fn an_animation_is_chosen_by_name_or_number_in_each_file_that_has_it() {
    let other = point().clip("rise").keys(0, "translation", "STEP", &[3.0], &[0.0, -9.0, 0.0]);
    let end = |animation: Option<&str>| {
        let inputs = [sliding(1.0), other.clone()]
            .map(|gltf| Input::stream(std::io::Cursor::new(gltf.glb()), "m.glb"));
        let motion = Loader::new().load_motion(inputs, animation)?;
        let bounds = motion.at(9.0)?.bounds();
        frusta::Result::Ok([motion.duration(), bounds.max.x, bounds.max.y, bounds.min.y])
    };
    assert_eq!(end(None).unwrap(), [3.0, 5.0, 1.0, -9.0]);
    assert_eq!(end(Some("slide")).unwrap(), [1.0, 5.0, 1.0, -1.0]);
    assert_eq!(end(Some("rise")).unwrap(), [3.0, 1.0, 3.0, -9.0]);
    assert_eq!(end(Some("2")).unwrap(), [3.0, 1.0, 1.0, -9.0]);
    assert!(
        end(Some("3"))
            .unwrap_err()
            .cause()
            .ends_with("no animation '3': it has 0 'slide', 1 'rise', 2 'rise'")
    );
}

#[test]
fn frames_run_up_to_but_without_the_end() {
    let count = |seconds: f32, fps: f64| sliding(seconds).motion().frame_count(fps).ok();
    assert_eq!(
        [count(1.0, 30.0), count(0.1, 30.0), count(0.7, 30.0), count(1.01, 2.0)],
        [30, 3, 21, 3].map(Some)
    );
    assert_eq!([count(0.0, 30.0), count(1.0, 0.0), count(1e30, 30.0)], [Some(1), None, None]);
}

#[test]
fn moments_need_no_file() {
    let folder = Folder::new();
    let gltf = sliding(1.0);
    folder.write("data.bin", &gltf.data);
    folder.write("m.gltf", gltf.text(Some("data.bin")));
    let motion = Motion::open(folder.path("m.gltf")).unwrap();
    drop(folder);
    assert_eq!(probe(&motion.at(0.5).unwrap(), 1.5, 0.5), super::RED);
}
