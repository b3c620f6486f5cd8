//! The program's contract: outputs, exit statuses and messages.

use crate::support::*;

#[test]
fn each_mistake_gets_one_clear_line_and_leaves_nothing_behind() {
    let folder = Folder::with(&[
        ("m.obj", TRIANGLE),
        ("empty.obj", ""),
        ("comments.obj", "# nothing\n"),
        ("page.obj", "\n<!DOCTYPE html><html>"),
        ("prose.obj", "Dear all,\nhere is the model."),
        ("folder/inner.obj", TRIANGLE),
    ]);
    let before = folder.list("");
    for (arguments, cause) in [
        ("gone.obj -o out.png", "gone.obj: No such file"),
        ("empty.obj -o out.png", "empty.obj: the file is empty"),
        ("comments.obj -o out.png", "no geometry"),
        ("page.obj -o out.png", "web page"),
        ("prose.obj -o out.png", "prose.obj:1: this is not a model"),
        ("folder -o out.png", "folder: this is a folder"),
        ("info folder", "folder: this is a folder"),
        ("m.obj -o gone/out.png", "gone/out.png: cannot be written"),
        ("m.obj -o m.obj/{frame}.png", "m.obj"),
        ("m.obj -o out.doc", ".png"),
        ("m.obj -o out.jpg --background transparent", "JPEG"),
        ("m.obj -o out.png --near 5 --far 2", "near plane"),
        ("m.obj -o out.png --near -1", "positive"),
        ("m.obj -o out.png --eye 1,1,1 --target 1,1,1", "eye is at the target"),
        ("m.obj -o out.png --eye 0,-3,0", "along the view"),
        ("m.obj -o out.png --up 0,0,0", "up vector"),
        ("m.obj -o out.png --fov 180", "field of view"),
        ("m.obj -o out.png --zoom 0", "zoom"),
        ("m.obj -o out.png --frustum 1,-1,-1,1,1,9", "left below right"),
        ("m.obj -o out.png --pose 2,0,0,0,0,2,0,0,0,0,2,5", "not a rotation"),
        ("m.obj -o out.png --pose -1,0,0,0,0,1,0,0,0,0,1,5", "not a rotation"),
        ("m.obj -o out.png --point-size -2", "point size"),
        ("m.obj -o out.png --texture gone.png", "gone.png"),
        ("m.obj", "use -o"),
        (
            if cfg!(target_arch = "x86_64") {
                "m.obj -o out.png --simd neon"
            } else {
                "m.obj -o out.png --simd avx2"
            },
            "this CPU lacks",
        ),
    ] {
        assert_eq!(folder.fails(arguments, cause).lines().count(), 1, "{arguments}");
        assert_eq!(folder.list(""), before);
    }
    for flag in [
        "--size 0x9",
        "--size 16385x1",
        "--aa 3",
        "--eye 1,2",
        "--eye nan,0,0",
        "--background plaid",
        "--view front --eye 1,1,1",
        "--shard 4/3",
    ] {
        folder.fails(&format!("m.obj -o out.png {flag}"), flag.split(' ').next().unwrap());
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let folder =
        Folder::with(&[("m.obj", SQUARE), ("m.mtl", "newmtl a\nmap_Kd m.png"), ("model.png", TRIANGLE)]);
    quadrants().save(folder.path("m.png")).unwrap();
    for arguments in [
        "m.obj -o m.png",
        "m.obj --mask ./{name}.png",
        "m.obj --save-cameras m.mtl",
        "model.png -o model.png",
        "diff m.png m.png -o m.png",
    ] {
        folder.fails(arguments, "one of the inputs");
    }
    assert!(folder.picture("m.png") == quadrants());
}

#[test]
fn pictures_come_out_by_extension_and_a_png_is_marked() {
    let folder = Folder::with_assets();
    for (name, format) in [
        ("a.png", image::ImageFormat::Png),
        ("a.JPG", image::ImageFormat::Jpeg),
        ("a.webp", image::ImageFormat::WebP),
    ] {
        folder.ok(&format!("assets/gears.obj --eye -3,4,8 --size 80x60 -o {name}"));
        assert_eq!(image::guess_format(&folder.read(name)).unwrap(), format);
    }
    folder.ok("diff a.png a.webp");
    folder.ok("diff a.png a.JPG --tolerance 24 --max-pixels 1%");
    let reader = png::Decoder::new(std::io::Cursor::new(folder.read("a.png"))).read_info().unwrap();
    assert!(
        reader.info().srgb.is_some()
            && reader.info().uncompressed_latin1_text[0].text == frusta::RENDER_VERSION.to_string()
    );
}

#[cfg(unix)]
#[test]
fn a_model_can_be_piped_in_and_its_picture_out() {
    let folder = Folder::with(&[("m.obj", TRIANGLE)]);
    folder.shell("cat m.obj | frusta - -o - --size 20 > piped.png; frusta m.obj -o file.png --size 20; cmp piped.png file.png");
}

#[test]
fn info_and_bench_print_their_keys() {
    let folder = Folder::with(&[(
        "m.obj",
        "v 5400000.123456 0 0\nv 5400001 2 0\nv 5400000.5 0 3\nv 9e9 0 0\nf 1 2 3\nl 1 2 3\np 1\n",
    )]);
    let wanted = serde_json::json!({
        "triangles": 1, "lines": 2, "points": 1, "vertices": 4, "materials": 0, "textures": 0, "objects": ["m"], "warnings": [],
        "nodes": 1, "cameras": [], "lights": [], "animations": [], "variants": [], "unit": null, "meters_per_unit": null,
        "bounds": {"min": [5_400_000.123_456, 0.0, 0.0], "max": [5_400_001.0, 2.0, 3.0]},
    });
    assert_eq!(serde_json::from_str::<serde_json::Value>(&folder.ok("info m.obj --json")).unwrap(), wanted);
    let level = option_env!("FRUSTA_ONLY_LEVEL").unwrap_or("scalar");
    let output = folder.ok(&format!("bench m.obj --frames 3 --size 32 --simd {level} --threads 3"));
    let bench: serde_json::Value = serde_json::from_str(&output).unwrap();
    assert!(
        bench["frames"] == 3 && bench["triangles"] == 1 && bench["simd"] == level && bench["threads"] == 3
    );
    assert!(["median_ms", "min_ms", "load_ms", "prepare_ms"].iter().all(|key| bench[key].is_f64()));
    assert!(
        folder.ok("completions bash").contains("--turntable") && folder.ok("man").contains("\\-\\-turntable")
    );
}

#[cfg(feature = "collada")]
#[test]
fn info_names_a_stated_unit() {
    let folder = Folder::new();
    folder.write("m.dae", std::fs::read(project("tests/suite/models/barrels.dae")).unwrap());
    let info: serde_json::Value = serde_json::from_str(&folder.run("info m.dae --json").output).unwrap();
    assert_eq!((&info["unit"], &info["meters_per_unit"]), (&"centimeter".into(), &0.01.into()));
    assert!(folder.run("info m.dae").output.ends_with("unit       centimeter\n"));
}
