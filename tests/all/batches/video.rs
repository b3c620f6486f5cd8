//! Files that play: their frames, their pace, and ffmpeg.

use std::io::Cursor;

use image::AnimationDecoder;

use super::motion::two_models;
use crate::support::*;

#[test]
fn an_apng_holds_every_frame_exactly() {
    let folder = two_models();
    let common = "in/a.glb --size 33x17 --background transparent --animate --fps 2.5";
    folder.ok(&format!("{common} -o a.apng"));
    folder.ok(&format!("{common} -o a.png --format apng --threads 1"));
    folder.ok(&format!("{common} -o {{frame:1}}.png"));
    assert!(
        folder.read("a.apng") == folder.read("a.png") && folder.picture("a.png") == folder.picture("0.png")
    );

    let mut reader = png::Decoder::new(Cursor::new(folder.read("a.apng"))).read_info().unwrap();
    assert_eq!(reader.info().animation_control.map(|all| (all.num_frames, all.num_plays)), Some((3, 0)));
    let mut pixels = vec![0; 4 * 33 * 17];
    for frame in 0..3 {
        reader.next_frame(&mut pixels).unwrap();
        let control = reader.info().frame_control.unwrap();
        assert_eq!(f64::from(control.delay_den) / f64::from(control.delay_num), 2.5);
        assert!(pixels == folder.picture(&format!("{frame}.png")).rgba());
    }
}

#[test]
fn a_gif_lasts_as_long_as_its_animation() {
    let folder = two_models();
    folder.ok("in/a.glb --size 16 --animate -o a.gif");
    let frames =
        image::codecs::gif::GifDecoder::new(Cursor::new(folder.read("a.gif"))).unwrap().into_frames();
    let delays: Vec<u32> = frames.map(|frame| frame.unwrap().delay().numer_denom_ms().0).collect();
    assert_eq!((delays.len(), delays.iter().sum()), (30, 1000));
}

#[cfg(unix)]
#[test]
fn a_missing_or_failing_ffmpeg_is_an_error_that_leaves_the_old_file() {
    let folder = two_models();
    folder.write("out/a.mp4", "old");
    let errors_with = |script: Option<&str>| {
        if let Some(script) = script {
            folder.shell(&format!(
                "mkdir -p bin; printf '#!/bin/sh\n%s' '{script}' > bin/ffmpeg; chmod +x bin/ffmpeg"
            ));
        }
        let mut command = folder.command(PROGRAM);
        command.env("PATH", folder.path("bin")).args("in/a.glb --animate --size 64 -o out/a.mp4".split(' '));
        let ran = Ran::from(command.output().unwrap());
        assert_eq!(
            (ran.status, folder.list("out"), folder.read("out/a.mp4")),
            (2, vec!["a.mp4".into()], b"old".into())
        );
        ran.errors
    };
    assert!(errors_with(None).contains("out/a.mp4: video needs the program ffmpeg"));
    assert!(
        errors_with(Some("echo half; echo no such codec >&2; exit 1"))
            .contains("ffmpeg failed: no such codec")
    );
    assert!(errors_with(Some("echo half")).contains("ffmpeg failed"));
    folder.fails("in/a.glb --animate -o b.mp4 --background transparent", "MP4 cannot hold");
}

#[test]
#[ignore = "needs ffmpeg"]
fn ffmpeg_reads_back_videos_of_odd_sizes_and_odd_names() {
    let folder = two_models();
    for (name, background, [width, height]) in
        [("-y:a%d.mp4", "#c03020", [66, 50]), ("-y:a%d.webm", "transparent", [65, 49])]
    {
        let common =
            format!("in/a.glb --size 65x49 --animate --fps 5 --shading unlit --background {background}");
        folder.ok(&format!("{common} --output={name}"));
        folder.ok(&format!("{common} -o {{frame:1}}.png"));
        let entries = "-show_entries stream=width,height,r_frame_rate -of csv=p=0";
        assert_eq!(
            folder.shell(&format!("ffprobe -v error {entries} file:{name}")).trim(),
            format!("{width},{height},5/1")
        );

        // ffmpeg's own VP9 decoder drops alpha.
        let decoder = if name.ends_with("webm") { "-c:v libvpx-vp9" } else { "" };
        folder.shell(&format!("ffmpeg -v error -y {decoder} -i file:{name} -f rawvideo -pix_fmt rgba raw"));
        let raw = folder.read("raw");
        assert_eq!(raw.len(), 5 * 4 * width * height);
        for (frame, decoded) in raw.as_chunks::<4>().0.chunks(width * height).enumerate() {
            let picture = folder.picture(&format!("{frame}.png"));
            let mut errors: Vec<u8> = (0..width * height)
                .map(|at| {
                    let wanted = picture.pixel((at % width).min(64) as u32, (at / width).min(48) as u32);
                    let channels = if wanted[3] == 0 { 3..4 } else { 0..4 };
                    channels.map(|channel| decoded[at][channel].abs_diff(wanted[channel])).max().unwrap()
                })
                .collect();
            errors.sort();
            // Colour has half the resolution, so edges differ.
            assert!(
                errors[errors.len() * 3 / 4] <= 4,
                "frame {frame} of {name}: {}",
                errors[errors.len() * 3 / 4]
            );
        }

        let first = folder.read(name);
        folder.ok(&format!("{common} --output={name} --threads 1"));
        assert!(folder.read(name) == first);
    }
}
