//! Framing, calibrated cameras, camera files and maps.

pub mod empty;
mod files;
mod lens_files;
mod lenses;
mod overlays;
mod photographs;
mod ray_caster;
mod skew;
mod strays;

use frusta::glam::{DMat3, DMat4, DQuat, DVec3, Vec3};
use frusta::{Camera, Scene, Viewpoint};
use serde_json::json;

use crate::oracle;
use crate::support::*;

#[test]
fn framing_centres_the_model_and_fills_the_picture_at_any_aspect() {
    let scene = Scene::open(project("assets/gears.obj")).unwrap();
    for ([width, height], orthographic, azimuth) in [
        ([400, 100], false, 0.0),
        ([100, 400], false, 70.0),
        ([200, 200], true, 200.0),
        ([300, 200], false, 100.0),
    ] {
        let ids = maps(
            &scene,
            &Camera::builder(width, height)
                .orbit(azimuth, 25.0)
                .orthographic(orthographic)
                .build(&scene)
                .unwrap(),
        )
        .ids;
        let margins = [(width, 1), (height, width)].map(|(side, step)| {
            let places = || {
                (0..).zip(&ids).filter(|&(_, &id)| id >= 0).map(|(pixel, _): (u32, _)| pixel / step % side)
            };
            let (before, after) = (places().min().unwrap(), side - 1 - places().max().unwrap());
            assert!(before.abs_diff(after) <= 2, "{before} and {after} in {width}x{height}");
            f64::from(before) / f64::from(side)
        });
        assert!((0.04..0.07).contains(&margins[0].min(margins[1])), "{margins:?}");
    }
}

#[test]
fn named_views_look_from_their_sides_for_every_up_and_nothing_is_mirrored() {
    let (scene, [x, y, z]) = (parse(TRIANGLE).unwrap(), DVec3::AXES);
    for (up, front, right) in [(y, z, x), (z, -y, x), (-y, -z, x), (-z, y, x), (x, z, -y), (-x, z, y)] {
        use Viewpoint::*;
        for (view, from) in [
            (Front, front),
            (Back, -front),
            (Right, right),
            (Left, -right),
            (Top, up),
            (Bottom, -up),
            (Iso, (front + right + up).normalize()),
        ] {
            let matrix = Camera::builder(8, 8).up(up).view(view).build(&scene).unwrap().view_from_world();
            assert!(
                matrix.row(2).truncate().abs_diff_eq(from, 1e-12)
                    && (matrix.determinant() - 1.0).abs() < 1e-12,
                "{view:?} with {up} up"
            );
        }
    }
    let ids = maps(&scene, &front_camera(&scene, 4, 0.8)).ids;
    assert_eq!([ids[6], ids[5], ids[10]], [0, -1, -1]);
}

const SIZE: [usize; 2] = [96, 64];
/// fx, fy, cx and cy, in OpenCV's convention.
const K: [f64; 4] = [110.0, 85.0, 39.25, 36.5];

fn pose() -> (DQuat, DVec3) {
    (DQuat::from_axis_angle(DVec3::new(1.0, 2.0, 3.0).normalize(), 0.9), DVec3::new(0.2, -0.1, 4.0))
}

fn commas(numbers: impl IntoIterator<Item = f64>) -> String {
    numbers.into_iter().map(|number| number.to_string()).collect::<Vec<_>>().join(",")
}

fn calibrated() -> Folder {
    let (positions, triangles) = ball(8);
    let (folder, (rotation, translation)) =
        (Folder::with(&[("m.obj", &obj_text(&positions, &triangles))]), pose());
    let rows = DMat4::from_rotation_translation(rotation, translation).transpose().to_cols_array();
    let outputs = "--depth d.npy --ids i.npy --normals n.npy --mask k.png --save-cameras saved.json -o c.png";
    folder.ok(&format!(
        "m.obj --size 96x64 --intrinsics {} --pose {} --flat {outputs}",
        commas(K),
        commas(rows.into_iter().take(12))
    ));
    folder
}

#[test]
fn every_map_agrees_with_rays_cast_through_k_and_the_pose() {
    let (folder, (positions, triangles), (rotation, translation)) = (calibrated(), ball(8), pose());
    let (depth, ids, normals, mask) = (
        folder.npy::<f32>("d.npy"),
        folder.npy::<i32>("i.npy"),
        folder.npy::<[f32; 3]>("n.npy"),
        folder.picture("k.png"),
    );
    let mut on_edges = 0;
    for pixel in 0..SIZE[0] * SIZE[1] {
        let (u, v) = ((pixel % SIZE[0]) as f64, (pixel / SIZE[0]) as f64);
        let direction = rotation.inverse() * DVec3::new((u - K[2]) / K[0], (v - K[3]) / K[1], 1.0);
        let (distance, id) =
            oracle::cast(rotation.inverse() * -translation, direction, &positions, &triangles)
                .first()
                .copied()
                .unwrap_or((0.0, -1));
        if id != ids[pixel] {
            on_edges += 1;
            continue;
        }
        let normal = triangles
            .get(id as usize)
            .map(|triangle| triangle.map(|index| Vec3::from(positions[index as usize])))
            .map(|[a, b, c]| (b - a).cross(c - a).normalize());
        assert!(
            (f64::from(depth[pixel]) - distance).abs() <= 1e-5 * distance
                && Vec3::from(normals[pixel]).abs_diff_eq(normal.unwrap_or(Vec3::ZERO), 1e-5),
            "{} {:?} at {pixel}, not {distance} {normal:?}",
            depth[pixel],
            normals[pixel]
        );
        assert_eq!(mask.rgba()[4 * pixel], if id < 0 { 0 } else { 255 });
    }
    assert!(on_edges < 10 && ids.iter().filter(|&&id| id >= 0).count() > 1500);
    let k = &folder.json("saved.json")["cameras"][0]["K"];
    assert!(
        [&k[0][0], &k[1][1], &k[0][2], &k[1][2]].iter().zip(K).all(|(saved, given)| (saved
            .as_f64()
            .unwrap()
            - given)
            .abs()
            < 1e-9)
    );
}

#[test]
fn nerf_and_colmap_files_describe_the_same_camera_in_their_own_terms() {
    let (folder, (q, t)) = (calibrated(), pose());
    let (cx, cy) = (K[2] + 0.5, K[3] + 0.5);
    let axes = DMat3::from_quat(q.inverse());
    let to_world = DMat4::from_cols(
        axes.x_axis.extend(0.0),
        -axes.y_axis.extend(0.0),
        -axes.z_axis.extend(0.0),
        (axes * -t).extend(1.0),
    );
    let frame = json!({"file_path": "./images/first.jpg", "transform_matrix": to_world.transpose().to_cols_array_2d(), "fl_y": K[1]});
    folder.write(
        "transforms.json",
        json!({"fl_x": K[0], "fl_y": 1, "cx": cx, "cy": cy, "w": 96.0, "h": 64, "frames": [frame]})
            .to_string(),
    );

    let numbers = [q.w, q.x, q.y, q.z, t.x, t.y, t.z];
    folder.write(
        "text/cameras.txt",
        format!(
            "# lenses\r\n5 PINHOLE 96 64 {} {} {cx} {cy}\r\n6 SIMPLE_PINHOLE 20 10 9 10 5\r\n",
            K[0], K[1]
        ),
    );
    folder.write(
        "text/images.txt",
        format!(
            "# images\n9 {0} 6 second.png\n\n2 {0} 5 first.jpg\n1.5 2.5 -1\n",
            commas(numbers).replace(',', " ")
        ),
    );
    let (one, five, doubles) = (1_u64.to_le_bytes(), 5_u32.to_le_bytes(), |numbers: &[f64]| {
        bytemuck::cast_slice::<f64, u8>(numbers).to_vec()
    });
    folder.write(
        "binary/sparse/0/cameras.bin",
        [
            &one[..],
            &five,
            &[1, 0, 0, 0],
            &96_u64.to_le_bytes(),
            &64_u64.to_le_bytes(),
            &doubles(&[K[0], K[1], cx, cy]),
        ]
        .concat(),
    );
    folder.write(
        "binary/sparse/0/images.bin",
        [&one[..], &five, &doubles(&numbers), &five, b"first.jpg\0", &one, &[0; 24]].concat(),
    );

    for (number, cameras) in ["transforms.json", "text/images.txt", "binary"].into_iter().enumerate() {
        folder.ok(&format!("m.obj --cameras {cameras} --ids {number}/{{camera}}.npy"));
        assert!(folder.read(&format!("{number}/first.npy")) == folder.read("i.npy"), "{cameras}");
    }
    assert_eq!(folder.npy::<i32>("1/second.npy").len(), 200);
    folder.write("text/cameras.txt", "5 SIMPLE_RADIAL 96 64 99 48 32 0.1\n6 RADIAL 9 9 9 4 4 0.1 0");
    assert_eq!(folder.run("m.obj --cameras text --ids {frame}.npy").errors.matches("distortion").count(), 1);
}

#[test]
fn the_original_nerf_files_give_only_a_horizontal_angle() {
    let frames = json!([{"file_path": "./train/r_0", "transform_matrix": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 4], [0, 0, 0, 1]]}]);
    let folder = Folder::with(&[
        ("m.obj", TRIANGLE),
        ("t.json", &json!({"camera_angle_x": std::f64::consts::FRAC_PI_2, "frames": frames}).to_string()),
    ]);
    folder.write("train/r_0.png", quadrants().to_png().unwrap());
    folder.ok("m.obj --cameras t.json --save-cameras saved.json");
    let camera = &folder.json("saved.json")["cameras"][0];
    assert!(
        camera["width"] == 16
            && (camera["K"][1][1].as_f64().unwrap() - 8.0).abs() < 1e-9
            && (camera["K"][0][2].as_f64().unwrap() - 7.5).abs() < 1e-9
    );
}

#[test]
fn saved_cameras_read_back_to_the_same_pixels_and_depths() {
    let folder = Folder::with_assets();
    for camera in [
        "--views 3 --zoom 1.3",
        "--turntable 3 --ortho --up 0.1,1,0.3",
        "--turntable 3 --eye 9,5,7 --frustum -1,2,-1,1,3,40",
    ] {
        let common = "assets/lighthouse.obj --ground";
        folder.ok(&format!("{common} {camera} --size 90x70 -o a/{{frame}}.png --depth a/{{frame}}.npy --save-cameras saved.json"));
        folder.ok(&format!("{common} --cameras saved.json -o b/{{frame}}.png --depth b/{{frame}}.npy"));
        assert_eq!(folder.list("b").len(), 6);
        assert!(
            folder
                .list("a")
                .iter()
                .all(|name| folder.read(&format!("a/{name}")) == folder.read(&format!("b/{name}"))),
            "{camera}"
        );
    }
    let text = String::from_utf8(folder.read("saved.json")).unwrap();
    let floats = text.replace(":70,", ":70.0,").replace("\"version\": 1,", "\"version\": 1.0,");
    assert!(floats.contains(":70.0,"), "{text}");
    folder.write("floats.json", floats);
    folder.ok("assets/lighthouse.obj --ground --cameras floats.json -o c/{frame}.png");
    assert!(
        folder
            .list("c")
            .iter()
            .all(|name| folder.read(&format!("c/{name}")) == folder.read(&format!("a/{name}")))
    );
    folder.write("later.json", "{\"version\": 3, \"cameras\": []}");
    folder.fails("assets/gears.obj --cameras later.json -o out.png", "version 3");
}

#[test]
fn depth_is_right_in_parallel_and_in_a_png_and_is_never_wrapped() {
    let folder = Folder::with(&[(
        "m.obj",
        "o near\nv -9 -9 1.5\nv 0 -9 1.5\nv 0 99 1.5\nf 1 2 3\ng far\nv -9 -9 -2\nv 9 -9 -2\nv 0 99 -2\nf 4 5 6\n",
    )]);
    let camera = "m.obj --ortho --eye 0,0,10 --size 2x1";
    folder.ok(&format!("{camera} --depth d.npy --object-ids o.npy"));
    assert_eq!((folder.npy::<f32>("d.npy"), folder.npy::<i32>("o.npy")), (vec![8.5, 12.0], vec![0, 1]));
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&folder.ok("info m.obj --json")).unwrap()["objects"],
        json!(["near", "near/far"])
    );
    folder.ok(&format!("{camera} --depth d.png"));
    assert_eq!(image::open(folder.path("d.png")).unwrap().into_luma16().into_raw(), [8500, 12000]);
    folder.fails(
        &format!("{camera} --depth big.png --depth-scale 6000 -o c.png"),
        "big.png: depth 12 times 6000 does not fit",
    );
    assert!(!folder.path("big.png").exists() && !folder.path("c.png").exists());
}

#[test]
fn a_series_keeps_one_distance_and_spreads_evenly() {
    let (scene, builder) = (Scene::open(project("assets/gears.obj")).unwrap(), Camera::builder(60, 40));
    for cameras in [builder.turntable(&scene, 12).unwrap(), builder.sphere(&scene, 50).unwrap()] {
        let arms: Vec<DVec3> = cameras.iter().map(|camera| camera.eye() - scene.bounds().center()).collect();
        assert!(arms.iter().all(|arm| (arm.length() / arms[0].length() - 1.0).abs() < 1e-12));
        assert!(arms.iter().sum::<DVec3>().with_y(0.0).length() < 0.2 * arms[0].length());
        for (k, camera) in cameras.iter().enumerate() {
            assert!(arms[..k].iter().all(|other| other.angle_between(arms[k]) > 0.4));
            let ids = maps(&scene, camera).ids;
            assert!(
                (0..2400).all(|pixel| ids[pixel] < 0 || (pixel % 60 % 59 != 0 && pixel / 60 % 39 != 0)),
                "frame {k} is cut"
            );
        }
    }
}
