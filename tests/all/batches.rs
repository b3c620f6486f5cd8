//! Many pictures from one command.

mod linear;
mod motion;
mod video;

use image::AnimationDecoder;

use crate::support::*;

pub fn five_models() -> Folder {
    let folder = Folder::new();
    for (k, name) in ["a", "b", "c d", "deep/a", "{frame}"].into_iter().enumerate() {
        folder.write(&format!("models/{name}.obj"), TRIANGLE.replace("v 1 0 0", &format!("v {} 0 0", k + 1)));
    }
    folder
}

#[test]
fn a_folder_or_a_list_gives_each_model_its_picture() {
    let folder = five_models();
    folder.ok("models -o out/{name}.png --size 32");
    assert_eq!(folder.list("out"), ["a.png", "b.png", "c d.png", "deep", "{frame}.png"]);
    folder.write("list.txt", "\u{feff}models/c d.obj\r\n\r\n# a comment\r\nmodels/b.obj\r\n");
    folder.ok("--from-list list.txt -o listed/{name}.png --size 32");
    assert_eq!(folder.list("listed"), ["b.png", "c d.png"]);
    folder.ok("models/b.obj -o alone.png --size 32");
    assert!(
        folder.read("alone.png") == folder.read("out/b.png")
            && folder.read("alone.png") != folder.read("out/a.png")
    );
}

#[test]
fn several_models_make_one_scene() {
    let folder = Folder::with(&[
        ("m.obj", SQUARE),
        ("m.mtl", "newmtl a\nmap_Kd t.png"),
        ("n.obj", "v 2 0 0 1 0 1\nv 3 0 0 1 0 1\nv 2 1 0 1 0 1\nf 1 2 3\nl 1 2"),
    ]);
    quadrants().save(folder.path("t.png")).unwrap();
    let scene = frusta::Loader::new().open_all(["n.obj", "m.obj"].map(|name| folder.path(name))).unwrap();
    assert_eq!([probe(&scene, 2.2, 0.2), probe(&scene, 0.5, 0.5)], [[255, 0, 255, 255], [0, 255, 0, 255]]);
    assert_eq!([0, 2, 3].map(|id| scene.objects()[scene.object_of(id).unwrap()].as_str()), ["n", "m", "n"]);
}

#[test]
fn outputs_that_would_collide_are_refused_before_any_work() {
    let folder = five_models();
    folder.fails("models/b.obj models/a.obj models/deep/a.obj -o out/{name}.png", "would both be written");
    folder.fails("models/a.obj --turntable 3 -o out.png", "{frame}");
    folder.fails("models -o out/{name}.png --depth d.npy", "{name}");
    folder.fails("models/a.obj -o out.png --mask ./out.png", "both");
    assert_eq!(folder.list(""), ["models"]);
}

#[test]
fn one_bad_model_is_reported_and_the_rest_go_on() {
    let folder = five_models();
    folder.write("models/b.obj", "f 1 2 3");
    folder.fails("models -o out/{name}.png --size 16", "b.obj:1");
    assert_eq!(folder.list("out"), ["a.png", "c d.png", "deep", "{frame}.png"]);
}

#[test]
fn a_killed_run_leaves_only_whole_files_and_resumes() {
    let (folder, arguments) =
        (five_models(), "models/a.obj --turntable 400 --size 200 -o out/{frame}.png --skip-existing");
    let mut child = folder.command(PROGRAM).args(arguments.split(' ')).spawn().unwrap();
    while folder.list("out").len() < 3 && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let done: Vec<String> = folder
        .list("out")
        .into_iter()
        .filter(|name| cfg!(target_os = "linux") || !name.starts_with('.'))
        .collect();
    assert!(done.iter().all(|name| folder.picture(&format!("out/{name}")).width() == 200));
    folder.write(&format!("out/{}", done[0]), "kept");
    folder.ok(arguments);
    assert!(
        folder.read(&format!("out/{}", done[0])) == b"kept" && folder.picture("out/0399.png").width() == 200
    );
}

#[test]
fn shards_split_models_or_frames_with_nothing_twice_or_left_out() {
    for (work, first) in
        [("models/b.obj models/a.obj models/{frame}.obj --views 2", 0), ("models/a.obj --views 6", 1)]
    {
        let folder = five_models();
        folder.ok(&format!("{work} --size 16 -o all/{{name}}-{{frame}}.png"));
        let mut found = Vec::new();
        for shard in first..first + 3 {
            folder.ok(&format!("{work} --size 16 -o {shard}/{{name}}-{{frame}}.png --shard {shard}/3"));
            let names = folder.list(&shard.to_string());
            assert!(
                names.len() == 2
                    && names
                        .iter()
                        .all(|name| folder.read(&format!("{shard}/{name}"))
                            == folder.read(&format!("all/{name}")))
            );
            found.extend(names);
        }
        found.sort();
        assert_eq!(found, folder.list("all"));
    }
}

#[test]
fn an_animation_holds_the_turntables_frames() {
    let (folder, common) = (
        Folder::with_assets(),
        "assets/gears.obj --turntable 5 --size 64x48 --background transparent --aa 1",
    );
    folder.ok(&format!("{common} -o spin.gif"));
    folder.ok(&format!("{common} -o {{frame:1}}.png"));
    let frames = image::codecs::gif::GifDecoder::new(std::io::Cursor::new(folder.read("spin.gif")))
        .unwrap()
        .into_frames()
        .collect_frames()
        .unwrap();
    assert_eq!(frames.len(), 5);
    for (k, frame) in frames.iter().enumerate() {
        let error: usize = frame
            .buffer()
            .iter()
            .zip(folder.picture(&format!("{k}.png")).rgba())
            .map(|(a, b)| usize::from(a.abs_diff(*b)))
            .sum();
        assert!(error < 64 * 48 * 4, "frame {k} is off by {error}");
    }
}

#[test]
fn the_format_flag_beats_the_name() {
    let folder = Folder::with(&[("m.obj", TRIANGLE)]);
    let starts: [(&str, &[u8]); 4] =
        [("png", b"\x89PNG"), ("JPG", b"\xff\xd8\xff"), ("webp", b"RIFF"), ("gif", b"GIF89a")];
    for (format, start) in starts {
        for name in [".thumbnail.Xb12cd", "out.png"] {
            folder.ok(&format!("m.obj --size 8x8 --format {format} -o {name}"));
            assert!(folder.read(name).starts_with(start), "{format} as {name}");
        }
    }
    folder.fails("m.obj --format png --mask m.png", "--output");
    folder.fails("m.obj --format tga -o m.tga", "invalid value 'tga'");
}
