//! Feeds every reader, which the content chooses among, and frames and poses what loads. Text after a form
//! feed is also the model's material library.
#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

use frusta::{Camera, Environment, Input, Loader};

static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::temp_dir().join(format!("frusta-fuzz-{}", std::process::id()));
    std::fs::create_dir_all(&folder).expect("the temporary folder is writable");
    std::fs::write(folder.join("tex.png"), include_bytes!("../../tests/suite/textures/cutout.png"))
        .expect("it is writable");
    folder
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some(start) = data.iter().position(|&byte| byte == 0x0c) {
        std::fs::write(FOLDER.join("m.mtl"), &data[start + 1..]).expect("it is writable");
    }
    _ = Environment::from_bytes(data, "sky");
    let loader = Loader::new().confine(&*FOLDER);
    let input = || [Input::stream(data, FOLDER.join("model"))];
    let Ok(scene) = loader.load(input()) else { return };
    _ = Camera::framing(&scene, 16, 16);

    let loader = scene.variants().iter().take(1).fold(loader, |loader, _| loader.variant("0"));
    if scene.animations().len() + scene.variants().len() > 0
        && let Ok(motion) = loader.load_motion(input(), None)
    {
        for share in [0.0, 0.4, 1.0] {
            _ = motion.at(share * motion.duration()).and_then(|posed| Camera::framing(&posed, 16, 16));
        }
    }
});
