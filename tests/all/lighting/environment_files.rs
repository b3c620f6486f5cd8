//! Environments from files, and their flags.

use exr::prelude::{Compression, Encoding, Image, SpecificChannels, WritableImage};

use super::*;

/// Red in the upper half, and a blue of 4 in the lower.
fn light_of(row: usize, height: usize) -> [f32; 3] {
    if row < height / 2 { [0.5, 0.0, 0.0] } else { [0.0, 0.0, 4.0] }
}

/// A mantissa of 128 is half of 2 to the exponent less 128.
fn radiance(signature: &str, [width, height]: [usize; 2], has_runs: bool) -> Vec<u8> {
    let mut bytes = format!("#?{signature}\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {width}\n").into_bytes();
    for row in 0..height {
        let pixel = if row < height / 2 { [128, 0, 0, 128] } else { [0, 0, 128, 131] };
        if has_runs {
            bytes.extend([2, 2, 0, width as u8]);
            bytes.extend(pixel.into_iter().flat_map(|value| [128 + width as u8, value]));
        } else {
            bytes.extend(pixel.repeat(width));
        }
    }
    bytes
}

fn openexr(compression: Compression, light: impl Fn(usize) -> [f32; 3] + Sync) -> Vec<u8> {
    let channels = SpecificChannels::rgb(|at: exr::math::Vec2<usize>| <(f32, f32, f32)>::from(light(at.y())));
    let image = Image::from_encoded_channels(
        (64, 32),
        Encoding { compression, ..Encoding::SMALL_LOSSLESS },
        channels,
    );
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.write().non_parallel().to_buffered(&mut bytes).unwrap();
    bytes.into_inner()
}

#[test]
fn every_way_of_saving_one_gives_the_picture_of_its_pixels() {
    let folder = Folder::with_assets();
    let scene = folder.scene("assets/gears.obj");
    let pixels: Vec<[f32; 3]> = (0..64 * 32).map(|index| light_of(index / 64, 32)).collect();
    let mut settings =
        Settings::default().with_environment(Environment::from_pixels(64, 32, &pixels).unwrap());
    settings.background = Background::Environment;
    settings.exposure = -1.5;
    let wanted = render(&scene, &Camera::framing(&scene, 48, 32).unwrap(), &settings);

    for bytes in [
        radiance("RADIANCE", [64, 32], false),
        radiance("RGBE", [64, 32], true),
        openexr(Compression::ZIP16, |row| light_of(row, 32)),
        openexr(Compression::PIZ, |row| light_of(row, 32)),
    ] {
        folder.write("sky", bytes);
        folder.ok("assets/gears.obj --size 48x32 --env sky --background env --exposure -1.5 -o out.png");
        assert_eq!(folder.picture("out.png"), wanted);
    }
}

#[test]
fn a_damaged_or_enormous_one_is_an_error_that_names_it() {
    let folder = Folder::with(&[("m.obj", TRIANGLE)]);
    let (hdr, exr) = (radiance("RADIANCE", [64, 32], true), openexr(Compression::ZIP16, |_| [1.0; 3]));
    let cases: [(&[u8], &str); 6] = [
        (&hdr[..hdr.len() - 9], "sky: the environment is cut short"),
        (&exr[..exr.len() - 9], "sky: the environment cannot be decoded"),
        (b"#?RADIANCE\n\n-Y 30000 +X 30000\n", "sky: an environment of 30000x30000 pixels is past the limit"),
        (b"#?RADIANCE\n\n-Y 0 +X 0\n", "sky: the environment has no pixels"),
        (&quadrants().to_png().unwrap(), "sky: an environment must be a Radiance .hdr or an .exr file"),
        (b"", "sky: an environment must be"),
    ];
    for (bytes, cause) in cases {
        folder.write("sky", bytes);
        folder.fails("m.obj --env sky -o out.png", cause);
    }
    assert_eq!(folder.list(""), ["m.obj", "sky"]);

    let mut random = fastrand::Rng::with_seed(19);
    for _ in 0..40 {
        let mut bytes = if random.bool() { hdr.clone() } else { exr.clone() };
        let place = random.usize(..bytes.len());
        bytes[place] = random.u8(..);
        if let Err(error) = Environment::from_bytes(&bytes, "sky") {
            assert!(error.to_string().starts_with("sky: "));
        }
    }
}

#[test]
fn what_is_odd_in_one_is_warned_of() {
    let folder = Folder::with(&[("m.obj", TRIANGLE)]);
    folder.write("exposed.hdr", radiance("RADIANCE\nEXPOSURE=4", [64, 32], true));
    folder.write(
        "wide.hdr",
        radiance("RADIANCE\nPRIMARIES=0.71 0.29 0.17 0.8 0.13 0.05 0.31 0.33", [64, 32], true),
    );
    folder.write("square.hdr", radiance("RADIANCE", [32, 32], true));
    folder.write(
        "hot.exr",
        openexr(Compression::ZIP16, |row| [[f32::INFINITY, f32::NAN, -1.0], [2.0; 3]][row % 2]),
    );
    for (file, cause) in [
        ("exposed.hdr", "EXPOSURE"),
        ("wide.hdr", "primaries"),
        ("square.hdr", "not twice as wide"),
        ("hot.exr", "not finite"),
    ] {
        let ran = folder.run(&format!("m.obj --size 8 --env {file} -o out.png"));
        assert!(ran.status == 0 && ran.errors.contains(cause), "{}", ran.errors);
        folder.fails(&format!("m.obj --env {file} -o out.png --strict"), cause);
    }
}

#[test]
fn flags_take_bytes_and_refuse_what_is_out_of_range() {
    let folder = Folder::with(&[("m.obj", TRIANGLE)]);
    folder.ok("m.obj --size 8 --background 10,200,255 -o out.png");
    assert_eq!(folder.picture("out.png").pixel(7, 0), [10, 200, 255, 255]);
    folder.fails("m.obj --background 0.5,0.5,0.5 -o out.png", "whole numbers from 0 to 255");
    folder.fails("m.obj --anisotropy 17 -o out.png", "from 1 to 16");
    folder.fails("m.obj --exposure nan -o out.png", "from -64 to 64");
}
