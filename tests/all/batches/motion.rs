//! `--time` and `--animate`, with outputs, batches, shards and suites.

use crate::gltf::animations::sliding;
use crate::support::*;

/// in/a.glb slides for a second, and in/b.glb for half of one.
pub fn two_models() -> Folder {
    let folder = Folder::new();
    folder.write("in/a.glb", sliding(1.0).glb());
    folder.write("in/b.glb", sliding(0.5).glb());
    folder
}

#[test]
fn each_frame_is_the_picture_at_its_time_in_every_output() {
    let folder = two_models();
    let outputs = |stem: &str| {
        format!(
            "in/a.glb --size 48x32 --ground -o {stem}.exr --depth {stem}.npy --mask {stem}.png --object-ids {stem}-o.npy"
        )
    };
    folder.ok(&format!("{} --animate --fps 4 --save-cameras cameras.json", outputs("out/{frame:1}")));
    assert_eq!(folder.list("out").len(), 4 * 4);
    for frame in 0..4 {
        folder.ok(&format!("{} --time {}", outputs("one"), f64::from(frame) / 4.0));
        for ending in [".exr", ".npy", ".png", "-o.npy"] {
            assert!(folder.read(&format!("one{ending}")) == folder.read(&format!("out/{frame}{ending}")));
        }
    }
    assert!(folder.read("out/1.png") != folder.read("out/2.png"));

    folder.ok("in/a.glb --cameras cameras.json --animate --fps 4 --mask again/{frame:1}.png");
    assert!(folder.read("again/3.png") == folder.read("out/3.png"));
}

#[test]
fn a_time_and_an_animation_choose_the_pose() {
    let folder = two_models();
    let seen = |flags: &str| {
        folder.ok(&format!(
            "in/a.glb --ids i.npy --size 4x2 --ortho --eye 0,0,5 --frustum -1,7,-1,3,1,9 {flags}"
        ));
        folder.npy::<i32>("i.npy").iter().position(|&id| id >= 0).unwrap()
    };
    assert_eq!(["", "--time -3", "--time 0.5", "--time 7"].map(seen), [4, 4, 5, 6]);
    assert_eq!(["--time 7 --animation rise", "--time 7 --animation 1"].map(seen), [0, 0]);
}

#[test]
fn flags_that_cannot_work_say_so() {
    let folder = two_models();
    folder.write("still.obj", TRIANGLE);
    folder.fails(
        "in/a.glb -o a.png --time 1 --animation 2",
        "a.glb: the model has no animation '2': it has 0 'slide'",
    );
    folder.fails("still.obj -o a.gif --animate", "still.obj: the model has no animation");
    folder.fails("in/a.glb -o a.png --animate", "{frame}");
    folder.fails("in/a.glb -o a.gif --animate --time 1", "cannot be used with");
    folder.fails("in/a.glb -o a.gif --animate --fps 0", "--fps");
    folder.fails("in/a.glb -o a.gif --animate --fps 1e9", "past the limit");
    assert_eq!(folder.list(""), ["in", "still.obj"]);
    for (flags, note) in [
        ("still.obj --time 1", "--time has no effect"),
        ("in/a.glb --animation rise", "--animation has no effect"),
        ("in/a.glb --fps 5", "--fps has no effect"),
    ] {
        let ran = folder.run(&format!("{flags} -o a.png --size 8 --strict"));
        assert!(
            ran.status == 0 && ran.errors.starts_with("note:") && ran.errors.contains(note),
            "{}",
            ran.errors
        );
    }
}

#[test]
fn each_model_has_its_own_length_in_batches_shards_and_resumed_runs() {
    let folder = two_models();
    let common = "--animate --fps 4 --size 24x16";
    folder.ok(&format!("in {common} -o whole/{{name}}{{frame:1}}.png"));
    let names = ["a0.png", "a1.png", "a2.png", "a3.png", "b0.png", "b1.png"];
    assert_eq!(folder.list("whole"), names);

    folder.ok(&format!("in/a.glb {common} -o split/{{name}}{{frame:1}}.png --shard 1/2"));
    assert_eq!(folder.list("split"), ["a1.png", "a3.png"]);
    folder.write("split/a0.png", "kept");
    for shard in ["0/2", "1/2"] {
        folder.ok(&format!(
            "in {common} -o split/{{name}}{{frame:1}}.png --shard {shard} --skip-existing --threads 1"
        ));
    }
    assert_eq!(folder.read("split/a0.png"), b"kept");
    assert!(
        names[1..]
            .iter()
            .all(|name| folder.read(&format!("split/{name}")) == folder.read(&format!("whole/{name}")))
    );
}

#[test]
fn later_frames_replace_no_input_and_no_other_output() {
    let folder = two_models();
    quadrants().save(folder.path("t2.png")).unwrap();
    folder.fails("in/a.glb --animate --size 8 --texture t2.png -o t{frame:1}.png", "one of the inputs");
    folder.write("a3", "in/a.glb");
    folder.fails("--from-list a3 --animate --size 8 -o {name}{frame:1}", "one of the inputs");
    folder.write("in/a1.glb", sliding(0.0).glb());
    folder.fails("in --animate --size 8 -o out/{name}{frame:1}.png", "would both be written");
}

#[test]
fn under_many_cameras_the_animation_loops() {
    let folder = two_models();
    let common = "in/b.glb --turntable 5 --size 24x16 --cull none --orbit 10,20";
    folder.run(&format!("{common} --animate --fps 4 -o played/{{frame:1}}.png"));
    folder.run(&format!("{common} --time 0.25 -o held/{{frame:1}}.png"));
    let is_same = |name: &str| folder.read(&format!("played/{name}")) == folder.read(&format!("held/{name}"));
    assert_eq!(folder.list("played").len(), 5);
    assert_eq!(["0.png", "1.png", "3.png", "4.png"].map(is_same), [false, true, true, false]);
}

#[test]
fn a_suite_poses_and_plays() {
    let folder = two_models();
    let cases = "[[case]]\nmodel = 'in/b.glb'\nanimate = true\nfps = 4\n[[case]]\nname = 'held'\nmodel = 'in/b.glb'\ntime = 0.25";
    folder.write("frusta.toml", format!("version = 1\n[defaults]\nsize = 16\nanimation = 'slide'\n{cases}"));
    assert_eq!(folder.run("check --update").status, 0);
    assert_eq!(folder.list("references"), ["b-0000.png", "b-0001.png", "held.png"]);
    assert!(folder.read("references/b-0001.png") == folder.read("references/held.png"));
    folder.write("in/b.glb", sliding(0.4).glb());
    assert_eq!(folder.run("check").status, 1);
}
