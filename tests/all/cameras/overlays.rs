//! Drawing over a picture, and over each camera's photograph.

use frusta::Picture;

use super::files::colmap;
use crate::support::*;

/// A square that glows white, in front of an eye at the origin that looks along +z.
const SQUARE_AHEAD: &str = "v -1 -1 4\nv 1 -1 4\nv 1 1 4\nv -1 1 4\nf 1 2 3 4\n";
const LOOK: &str = "m.obj --eye 0,0,0 --target 0,0,1 --fov 90 --shading unlit --color white";

fn noise(width: u32, height: u32, seed: u64) -> Picture {
    let mut random = fastrand::Rng::with_seed(seed);
    let pixels = (0..width * height).flat_map(|_| [random.u8(..), random.u8(..), random.u8(..), 255]);
    Picture::from_rgba(width, height, pixels.collect()).unwrap()
}

#[test]
fn a_picture_sets_the_size_and_comes_through_byte_for_byte() {
    let folder = Folder::with(&[("m.obj", SQUARE_AHEAD)]);
    let behind = noise(60, 40, 1);
    behind.save(folder.path("b.png")).unwrap();
    folder.ok(&format!("{LOOK} --background b.png -o out.png"));
    let picture = folder.picture("out.png");
    for (x, y) in (0..40).flat_map(|y| (0..60).map(move |x| (x, y))) {
        let is_square = (25..35).contains(&x) && (15..25).contains(&y);
        assert_eq!(picture.pixel(x, y), if is_square { [255; 4] } else { behind.pixel(x, y) });
    }

    folder.ok(&format!("{LOOK} --background b.png --size 30x20 -o small.png"));
    assert_eq!(folder.picture("small.png").width(), 30);
    folder.fails(
        &format!("{LOOK} --background b.png --size 40x40 -o x.png"),
        "b.png: the picture is 60x40, and would be",
    );
    folder.fails(&format!("{LOOK} --background b.png -o b.png"), "one of the inputs");
    folder.fails(&format!("{LOOK} --background absent.jpg -o x.png"), "absent.jpg: No such file");
    folder.fails(&format!("{LOOK} --background whiet -o x.png"), "is not a colour");
    folder.fails(&format!("{LOOK} --background photos -o x.png"), "needs --cameras");
}

#[test]
fn opacity_mixes_the_model_with_the_background_in_linear_light() {
    let folder = Folder::with(&[("m.obj", SQUARE_AHEAD)]);
    let behind = noise(60, 40, 2);
    behind.save(folder.path("b.png")).unwrap();
    folder.ok(&format!("{LOOK} --background b.png --opacity 0.25 -o out.png"));
    let [red, green, blue, _] =
        behind.pixel(30, 20).map(|level| byte(0.25 + 0.75 * linear(f64::from(level) / 255.0)));
    assert_close(folder.picture("out.png").pixel(30, 20), [red, green, blue, 255.0], 0.6);

    folder.ok(&format!("{LOOK} --background transparent --size 60x40 --opacity 0.25 -o out.png"));
    assert_eq!(folder.picture("out.png").pixel(30, 20), [255, 255, 255, 64]);
    folder.fails(&format!("{LOOK} --opacity 2 -o x.png"), "from 0 to 1");
}

#[test]
fn each_camera_draws_through_its_lens_over_its_photograph_and_a_missing_one_stops_no_other() {
    let folder = colmap("SIMPLE_RADIAL 64 48 40 32 24 0.5", &["a.png", "b.png", "c.png"]);
    for (name, seed) in [("images/a.png", 3), ("images/c.png", 4), ("other/c.png", 5)] {
        folder.write(name, noise(64, 48, seed).to_png().unwrap());
    }
    let run = "m.obj --cameras sparse --shading unlit --color white --aa 1";
    folder.fails(&format!("{run} --background photos -o out/{{camera}}.png"), "'b.png' was not found");
    assert_eq!(folder.list("out"), ["a.png", "c.png"]);

    folder.ok(&format!("{run} --lenses --mask mask/{{camera}}.png"));
    for name in ["a.png", "c.png"] {
        let [picture, mask, photograph] =
            ["out", "mask", "images"].map(|place| folder.picture(&format!("{place}/{name}")));
        assert!(mask.rgba().chunks(4).any(|pixel| pixel[0] == 255));
        for (x, y) in (0..48).flat_map(|y| (0..64).map(move |x| (x, y))) {
            assert_eq!(
                picture.pixel(x, y),
                if mask.pixel(x, y)[0] == 255 { [255; 4] } else { photograph.pixel(x, y) }
            );
        }
    }

    folder.fails(
        &format!("{run} --background photos --photos other -o elsewhere/{{camera}}.png"),
        "'a.png' was not",
    );
    assert_eq!(folder.picture("elsewhere/c.png").pixel(0, 0), noise(64, 48, 5).pixel(0, 0));
    folder.fails(&format!("{run} --background photos -o images/{{camera}}.png"), "one of the inputs");

    // Its maps and its frame of an animation do without it.
    let errors =
        folder.fails(&format!("{run} --background photos -o all.gif --depth d/{{camera}}.npy"), "--photos");
    assert_eq!((errors.lines().count(), folder.list("d").len()), (1, 3));
    assert!(folder.read("all.gif").starts_with(b"GIF"));
}

#[test]
fn no_camera_takes_a_photograph_of_another_camera_or_another_project() {
    let folder = colmap("PINHOLE 64 48 40 40 32 24", &["a.png", "left/a.png", "b.png"]);
    for name in ["sparse/photos/a.png", "images/a.png", "images/b.png"] {
        folder.write(name, noise(64, 48, 1).to_png().unwrap());
    }
    let found = |reader: frusta::CameraReader| -> Vec<bool> {
        let file = reader.open(folder.path("sparse")).unwrap();
        assert!(file.sources().iter().any(|source| source.ends_with("images/b.png")));
        file.cameras().iter().map(|camera| camera.photograph().is_some()).collect()
    };
    assert_eq!(found(frusta::CameraReader::new()), [true, false, false]);
    assert_eq!(found(frusta::CameraReader::new().photos(folder.path("images"))), [true, false, true]);
}

#[test]
fn a_see_through_picture_lies_on_white_in_a_jpeg_and_one_that_is_cut_short_is_an_error() {
    let folder = Folder::with(&[("m.obj", SQUARE_AHEAD)]);
    Picture::from_rgba(64, 64, [0, 0, 0, 51].repeat(64 * 64)).unwrap().save(folder.path("b.png")).unwrap();
    folder.ok(&format!("{LOOK} --background b.png -o out.jpg"));
    assert_close(folder.picture("out.jpg").pixel(0, 0), [204.0; 3], 1.0);

    let whole = folder.read("out.jpg");
    folder.write("cut.jpg", &whole[..whole.len() - 30]);
    folder.fails(&format!("{LOOK} --background cut.jpg -o x.png"), "cut.jpg: the JPEG is cut short");
}
