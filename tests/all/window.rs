//! The real window, driven under Xvfb.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use frusta::Picture;

use crate::support::*;

struct Desk {
    folder: Folder,
    server: Child,
    viewer: Child,
    display: String,
}

impl Drop for Desk {
    fn drop(&mut self) {
        for child in [&mut self.viewer, &mut self.server] {
            _ = child.kill().and_then(|()| child.wait());
        }
    }
}

/// The deadline only stops a hang.
#[track_caller]
fn until<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = found() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "never saw {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

impl Desk {
    fn open(folder: Folder, arguments: &str) -> Self {
        let mut server = folder
            .command("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-screen",
                "0",
                "640x480x24",
                "-nolisten",
                "tcp",
                "-noreset",
                "-fbdir",
                ".",
            ])
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let display =
            format!(":{}", BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        let [output, errors] =
            ["output.txt", "errors.txt"].map(|name| std::fs::File::create(folder.path(name)).unwrap());
        let viewer = folder
            .command(PROGRAM)
            .args(arguments.split(' '))
            .env("DISPLAY", &display)
            .stdout(output)
            .stderr(errors)
            .spawn()
            .unwrap();
        let desk = Self { folder, server, viewer, display };
        // The window has its name before it is mapped, and until then it cannot take the focus.
        desk.act("search --sync --onlyvisible --name frusta windowmove 0 0 windowfocus --sync");
        desk.act("mousemove 160 120");
        until("a model", || desk.view());
        desk
    }

    fn act(&self, actions: &str) -> String {
        self.folder.shell(&format!("DISPLAY={} timeout 60 xdotool {actions}", self.display))
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.folder.read(name)).unwrap()
    }

    /// Presses a key, and returns the line that it prints, unless nothing is loaded yet.
    fn answer(&self, key: &str) -> Option<String> {
        let count = self.text("output.txt").lines().count();
        self.act(&format!("key {key}"));
        (0..100).find_map(|_| {
            std::thread::sleep(Duration::from_millis(20));
            self.text("output.txt").lines().nth(count).map(str::to_owned)
        })
    }

    fn view(&self) -> Option<String> {
        self.answer("c")
    }

    /// What the printed command line renders.
    fn headless(&self) -> Picture {
        self.folder.shell(&until("a command line", || self.view()));
        self.folder.picture("view.png")
    }

    /// Whether the screen's top-left corner holds exactly this picture.
    fn shows(&self, picture: &Picture) -> bool {
        let dump = self.folder.read("Xvfb_screen0");
        let screen = dump[dump.len() - 4 * 640 * 480..].as_chunks::<4>().0;
        (0..picture.height()).all(|y| {
            (0..picture.width()).all(|x| {
                let [blue, green, red, _] = screen[(640 * y + x) as usize];
                [red, green, blue, 255] == picture.pixel(x, y)
            })
        })
    }

    #[track_caller]
    fn await_picture(&self, picture: &Picture) {
        until("the picture", || self.shows(picture).then_some(()));
    }

    fn quit(&mut self, key: &str) {
        self.act(&format!("key {key}"));
        assert!(until("the end", || self.viewer.try_wait().unwrap()).success());
    }
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn every_move_refines_to_the_picture_of_the_printed_command() {
    let mut desk = Desk::open(Folder::with_assets(), "assets/lighthouse.obj --size 320x240 --edges");
    let mut last = desk.headless();
    assert!(!desk.shows(&last), "the overlay is missing");
    desk.act("key i");
    desk.await_picture(&last);
    for actions in [
        "mousedown 1 sleep 0.2 mousemove 200 130 sleep 0.2 mouseup 1",
        "mousedown 3 sleep 0.2 mousemove 170 140 sleep 0.2 mouseup 3",
        "click 4 click 4",
        "key 5 e l g",
        "key 7",
        "key Home",
        "key 5 1 z",
        "keydown w sleep 0.3 keyup w",
        "getwindowfocus windowsize 201 333",
        "getwindowfocus windowsize 1 1",
        "getwindowfocus windowsize 400 300",
    ] {
        desk.act(actions);
        last = until(actions, || {
            Some(desk.headless()).filter(|picture| *picture != last && desk.shows(picture))
        });
    }

    desk.folder.write("lighthouse-001.png", "taken");
    assert_eq!(until("a screenshot", || desk.answer("p")), "saved lighthouse-002.png");
    assert!(
        desk.folder.picture("lighthouse-002.png") == last
            && desk.folder.read("lighthouse-001.png") == b"taken"
    );
    desk.quit("Escape");
    assert_eq!(desk.text("errors.txt"), "");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn files_reload_with_the_camera_kept_and_a_broken_one_keeps_the_model() {
    let folder =
        Folder::with(&[("in/m.obj", SQUARE), ("in/m.mtl", "newmtl a\nmap_Kd t.png"), ("in/n.obj", TRIANGLE)]);
    quadrants().save(folder.path("in/t.png")).unwrap();
    let mut desk = Desk::open(folder, "in --size 320x240");
    desk.act("key i 1");
    let (mut last, view) = (desk.headless(), desk.view());
    let white = Picture::from_rgba(1, 1, vec![255; 4]).unwrap().to_png().unwrap();
    for (name, bytes) in [
        ("t.png", white),
        ("m.mtl", b"newmtl a\nKd 1 0 0".to_vec()),
        ("m.obj", SQUARE.replace("v 1 1 0", "v 0.5 3 0").into_bytes()),
    ] {
        desk.folder.write("saving", bytes);
        std::fs::rename(desk.folder.path("saving"), desk.folder.path("in").join(name)).unwrap();
        let picture = desk.headless();
        assert!(picture != last && desk.view() == view);
        desk.await_picture(&picture);
        last = picture;
    }

    desk.folder.write("in/m.obj", "v 0 0 0\nf 1 2 3");
    until("the error", || desk.text("errors.txt").contains("m.obj:2").then_some(()));
    assert!(
        until("a screenshot", || desk.answer("p")).ends_with("m-001.png")
            && desk.folder.picture("m-001.png") == last
    );
    desk.act("key Right");
    until("the next model", || {
        desk.act("getwindowfocus getwindowname").contains("n.obj (2 of 2)").then_some(())
    });
    desk.quit("q");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn one_notch_of_the_wheel_zooms_once() {
    let folder = Folder::with(&[("m.obj", SQUARE), ("m.mtl", "newmtl a")]);
    let mut desk = Desk::open(folder, "m.obj --size 320x240 --eye 0,0,11.5");
    let distance = || {
        let line = until("a command line", || desk.view());
        let mut after_flag = line.split([' ', '=']).skip_while(|&word| word != "--eye").skip(1);
        after_flag.next().unwrap().rsplit(',').next().unwrap().parse::<f64>().unwrap()
    };
    desk.act("click 4 sleep 0.5");
    let nearer = until("a zoom", || Some(distance()).filter(|&distance| distance < 11.4));
    assert!((nearer - 11.5 / 1.15).abs() < 0.01, "{nearer}");
    desk.quit("q");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_key_steps_through_the_variants() {
    let folder = Folder::new();
    folder.write("m.glb", crate::gltf::variants::painted(["grass", "the sea", "plain"]).glb());
    let mut desk = Desk::open(folder, "m.glb --size 320x240 --shading unlit --variant grass");
    desk.act("key i");
    for color in [[0, 255, 0, 255], [0, 0, 255, 255], [255, 0, 0, 255]] {
        let picture = desk.headless();
        assert_eq!(picture.pixel(160, 120), color);
        desk.await_picture(&picture);
        desk.act("key v");
    }
    assert!(!desk.view().unwrap().contains("--variant"));
    desk.quit("q");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn keys_play_pause_and_step_an_animation() {
    let folder = Folder::new();
    folder.write("m.glb", crate::gltf::animations::sliding(600.0).glb());
    let mut desk = Desk::open(folder, "m.glb --size 320x240 --fps 0.01 --eye 0,0,20");
    desk.act("key i");
    let settles_on = |ending: &str| {
        until(ending, || desk.view().filter(|line| line.ends_with(ending)));
        desk.await_picture(&desk.headless());
    };
    let at_rest = until("a command line", || desk.view());

    desk.act("key k");
    until("time to pass", || {
        desk.view().filter(|line| line.contains("--time") && !line.ends_with("--time 0"))
    });
    desk.act("key k");
    let paused = until("a command line", || desk.view());
    desk.await_picture(&desk.headless());
    assert_eq!(desk.view(), Some(paused));

    desk.act("key period period");
    settles_on("--time 200");
    desk.act("key comma");
    settles_on("--time 100");
    desk.act("key n");
    settles_on("--animation=rise --time 0");
    desk.act("key n");
    settles_on(&at_rest);
    desk.quit("q");
    assert_eq!(desk.text("errors.txt"), "");
}
