//! The OBJ and MTL readers.

mod polygons;

use fastrand::Rng;
use frusta::{Camera, Loader, Scene, tobj};
use serde_json::Value;

use crate::support::*;

/// Each folder of tests/cases is a kind of fault, with its right outcome in expect.json.
#[test]
fn every_case_has_its_outcome() {
    let folders: Vec<_> =
        project("tests/cases").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(folders.len() >= 40);
    for folder in folders {
        println!("{}", folder.display());
        let expect: Value =
            serde_json::from_slice(&std::fs::read(folder.join("expect.json")).unwrap()).unwrap();
        let model = folder.join(expect["model"].as_str().unwrap_or("m.obj"));
        let ran =
            Ran::from(Folder::new().command(PROGRAM).args(["info", "--json"]).arg(&model).output().unwrap());
        assert_eq!(ran.status, if expect["fails"].is_null() { 0 } else { 2 });
        match expect["fails"].as_str().or(expect["warns"].as_str()) {
            Some(text) => assert!(ran.errors.contains(text), "{}", ran.errors),
            None => assert!(ran.errors.is_empty() || expect["may_warn"] == true, "{}", ran.errors),
        }
        let Ok(info) = serde_json::from_str::<Value>(&ran.output) else { continue };
        for key in ["triangles", "lines", "points"] {
            assert_eq!(info[key], expect[key].as_u64().unwrap_or(0));
        }
        let scene = Scene::open(&model).unwrap();
        for (axis, size) in expect["size"].as_array().into_iter().flatten().enumerate() {
            assert!((scene.bounds().size()[axis] - size.as_f64().unwrap()).abs() < 1e-6);
        }
        for (key, side) in [("probes", 1.0), ("behind", -1.0)] {
            for probe in expect[key].as_array().into_iter().flatten() {
                let [x, y] = [0, 1].map(|k| probe[k].as_f64().unwrap());
                let camera = Camera::builder(1, 1)
                    .eye([x, y, 10.0 * side])
                    .target([x, y, 0.0])
                    .up([0.0, 1.0, 0.0])
                    .fov(0.09)
                    .build(&scene)
                    .unwrap();
                let wanted = [0, 1, 2, 3]
                    .map(|k| probe[2][k].as_f64().unwrap_or(if probe[2].is_null() { 0.0 } else { 255.0 }));
                assert_close(render(&scene, &camera, &unlit()).pixel(0, 0), wanted, 3.0);
            }
        }
    }
}

fn utf16(text: &str, mark: bool, big: bool) -> Vec<u8> {
    let units = mark.then_some(0xfeff).into_iter().chain(text.encode_utf16());
    units.flat_map(|unit| if big { unit.to_be_bytes() } else { unit.to_le_bytes() }).collect()
}

/// The ways in which one line can be written.
fn respell(line: &str, random: &mut Rng) -> String {
    let (keyword, rest) = line.split_once(' ').unwrap_or((line, ""));
    let is_geometry = ["v", "vt", "f"].contains(&keyword);
    match random.usize(..9) {
        _ if keyword.starts_with('#') || line.is_empty() => line.to_owned(),
        0 => format!("{} {rest}", keyword.to_uppercase()),
        1 => format!(" \t{}  ", line.replace(' ', "\t ")),
        2 => format!("{line} # a comment, ending in C:\\"),
        3 if is_geometry => line.replace(' ', " \\\n"),
        4 if is_geometry => line.replace(' ', "\\\n"),
        5 if keyword == "v" => format!(
            "v {} 1.0",
            rest.split(' ')
                .map(|word| format!("{:+E}", word.parse::<f64>().unwrap()))
                .collect::<Vec<_>>()
                .join(" ")
        ),
        6 => format!("\n{line}\n#"),
        _ => line.to_owned(),
    }
}

/// The OBJ spans several of the reader's blocks, so the faults also fall across their boundaries.
#[test]
fn a_model_saved_again_in_any_way_gives_the_same_picture() {
    let folder = Folder::with_assets();
    let (clean, mut random) = (framed(&folder.scene("assets/hall.obj")), Rng::with_seed(1));
    let originals = ["obj", "mtl"].map(|ending| {
        (
            format!("assets/hall.{ending}"),
            String::from_utf8(folder.read(&format!("assets/hall.{ending}"))).unwrap(),
        )
    });
    for round in 0..24 {
        for (name, text) in &originals {
            let text = text.replace("mtl marble", "mtl marbre grisâtre").replace("hall.mtl", ".\\HALL.mtl");
            let text: String = text.lines().map(|line| respell(line, &mut random) + "\n").collect();
            let text = text.trim_end().replace('\n', random.choice(["\n", "\r\n", "\r", "\r\r\n"]).unwrap());
            folder.write(
                name,
                match random.usize(..5) {
                    0 => format!("\u{feff}{text}").into_bytes(),
                    1 => utf16(&text, random.bool(), random.bool()),
                    2 => text.chars().map(|letter| letter as u8).collect(),
                    3 => format!("{text}\r\n\u{1a}").into_bytes(),
                    _ => text.into_bytes(),
                },
            );
        }
        let scene = folder.scene("assets/hall.obj");
        assert_eq!(scene.warnings(), [""; 0], "round {round}");
        assert!(framed(&scene) == clean, "round {round}");
    }
}

#[test]
fn an_error_names_its_line_wherever_the_blocks_are_cut() {
    for (line_end, padding) in [("\n", 0), ("\r\n", 0), ("\r\n", 1), ("\r\n", 2), ("\r\n", 3), ("\r", 0)] {
        let filler = format!("#{}\n{}", "-".repeat(padding), "v 0 \\\n0 0\n#\n".repeat(50_000));
        for (fault, cause) in [
            ("f 1 2 50001", "50001 is out of range"),
            ("v 1 x 3", "'x' is not a number"),
            ("f -50001 1 2", "out of range"),
            ("f 0 1 2", "start at 1"),
        ] {
            let error = parse(
                format!("{filler}f 1 2 3\n{fault}\n{filler_end}", filler_end = "#\n".repeat(200_000))
                    .replace('\n', line_end),
            )
            .unwrap_err();
            assert!(error.line() == Some(150_003) && error.to_string().contains(cause), "{error}");
        }
    }
}

/// tobj is the oracle, on files that it reads correctly.
#[test]
fn tidy_files_load_as_they_do_through_tobj() {
    let mut random = Rng::with_seed(2);
    for (faces, relative, single_index) in [(40, false, true), (9000, true, false), (9000, false, false)] {
        let folder = Folder::with(&[(
            "m.mtl",
            "newmtl a\nKd 1 0.5 0\nKs 0.3 0.3 0.3\nNs 9\nnewmtl b\nKd 1 1 1\nmap_Kd t.png\n",
        )]);
        quadrants().save(folder.path("t.png")).unwrap();
        let mut text = "mtllib m.mtl\n".to_owned();
        for face in 0..faces {
            if face % (faces / 8) == 0 {
                text += &format!("o part{face}\nusemtl {}\n", random.choice(["a", "b"]).unwrap());
            }
            let [x, y, z] = [0; 3].map(|_| f64::from(random.i16(-512..512)) / 64.0);
            for [dx, dy] in [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]] {
                text += &format!("v {} {} {z}\nvt {:.3} {dy}\n", x + dx, y + dy, random.f64());
            }
            text += &format!("vn {} 0.5 1\nf", f64::from(random.i8(-8..8)) / 8.0);
            for k in 0..random.i32(3..=4) {
                text += &if relative {
                    format!(" {0}/{0}/-1", k - 4)
                } else {
                    format!(" {0}/{0}/{1}", 4 * face + k + 1, face + 1)
                };
            }
            text += "\n";
        }
        folder.write("m.obj", text);
        let options = tobj::LoadOptions { single_index, triangulate: single_index, ..Default::default() };
        let (models, materials) = tobj::load_obj(folder.path("m.obj"), &options).unwrap();
        let (ours, theirs) =
            (folder.scene("m.obj"), Scene::from_tobj(&models, &materials.unwrap(), folder.path("")).unwrap());
        assert_eq!(
            (ours.triangle_count(), ours.bounds(), ours.objects()),
            (theirs.triangle_count(), theirs.bounds(), theirs.objects())
        );
        assert!(framed(&ours) == framed(&theirs));
        assert!(maps(&ours, &front_camera(&ours, 99, 9.0)) == maps(&theirs, &front_camera(&ours, 99, 9.0)));
    }
}

#[test]
fn random_concave_polygons_cover_their_own_area_and_keep_their_winding() {
    let mut random = Rng::with_seed(3);
    for count in 4..40 {
        let corners: Vec<[f64; 2]> = (0..count)
            .map(|k| (f64::from(k) * std::f64::consts::TAU / f64::from(count), 0.2 + 0.8 * random.f64()))
            .map(|(angle, radius)| [radius * angle.cos(), radius * angle.sin()])
            .collect();
        let area: f64 = (0..corners.len())
            .map(|k| (corners[k], corners[(k + 1) % corners.len()]))
            .map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0)
            .sum();
        let vertices: String =
            corners.iter().map(|[x, y]| format!("v {x} {y} {}\n", 0.01 * random.f64())).collect();
        let (scene, mut settings) = (
            parse(format!("{vertices}f{}", (1..=count).map(|k| format!(" {k}")).collect::<String>()))
                .unwrap(),
            unlit(),
        );
        settings.cull = frusta::Cull::Back;
        let covered = render(&scene, &front_camera(&scene, 300, 1.0), &settings)
            .rgba()
            .chunks(4)
            .filter(|pixel| pixel[3] > 0)
            .count();
        assert_eq!(scene.triangle_count(), count as usize - 2);
        assert!((covered as f64 / 22_500.0 - area).abs() < 0.01, "{count} corners");
    }
}

#[test]
fn normals_come_from_the_file_then_from_groups_then_from_the_crease_angle() {
    // A ridge at x = 0 between two slopes, with its vertices repeated as along a seam.
    let normal_x_near_ridge = |slope: f64, [left, right]: [&str; 2], loader: Loader| {
        let model = format!(
            "v -1 0 -{slope}\nv 0 -1 0\nv 0 1 0\nv 0 -1 0\nv 1 0 -{slope}\nv 0 1 0\nvn 0.6 0 0.8\nvn nan 0 0\n{left}\n{right}\n"
        );
        let scene = loader.read(model.as_bytes(), "m.obj").unwrap();
        (maps(&scene, &front_camera(&scene, 2, 0.001)).normals[1][0] * 100.0).round() as i32
    };
    let plain = ["f 1 2 3", "f 4 5 6"];
    assert_eq!([0.25, 0.75].map(|slope| normal_x_near_ridge(slope, plain, Loader::new())), [0, 60]);
    assert_eq!(normal_x_near_ridge(0.75, plain, Loader::new().crease(80.0)), 0);
    assert_eq!(normal_x_near_ridge(0.75, ["s 2\nf 1 2 3", "f 4 5 6"], Loader::new()), 0);
    assert_eq!(normal_x_near_ridge(0.25, ["s 1\nf 1 2 3", "s 2\nf 2 5 3"], Loader::new()), 24);
    assert_eq!(normal_x_near_ridge(0.25, ["s off\nf 1 2 3", "f 2 5 3"], Loader::new()), 24);
    assert_eq!(normal_x_near_ridge(0.25, ["f 1 2 3", "f 4//1 5//1 6//1"], Loader::new()), 60);
    assert_eq!(normal_x_near_ridge(0.25, ["f 1 2 3", "f 4//2 5//2 6//2"], Loader::new()), 0);
}

#[test]
fn textures_are_found_wherever_exporters_say_they_are_and_known_by_content() {
    for (named, stored) in [
        (&b"C:\\Users\\me\\Maps\\Wall.JPG"[..], "maps/wall.jpg"),
        (b"/home/me/wall.png", "Textures/WALL.png"),
        (b"-bm 2 -s 1 1 1 \"two  spaces.tga\" # wall", "two  spaces.tga"),
        (b"tile #2.png", "tile #2.png"),
        (b"\xf1\xf2\xe5\xed\xe0.png", "стена.png"),
        (b"\x95\x5c.png", "表.png"),
    ] {
        let folder = Folder::with(&[("m.obj", SQUARE)]);
        folder.write("m.mtl", [b"newmtl a\nmap_Kd ", named].concat());
        folder.write(stored, quadrants().to_png().unwrap());
        assert_eq!(probe(&folder.scene("m.obj"), -0.5, -0.5), [0, 0, 255, 255], "{stored}");
    }
}

#[test]
fn every_texture_format_gives_the_same_colours() {
    let wanted = frusta::Picture::open(project("tests/suite/textures/plain.png")).unwrap();
    for (name, within) in [
        ("plain.tga", 0),
        ("packed.tga", 0),
        ("plain.bmp", 0),
        ("plain.tiff", 0),
        ("lossless.webp", 0),
        ("palette.gif", 8),
        ("full.jpg", 3),
        ("subsampled.jpg", 6),
        ("progressive.jpg", 6),
        ("lossy.webp", 6),
    ] {
        let scene = Loader::new()
            .texture(project("tests/suite/textures").join(name))
            .read(SQUARE.as_bytes(), "m.obj")
            .unwrap();
        let got = render(&scene, &front_camera(&scene, wanted.width(), 1.0), &unlit());
        let total: usize =
            got.rgba().iter().zip(wanted.rgba()).map(|(a, b)| usize::from(a.abs_diff(*b))).sum();
        assert!(total <= within * wanted.rgba().len(), "{name} is off by {total}");
    }
}

#[test]
fn what_can_be_shown_is_shown_with_one_warning_that_strict_makes_an_error() {
    for (more, material, warning) in [
        ("surf 0 1 0 1 1 2 3 4\nsurf 0 1 0 1 1 2 3 4", "", "m.obj:12: free-form"),
        ("f 1 2\nf 3", "", "too few vertices"),
        ("usemtl b\nf 1 2 3\nusemtl c\nf 1 2 3", "", "'b', 'c'"),
        ("f 1/9 2/9 3/9", "", "texture coordinates"),
        ("v nan 0 0\nf 1 2 5", "", "not finite"),
        ("", "Kd 0 0 0\nmap_Kd gone.png", "gone.png"),
        ("", "map_Kd m.obj", "not a PNG"),
        ("", "Kd spectral steel.rfl", "m.mtl:2"),
        ("", "d 0", "invisible"),
    ] {
        let folder = Folder::with(&[
            ("m.obj", &format!("{SQUARE}{more}")),
            ("m.mtl", &format!("newmtl a\n{material}")),
        ]);
        let scene = folder.scene("m.obj");
        assert!(matches!(scene.warnings(), [only] if only.contains(warning)), "{:?}", scene.warnings());
        assert_eq!(probe(&scene, -0.5, 0.2), [204, 204, 204, 255]);
        folder.fails("m.obj --strict -o out.png", warning);
        assert!(!folder.path("out.png").exists());
    }
}
