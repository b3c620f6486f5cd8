//! STL and PLY, and one mesh in every format.

pub mod archives;
mod dds;
mod foreign;
mod off;
mod pillow;
mod ply_colors;
mod ply_rows;
mod stl;
mod tiff;
mod xyz;

use frusta::{Camera, Scene};
use serde_json::json;

use crate::gltf::Gltf;
use crate::support::*;

pub fn binary_stl(header: &[u8], positions: &[[f32; 3]], triangles: &[[u32; 3]], attribute: u16) -> Vec<u8> {
    let mut bytes = header.to_vec();
    bytes.resize(80, b' ');
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for triangle in triangles {
        let numbers = [[9.0, f32::NAN, 0.0]]
            .into_iter()
            .chain(triangle.map(|index| positions[index as usize]))
            .flatten();
        bytes.extend(numbers.flat_map(f32::to_le_bytes).chain(attribute.to_le_bytes()));
    }
    bytes
}

fn text_stl(name: &str, positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> String {
    let vertex =
        |index: u32| positions[index as usize].map(|number| format!(" {:e}", f64::from(number))).concat();
    let facet = |triangle: &[u32; 3]| {
        format!(
            "facet normal 0 0 0\n outer loop\n  vertex{}\n endloop\nendfacet\n",
            triangle.map(vertex).join("\n  vertex")
        )
    };
    format!("solid {name}\n{}endsolid {name}\n", triangles.iter().map(facet).collect::<String>())
}

/// With mixed types, in an odd order, and with an element that means nothing.
pub fn ply(encoding: &str, positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> Vec<u8> {
    let (vertices, faces) = (positions.len(), triangles.len());
    let mut bytes = format!(
        "ply\nformat {encoding} 1.0\nelement extra 1\nproperty list uchar short junk\nelement vertex {vertices}\nproperty double z\nproperty uchar quality\n\
         property float x\nproperty float y\nelement face {faces}\nproperty short flags\nproperty list uchar uint vertex_indices\nend_header\n"
    )
    .into_bytes();
    let mut put = |text: String, little: &[u8]| match encoding {
        "ascii" => bytes.extend(format!("{text}\n").bytes()),
        "binary_big_endian" => bytes.extend(little.iter().rev()),
        _ => bytes.extend(little),
    };
    put("1".into(), &[1]);
    put("10".into(), &[10, 0]);
    for &[x, y, z] in positions {
        put(f64::from(z).to_string(), &f64::from(z).to_le_bytes());
        put("7".into(), &[7]);
        [x, y].into_iter().for_each(|number| put(f64::from(number).to_string(), &number.to_le_bytes()));
    }
    for triangle in triangles {
        put("-1".into(), &[255, 255]);
        put("3".into(), &[3]);
        triangle.iter().for_each(|index| put(index.to_string(), &index.to_le_bytes()));
    }
    bytes
}

#[test]
fn one_mesh_gives_the_same_coverage_depth_and_normals_in_every_format_under_any_name() {
    let (positions, triangles) = ball(70);
    let mut gltf = Gltf::default();
    let primitive = json!({"attributes": {"POSITION": gltf.floats(&positions)}, "indices": gltf.accessor(bytemuck::cast_slice(&triangles), 5125, "SCALAR", 3 * triangles.len())});
    gltf.single(primitive);
    let seen = |scene: &Scene| {
        maps(scene, &Camera::builder(150, 100).eye([2.0, 3.0, 4.0]).up([0.0, 1.0, 0.0]).build(scene).unwrap())
    };
    let wanted = seen(&Scene::builder(&positions, &triangles).build().unwrap());
    let folder = Folder::new();
    for (format, bytes) in [
        obj_text(&positions, &triangles).into_bytes(),
        text_stl("ball", &positions, &triangles).into_bytes(),
        text_stl("ball", &positions, &triangles).to_uppercase().replace('\n', " ").into_bytes(),
        binary_stl(b"solid but binary", &positions, &triangles, 0),
        ply("ascii", &positions, &triangles),
        ply("binary_little_endian", &positions, &triangles),
        ply("binary_big_endian", &positions, &triangles),
        gltf.embedded(),
        gltf.glb(),
    ]
    .into_iter()
    .enumerate()
    {
        folder.write("wrong.obj", &bytes);
        assert!(seen(&folder.scene("wrong.obj")) == wanted, "format {format}");
        assert!(seen(&parse(&bytes).unwrap()) == wanted, "format {format}, from a stream");
    }
}

#[test]
fn an_stl_cylinder_stands_on_z_with_a_round_wall_and_a_sharp_rim() {
    let rim = |z: f32| {
        (0..24)
            .map(move |k| (k as f32 * std::f32::consts::TAU / 24.0).sin_cos())
            .map(move |(sin, cos)| [cos, sin, z])
    };
    let positions: Vec<[f32; 3]> = rim(-3.0).chain(rim(3.0)).chain([[0.0, 0.0, 3.0]]).collect();
    let triangles: Vec<[u32; 3]> = (0..24)
        .map(|k| (k, (k + 1) % 24))
        .flat_map(|(a, b)| [[a, b, b + 24], [a, b + 24, a + 24], [48, a + 24, b + 24]])
        .collect();
    let scene = parse(binary_stl(b"", &positions, &triangles, 0)).unwrap();
    let camera = Camera::builder(61, 200).orbit(0.0, 0.0).orthographic(true).build(&scene).unwrap();
    for (pixel, normal) in
        maps(&scene, &camera).normals.into_iter().enumerate().filter(|(_, normal)| normal[1] != 0.0)
    {
        let x = ((pixel % 61) as f32 - 30.0) / (0.9 * 30.5);
        assert!((normal[0] - x).abs() < 0.015 && normal[2].abs() < 1e-5, "{normal:?} at {x}");
    }
    assert!(
        maps(&scene, &front_camera(&scene, 20, 1.0)).normals.iter().all(|normal| normal[..2] == [0.0; 2])
    );
}

/// One of the counts that `info` gives.
fn count(file: impl AsRef<[u8]>, key: &str) -> usize {
    let folder = Folder::new();
    folder.write("model", file);
    let info: serde_json::Value = serde_json::from_str(&folder.run("info model --json").output).unwrap();
    info[key].as_u64().unwrap() as usize
}

fn open_picture(file: &[u8]) -> frusta::Result<frusta::Picture> {
    let folder = Folder::new();
    folder.write("image", file);
    frusta::Picture::open(folder.path("image"))
}

/// Opens many damaged copies of an image, which must not panic, and returns how many opened.
fn open_damaged(file: &[u8], header: std::ops::Range<usize>) -> usize {
    let mut random = fastrand::Rng::with_seed(3);
    let folder = Folder::new();
    let mut opens = |_: &usize| {
        let mut damaged = file.to_vec();
        for _ in 0..random.usize(1..4) {
            damaged[random.usize(header.clone())] =
                if random.bool() { random.u8(..) } else { random.u8(..9) };
        }
        folder.write("image", damaged);
        frusta::Picture::open(folder.path("image")).is_ok()
    };
    (0..400).filter(&mut opens).count()
}

const CORNERS: [[f32; 3]; 3] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

#[test]
fn stl_colours_follow_both_conventions_and_solids_become_objects() {
    let color = |header: &[u8], attribute| {
        probe(&parse(binary_stl(header, &CORNERS, &[[0, 1, 2]], attribute)).unwrap(), 0.2, 0.2)
    };
    assert_eq!(color(b"", 0x8000 | 31), [0, 0, 255, 255]);
    assert_eq!(color(b"COLOR=\x00\xff\x00\xff", 31), [255, 0, 0, 255]);
    assert_eq!(color(b"COLOR=\x00\xff\x00\xff", 0x8000), [0, 255, 0, 255]);
    assert_eq!(color(b"", 31), [204, 204, 204, 255]);
    let scene =
        parse(["left part", "right"].map(|name| text_stl(name, &CORNERS, &[[0, 1, 2]])).concat()).unwrap();
    assert_eq!(
        (scene.objects(), scene.object_of(1)),
        (&["left part".to_owned(), "right".to_owned()][..], Some(1))
    );
}

const PLY_SQUARE: &str = "ply\nformat ascii 1.0\ncomment TextureFile my map.png\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n";
const PLY_COLOR: &str = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
const PLY_FACE: &str = "element face 1\nproperty list uchar int vertex_indices\n";

#[test]
fn ply_has_colours_textures_strips_edges_and_points() {
    let scene = |properties: &str, extra: [&str; 4], rest: &str| {
        let vertices: String = ["-1 -1 0", "1 -1 0", "1 1 0", "-1 1 0"]
            .iter()
            .zip(extra)
            .map(|(xyz, extra)| format!("{xyz} {extra}\n"))
            .collect();
        let folder =
            Folder::with(&[("m.ply", &format!("{PLY_SQUARE}{properties}end_header\n{vertices}{rest}"))]);
        quadrants().save(folder.path("my map.png")).unwrap();
        folder.scene("m.ply")
    };
    assert_eq!(
        probe(&scene(&format!("{PLY_COLOR}{PLY_FACE}"), ["9 99 199"; 4], "4 0 1 2 3"), 0.5, 0.0),
        [9, 99, 199, 255]
    );
    assert_eq!(
        probe(&scene(&format!("{PLY_FACE}{PLY_COLOR}"), [""; 4], "4 0 1 2 3 1 2 3"), 0.5, 0.0),
        [1, 2, 3, 255]
    );
    assert_eq!(
        probe(&scene(PLY_COLOR, ["9 9 9", "50 60 70", "9 9 9", "9 9 9"], ""), 1.0, -1.0),
        [50, 60, 70, 255]
    );
    let per_vertex = scene(
        &format!("property float s\nproperty float t\n{PLY_FACE}"),
        ["0 0", "1 0", "1 1", "0 1"],
        "4 0 1 2 3",
    );
    let per_corner = scene(
        &format!("{PLY_FACE}property list uchar float texcoord\n"),
        [""; 4],
        "4 0 1 2 3 8 0 0 1 0 1 1 0 1",
    );
    assert_eq!(
        [probe(&per_vertex, -0.5, 0.5), probe(&per_corner, 0.5, 0.5)],
        [[255, 0, 0, 255], [0, 255, 0, 255]]
    );
    let edge = scene("element edge 1\nproperty int vertex1\nproperty int vertex2\n", [""; 4], "0 2");
    assert_eq!([probe(&edge, 0.3, 0.3)[3], probe(&edge, 1.0, -1.0)[3]], [255, 0]);

    let (strip, mut settings) = (
        scene("element tristrips 1\nproperty list int int vertex_indices\n", [""; 4], "5 0 1 3 2 -1"),
        unlit(),
    );
    settings.cull = frusta::Cull::Back;
    assert!(render(&strip, &front_camera(&strip, 8, 1.0), &settings).rgba().iter().all(|&byte| byte >= 204));
}

#[test]
fn a_binary_ply_may_turn_from_triangles_to_polygons() {
    let (positions, triangles) = ball(70);
    let header = format!(
        "ply\nformat binary_little_endian 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n\
         element face {}\nproperty list uchar int vertex_indices\nend_header\n",
        positions.len(),
        triangles.len() + 1
    );
    let seen = |scene: &Scene| maps(scene, &front_camera(scene, 90, 1.1));
    for place in [0, 17_000, triangles.len()] {
        let (before, after) = triangles.split_at(place);
        let record = |indices: &[u32]| [&[indices.len() as u8][..], bytemuck::cast_slice(indices)].concat();
        let faces = before
            .iter()
            .map(|face| record(face))
            .chain([record(&[5; 4])])
            .chain(after.iter().map(|face| record(face)));
        let file =
            [header.as_bytes(), bytemuck::cast_slice(&positions), &faces.flatten().collect::<Vec<u8>>()]
                .concat();
        let wanted = Scene::builder(&positions, &[before, &[[5; 3]; 2], after].concat()).build().unwrap();
        assert!(seen(&parse(&file).unwrap()) == seen(&wanted), "{place}");
        assert!(parse(&file[..file.len() - 1]).unwrap().warnings()[0].contains("cut short"));
    }
}

#[test]
fn a_count_is_checked_against_the_file_and_an_index_against_the_vertices() {
    let (mut stl, folder) = (binary_stl(b"\0", &CORNERS, &[[0, 1, 2]], 0), Folder::new());
    stl[80..84].fill(255);
    folder.write("m.stl", stl);
    folder.fails("info m.stl --strict", "m.stl: the header promises 4294967295 triangles");
    folder.write("m.ply", PLY_SQUARE.replace("vertex 4", "vertex 400000000") + "end_header\n0 0 0\n");
    folder.fails("info m.ply --strict", "m.ply: the header promises 400000000");
    folder.write("m.ply", format!("{PLY_SQUARE}{PLY_FACE}end_header\n{}3 0 1 4\n", "0 0 0\n".repeat(4)));
    folder.fails("info m.ply", "m.ply:15: vertex index 4 is out of range");
}

#[test]
fn a_ply_header_may_have_any_spaces_and_no_control_codes() {
    let file = format!("{PLY_SQUARE}{PLY_FACE}end_header\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3\n");
    let folder = Folder::new();
    folder.write("spaced.ply", file.replace("element face", "element\u{a0}face"));
    assert_eq!(framed(&folder.scene("spaced.ply")), framed(&parse(&file).unwrap()));
    folder.write("coloured.ply", file.replace("element face", "\x1b[1melement face"));
    folder.fails("info coloured.ply", "the header's line is not text");
}

#[test]
fn a_jpeg_texture_that_is_cut_short_is_shown_with_a_warning() {
    let whole = std::fs::read(project("tests/suite/textures/full.jpg")).unwrap();
    let folder = Folder::with(&[("m.obj", SQUARE), ("m.mtl", "newmtl a\nmap_Kd t.jpg\n")]);
    folder.write("t.jpg", &whole[..whole.len() - 200]);
    let scene = folder.scene("m.obj");
    assert!(
        scene.texture_count() == 1 && scene.warnings().concat().ends_with("t.jpg: the JPEG is cut short")
    );
}
