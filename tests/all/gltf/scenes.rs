//! Copies, lights and cameras.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use frusta::{Output, Renderer};
use serde_json::{Value, json};

use super::{GREEN, Gltf, RED, YELLOW, sample};
use crate::support::*;

#[test]
fn gpu_instances_are_each_drawn_under_their_node() {
    let mut gltf = sample();
    let attributes = json!({
        "TRANSLATION": gltf.floats(&[[-3.0, 0.0, 0.0], [0.0, 0.0, 0.0], [3.0, 0.0, 0.0]]),
        "ROTATION": gltf.floats(&[[0.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]]),
        "SCALE": gltf.floats(&[[1.0, 1.0, 1.0], [1.0, 1.0, 1.0], [-1.0, 1.0, 1.0]]),
    });
    let extensions = json!({"EXT_mesh_gpu_instancing": {"attributes": attributes}});
    let gltf = gltf.with("nodes", json!([{"mesh": 0, "translation": [0, 2, 0], "extensions": extensions}]));
    let scene = gltf.with("extensionsRequired", json!(["EXT_mesh_gpu_instancing"])).scene();
    assert_eq!((scene.triangle_count(), scene.warnings()), (6, &[][..]));
    assert_eq!([-3.5, -0.5, 2.5].map(|x| probe(&scene, x, 2.5)), [RED, YELLOW, GREEN]);
}

/// Few copies are baked into one mesh, and many share theirs.
#[test]
fn shared_meshes_keep_the_ids_objects_and_corners_of_baked_ones() {
    let (positions, triangles) = ball(16);
    let scene_with = |count: usize| {
        let mut gltf = Gltf::default();
        let indices = gltf.accessor(bytemuck::cast_slice(&triangles), 5125, "SCALAR", 3 * triangles.len());
        let positions = gltf.floats(&positions);
        gltf.single(json!({"attributes": {"POSITION": positions, "NORMAL": positions}, "indices": indices}));
        let node = |k: usize| json!({"mesh": 0, "translation": [3.0 * k as f64 - 3.0, 0, 0], "scale": [if k == 1 { -1 } else { 1 }, 1, 1]});
        gltf.with("nodes", (0..count).map(node).collect()).scene()
    };
    let (few, many) = (scene_with(3), scene_with(100_000));
    assert_eq!(many.triangle_count(), 100_000 * triangles.len());
    let outputs = [Output::Ids, Output::Barycentrics, Output::Normals];
    let [baked, shared] = [&few, &many].map(|scene| {
        Renderer::new().draw(scene, &front_camera(scene, 128, 4.0), &unlit(), &outputs).unwrap()
    });
    assert!(baked.ids == shared.ids && few.objects_of(&baked.ids) == many.objects_of(&shared.ids));
    assert!(many.objects_of(&shared.ids).contains(&2));
    for (a, b) in [(baked.barycentrics, shared.barycentrics), (baked.normals, shared.normals)] {
        assert!(a.as_flattened().iter().zip(b.as_flattened()).all(|(a, b)| (a - b).abs() < 2e-3));
    }
}

fn furnished() -> Folder {
    let lights = json!([{"type": "directional", "name": "sun", "intensity": PI / 2.0, "color": [1, 0, 1]}]);
    let lens = json!({"yfov": PI / 2.0, "znear": 0.1});
    let parallel = json!({"xmag": 4, "ymag": 4, "znear": 0, "zfar": 9});
    let gltf = Gltf::square(json!({"pbrMetallicRoughness": {"metallicFactor": 0}}))
        .with("extensions", json!({"KHR_lights_punctual": {"lights": lights}}))
        .with("cameras", json!([{"type": "perspective", "name": "lens", "perspective": lens}, {"type": "orthographic", "orthographic": parallel}]))
        .with("nodes", json!([
            {"mesh": 0},
            {"extensions": {"KHR_lights_punctual": {"light": 0}}},
            {"camera": 0, "translation": [0, 0, 2], "scale": [5, 5, 5]},
            {"camera": 1, "name": "plan", "translation": [2, 0, 3], "rotation": [0, 0, FRAC_1_SQRT_2, FRAC_1_SQRT_2]},
        ]));
    let folder = Folder::new();
    folder.write("m.glb", gltf.glb());
    folder
}

#[test]
fn the_files_lights_shine_only_when_they_are_asked_for() {
    let folder = furnished();
    let color = |lights: &str| {
        folder.ok(&format!("m.glb -o out.png --size 9x9 --view front {lights}"));
        folder.picture("out.png").pixel(4, 4)
    };
    // Head on, 96 % is diffuse, and the roughest highlight gives back a quarter of the rest.
    assert_close(color("--lights file"), [byte(0.5 * 0.97), 0.0, byte(0.5 * 0.97), 255.0], 0.6);
    assert_eq!(color("--lights none"), [0, 0, 0, 255]);
    assert!(color("") == color("--lights studio") && color("")[1] > 100);

    folder.write("bare.obj", TRIANGLE);
    assert!(
        folder
            .run("bare.obj -o out.png --size 9x9 --lights file")
            .errors
            .contains("note: bare.obj: it has no lights")
    );
}

#[test]
fn the_files_cameras_are_chosen_by_name_or_number() {
    let folder = furnished();
    let depths = |camera: &str| {
        folder.ok(&format!("m.glb --depth d.npy --size 16x8 --camera {camera}"));
        let depths = folder.npy::<f32>("d.npy").into_iter().enumerate().filter(|&(_, depth)| depth != 0.0);
        depths.map(|(pixel, depth)| (pixel % 16, pixel / 16, depth.round() as i32)).collect::<Vec<_>>()
    };
    assert_eq!(depths("lens"), Vec::from_iter((2..6).flat_map(|y| (6..10).map(move |x| (x, y, 2)))));
    assert_eq!(depths("plan"), [(7, 1, 3), (8, 1, 3), (7, 2, 3), (8, 2, 3)]);
    assert_eq!([depths("0"), depths("1")], [depths("lens"), depths("plan")]);
    folder.fails(
        "m.glb -o out.png --camera 2",
        "m.glb: the model has no camera '2': it has 0 'lens', 1 'plan'",
    );
    folder.fails("m.glb -o out.png --camera 0 --fov 20", "cannot be used with");
    folder.ok("bench m.glb --camera plan --size 8x8 --frames 2 --outputs depth,ids,normals");
}

#[test]
fn info_lists_what_the_file_holds() {
    let info: Value = serde_json::from_str(&furnished().ok("info m.glb --json")).unwrap();
    let keys = ["nodes", "cameras", "lights", "animations", "variants"].map(|key| info[key].clone());
    assert_eq!(keys, [json!(4), json!(["lens", "plan"]), json!(["sun"]), json!([]), json!([])]);
}

#[test]
fn barycentrics_are_saved_in_the_files_order() {
    let folder = Folder::with(&[("m.obj", "v 0 0 0\nv 4 0 0\nv 0 4 0\nf 2 3 1\n")]);
    folder.ok("m.obj --barycentrics b.npy --size 2x1 --ortho --eye 0,0,1 --frustum 0,4,2,3,0.5,2");
    let weights = folder.npy::<f32>("b.npy");
    assert!(
        weights
            .iter()
            .zip([0.25, 0.625, 0.125, 0.0, 0.0, 0.0])
            .all(|(got, wanted)| (got - wanted).abs() < 1e-6),
        "{weights:?}"
    );
}

#[test]
fn shared_meshes_are_framed_and_shaded_as_baked_ones() {
    let (positions, triangles) = ball(40);
    let scene_with = |count: usize| {
        let mut gltf = Gltf::default();
        let indices = gltf.accessor(bytemuck::cast_slice(&triangles), 5125, "SCALAR", 3 * triangles.len());
        let positions = gltf.floats(&positions);
        gltf.single(json!({"attributes": {"POSITION": positions}, "indices": indices}));
        let mut nodes =
            vec![json!({"mesh": 0, "scale": [1, 1, 0.02]}), json!({"mesh": 0, "translation": [1e4, 0, 0]})];
        nodes.resize(count, json!({"mesh": 0, "translation": [0, 0, -3]}));
        gltf.with("nodes", nodes.into()).scene()
    };
    let [baked, shared] = [30, 60].map(scene_with);
    assert!(shared.bulk().size().x < 3.0 && shared.bulk().min.abs_diff_eq(baked.bulk().min, 1e-6));
    let [a, b] = [baked, shared].map(|scene| maps(&scene, &front_camera(&scene, 64, 1.0)).normals);
    assert!(a.as_flattened().iter().zip(b.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-3));
}

#[test]
fn a_cameras_planes_may_be_missing_or_very_far() {
    for (kind, lens) in [
        ("orthographic", json!({"ymag": 2, "znear": 0.01, "zfar": 1e12})),
        ("orthographic", json!({"ymag": 2})),
        ("perspective", json!({"yfov": 1, "znear": 0})),
    ] {
        let gltf = sample().with("cameras", json!([{"type": kind, kind: lens}]));
        let scene = gltf.with("nodes", json!([{"mesh": 0}, {"camera": 0, "translation": [0, 0, 4]}])).scene();
        let depth = maps(&scene, &scene.cameras()[0].builder(3, 3).build(&scene).unwrap()).depth[4];
        assert!((depth - 4.0).abs() < 1e-5, "{lens}");
    }
}
