//! Feeds every reader, which the content chooses among, and frames what loads. Text after a form
//! feed is also the model's material library.
#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

use frusta::{Camera, Loader};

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
    if let Ok(scene) = Loader::new().confine(&*FOLDER).read(data, FOLDER.join("model")) {
        _ = Camera::framing(&scene, 16, 16);
    }
});
