//! Reading and saving files without the program.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use frusta::{Animation, AnimationFormat, Camera, ErrorKind, Input, Loader, MapFormat};
use image::AnimationDecoder;

use crate::support::*;

#[test]
fn a_stream_and_a_file_make_one_scene_and_count_their_bytes() {
    let folder = Folder::with(&[("m.obj", SQUARE), ("m.mtl", "newmtl a")]);
    let bytes_read = Arc::new(AtomicU64::new(0));
    let inputs = [Input::stream(TRIANGLE.as_bytes(), "piped"), Input::file(folder.path("m.obj"))];
    let scene = Loader::new().progress(bytes_read.clone()).load(inputs).unwrap();
    assert_eq!([scene.triangle_count(), scene.vertex_count(), scene.material_count()], [3, 7, 1]);
    assert_eq!(scene.sources(), [folder.path("m.mtl"), folder.path("m.obj")]);
    assert_eq!(bytes_read.load(Ordering::Relaxed) as usize, TRIANGLE.len() + SQUARE.len());
}

#[test]
fn maps_are_saved_as_the_program_saves_them_unless_their_size_is_wrong() {
    let folder = Folder::with(&[("m.obj", TRIANGLE)]);
    folder.ok("m.obj --size 12x8 --depth program.png --depth-scale 50");
    let scene = folder.scene("m.obj");
    let mut maps = maps(&scene, &Camera::framing(&scene, 12, 8).unwrap());
    maps.save(folder.path("library.png"), MapFormat::DepthPng { scale: 50.0 }).unwrap();
    assert!(folder.read("library.png") == folder.read("program.png"));

    assert_eq!(maps.encode(MapFormat::DepthPng { scale: f64::NAN }).unwrap_err().kind(), ErrorKind::Usage);
    maps.depth.pop();
    assert_eq!(maps.encode(MapFormat::DepthExr).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn an_animation_plays_at_its_rate_and_refuses_what_it_cannot_play() {
    let encode = |animation: Animation| animation.encode(AnimationFormat::Gif, |_| Ok(quadrants()));
    let gif = std::io::Cursor::new(encode(Animation::new(3).fps(20.0)).unwrap());
    let frames = image::codecs::gif::GifDecoder::new(gif).unwrap().into_frames().collect_frames().unwrap();
    assert_eq!(frames.len(), 3);
    assert_eq!(frames[2].delay().numer_denom_ms(), (50, 1));
    for animation in [Animation::new(0), Animation::new(3).fps(0.0)] {
        assert_eq!(encode(animation).unwrap_err().kind(), ErrorKind::Usage);
    }
}

/// The `png` crate checks no Adler sum by default, so the test asks it to.
#[test]
fn a_png_of_many_bands_holds_every_byte() {
    let mut random = fastrand::Rng::with_seed(1);
    for (width, height, is_opaque) in [(1, 1, true), (700, 2000, true), (333, 3000, false), (16384, 90, true)]
    {
        let mut byte = |place: u32| match place % 4 {
            3 if is_opaque => 255,
            _ if (place / 500).is_multiple_of(3) => 7,
            _ => random.u8(..) >> (place / 4000 % 8),
        };
        let picture =
            frusta::Picture::from_rgba(width, height, (0..4 * width * height).map(&mut byte).collect())
                .unwrap();
        let mut options = png::DecodeOptions::default();
        options.set_ignore_adler32(false);
        let mut decoder =
            png::Decoder::new_with_options(std::io::Cursor::new(picture.to_png().unwrap()), options);
        decoder.set_transformations(png::Transformations::ALPHA);
        let mut rgba = vec![0; picture.rgba().len()];
        decoder.read_info().unwrap().next_frame(&mut rgba).unwrap();
        assert!(rgba == picture.rgba(), "{width}x{height}");
    }
}
