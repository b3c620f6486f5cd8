//! Files that a server cannot trust.

use fastrand::Rng;
use frusta::{Camera, Picture, Renderer, Settings, Shading};

use crate::support::*;
use crate::{formats, gltf};

#[test]
fn damaged_files_give_an_error_or_a_picture_and_never_a_panic() {
    let (positions, triangles) = ball(3);
    let seeds = [
        format!("{SQUARE}vn 0 0 1\ns 1\nf -1//1 -2//1 -3//1\nl 1 2 3\np 4\nv 1 2 3 1 0 0\ng a\nf 1 3 2 4 5").into_bytes(),
        b"solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid".to_vec(),
        formats::binary_stl(b"COLOR=abcd", &positions, &triangles, 77),
        formats::ply("ascii", &positions, &triangles),
        formats::ply("binary_big_endian", &positions, &triangles),
        gltf::sample().glb(),
        gltf::sample().embedded(),
    ];
    let words =
        ["-1", "0", "99999999999", "1e39", "-1e-45", "nan", "/", "\\\n", "\n", " ", "\0", "3e38", "7"];
    let (mut random, mut renderer, mut settings, mut drawn) =
        (Rng::with_seed(1), Renderer::new(), Settings::default(), 0);
    for round in 0..6000 {
        let mut bytes = seeds[round % seeds.len()].clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len());
            match random.u8(..8) {
                0 => bytes.truncate(at + 1),
                1..4 => bytes[at] = random.u8(..),
                4 | 5 => bytes[at] = random.digit(10) as u8,
                _ => _ = bytes.splice(at..=at, random.choice(words).unwrap().bytes()),
            }
        }
        let scene = parse(&bytes).inspect_err(|error| assert!(error.path().is_some(), "{error}"));
        if let Ok((scene, camera)) =
            scene.and_then(|scene| Camera::framing(&scene, 24, 18).map(|camera| (scene, camera)))
        {
            (settings.edges, settings.ambient_occlusion, settings.shadows) =
                (random.bool(), random.bool(), round % 50 == 0);
            renderer.render(&scene, &camera, &settings).unwrap();
            renderer.maps(&scene, &camera, &settings).unwrap();
            drawn += 1;
        }
    }
    assert!((1000..5000).contains(&drawn), "{drawn}");
}

#[test]
fn damaged_materials_never_stop_a_model() {
    let (folder, mut random) = (Folder::with(&[("m.obj", SQUARE)]), Rng::with_seed(2));
    quadrants().save(folder.path("t.png")).unwrap();
    let words: Vec<&str> = "newmtl a \nKd \nKs \nKe \nNs \nd \nTr \nPr \nillum \nmap_Kd \nmap_d \nbump t.png -s -o -bm -clamp -imfchan 0.5 -3 1e38 nan 1,5 \u{a0} \u{85} \" # \\".split(' ').collect();
    folder.write("m.mtl", "newmtl a");
    let clean = folder.scene("m.obj");
    let camera = Camera::framing(&clean, 96, 72).unwrap();
    let outline = render(&clean, &camera, &unlit());
    let lit = unlit().with_shading(Shading::Studio);
    for _ in 0..500 {
        folder.write(
            "m.mtl",
            (0..25).fold("newmtl a\n".to_owned(), |text, _| text + random.choice(&words).unwrap() + " "),
        );
        let library = String::from_utf8(folder.read("m.mtl")).unwrap();
        let picture = render(&folder.scene("m.obj"), &camera, &lit);
        // Only these keywords can make a surface see-through, and none can move it.
        let is_opaque = !["\nd ", "\nTr ", "\nmap_d "].iter().any(|keyword| library.contains(keyword));
        let alphas = |picture: &Picture| Vec::from_iter(picture.rgba().iter().skip(3).step_by(4).copied());
        for (alpha, whole) in alphas(&picture).into_iter().zip(alphas(&outline)) {
            assert!(if is_opaque { alpha == whole } else { alpha <= whole }, "{library}");
        }
    }
}

#[cfg(unix)]
#[test]
fn confinement_holds_against_paths_and_links_and_tells_nothing() {
    let folder = Folder::with(&[("in/m.obj", SQUARE)]);
    quadrants().save(folder.path("secret.png")).unwrap();
    std::os::unix::fs::symlink("../secret.png", folder.path("in/link.png")).unwrap();
    std::os::unix::fs::symlink("..", folder.path("in/up")).unwrap();
    for name in [
        "../secret.png",
        "..\\SECRET.png",
        "link.png",
        "up/secret.png",
        folder.path("secret.png").to_str().unwrap(),
    ] {
        folder.write("in/m.mtl", format!("newmtl a\nmap_Kd {name}"));
        assert!(folder.ok("info in/m.obj --json").contains("\"textures\": 1"));
        let refused = folder.fails("info in/m.obj --confine in --strict", "confined");
        folder.write("in/m.mtl", format!("newmtl a\nmap_Kd {name}.absent"));
        assert_eq!(
            folder.fails("info in/m.obj --confine in --strict", "confined").replace(".absent", ""),
            refused
        );
    }
}

#[cfg(unix)]
#[test]
fn a_model_cannot_name_a_pipe_or_a_device() {
    let folder = Folder::with(&[
        ("m.obj", &format!("mtllib pipe\nmtllib /dev/zero\n{SQUARE}")),
        ("m.mtl", "newmtl a\nmap_Kd pipe\nbump /dev/zero"),
    ]);
    folder.shell("mkfifo pipe");
    assert_eq!(folder.scene("m.obj").warnings().len(), 4);
    folder.fails("info pipe", "pipe: this is a device or a pipe");
}

/// Only the header of a PNG of this size.
fn png_header(side: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    png::Encoder::new(&mut bytes, side, side)
        .write_header()
        .unwrap()
        .write_chunk(png::chunk::IDAT, &[0x78, 1])
        .unwrap();
    bytes
}

#[cfg(target_os = "linux")]
#[test]
fn what_is_past_a_limit_is_refused_under_a_cap_on_memory_and_processor_time() {
    let polygon = format!("{TRIANGLE}f{}", " 1 2 3".repeat(30_000));
    let folder = Folder::with(&[
        ("polygon.obj", &polygon),
        ("side.obj", SQUARE),
        ("m.mtl", "newmtl a\nmap_Kd wide.png"),
        ("total.obj", &SQUARE.replace("m.mtl", "n.mtl")),
    ]);
    folder.write("n.mtl", "newmtl a\nmap_Kd 0.png\nmap_Ks 1.png\nbump 2.png");
    folder.write("wide.png", png_header(60_000));
    (0..3).for_each(|k| folder.write(&format!("{k}.png"), png_header(16_384)));
    for (model, cause) in
        [("polygon", "90000 corners"), ("side", "wide.png: 60000 pixels"), ("total", "805306368 pixels")]
    {
        let said = folder.shell(&format!(
            "ulimit -v 600000 -t 10; frusta {model}.obj --threads 2 -o out.png 2>&1 || echo status $?"
        ));
        assert!(said.contains(cause) && said.contains("limit") && said.ends_with("status 2\n"), "{said}");
    }
}

/// Black, with one bit a pixel.
fn blank_png(side: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, side, side);
    encoder.set_depth(png::BitDepth::One);
    encoder.set_compression(png::Compression::Fastest);
    encoder.write_header().unwrap().write_image_data(&vec![0; (side * side / 8) as usize]).unwrap();
    bytes
}

#[cfg(target_os = "linux")]
#[test]
fn a_lack_of_memory_is_an_ordinary_error() {
    let folder =
        Folder::with(&[("m.obj", SQUARE), ("plain.obj", TRIANGLE), ("m.mtl", "newmtl a\nmap_Kd big.png")]);
    folder.write("big.png", blank_png(16384));
    folder.write("many.obj", format!("{TRIANGLE}{}", format!("p{}\n", " 1".repeat(999)).repeat(40_000)));
    // Zeros after the header, which take no room on the disk.
    let sparse = |name: &str, header: &[u8]| {
        folder.write(name, header);
        std::fs::File::options().write(true).open(folder.path(name)).unwrap().set_len(3 << 30).unwrap();
    };
    sparse("many.stl", &[0; 84]);
    sparse(
        "many.ply",
        b"ply\nformat binary_little_endian 1.0\nelement vertex 500000000\n\
          property char x\nproperty char y\nproperty char z\nend_header\n",
    );
    sparse("long.png", &png_header(1));
    folder.write("many.json", format!(r#"{{"frames": [{}0]}}"#, r#"{"a":0},"#.repeat(1_000_000)));

    // The first two fail while the image is decoded, and while it is made a texture.
    for (arguments, megabytes, file) in [
        ("m.obj", 300, "big.png"),
        ("m.obj", 550, "big.png"),
        ("plain.obj --texture long.png", 400, "long.png"),
        ("many.obj", 300, "many.obj"),
        ("many.stl", 400, "many.stl"),
        ("many.ply", 400, "many.ply"),
        ("plain.obj --cameras many.json", 400, "many.json"),
        ("plain.obj --size 12000 --aa 1 --format jpeg", 900, "out.png"),
        ("plain.obj --size 12000 --aa 1 --format webp", 900, "out.png"),
    ] {
        let said = folder.shell(&format!(
            "ulimit -v {megabytes}000; frusta {arguments} --threads 2 -o out.png 2>&1 || echo status $?"
        ));
        assert!(
            said.contains(&format!("{file}: there is not enough memory")) && said.ends_with("status 2\n"),
            "{said}"
        );
    }
}

#[test]
fn names_from_a_file_cannot_steer_the_terminal() {
    let ran =
        Folder::with(&[("m.obj", &format!("mtllib \u{9b}2J\x7f.mtl\no \u{202e}\u{9b}31m\n{TRIANGLE}"))])
            .run("info m.obj");
    let printed = ran.output + &ran.errors;
    assert!(
        printed.contains("\\u{9b}31m")
            && printed.contains("\\u{9b}2J")
            && !printed.contains(['\u{9b}', '\u{202e}', '\x7f']),
        "{printed}"
    );
}
