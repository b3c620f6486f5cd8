//! Tests with other programs as the judge. CI installs those and runs these.

use crate::support::*;
use crate::{batches, check, docs};

fn block(page: &str, wanted: &str) -> String {
    docs::blocks(page).into_iter().map(|(_, body)| body).find(|body| body.contains(wanted)).unwrap()
}

#[test]
#[ignore = "needs Python with NumPy and Pillow"]
fn numpy_and_pillow_read_every_output() {
    let folder = Folder::with_assets();
    let common = "assets/gears.obj --size 97x61 --background transparent";
    folder.ok(&format!(
        "{common} -o c.png --depth d.npy --ids i.npy --object-ids o.npy --normals n.npy --mask m.png"
    ));
    folder.ok(&format!("{common} -o c.webp --depth d.png"));
    folder.ok(&format!("{common} -o c.jpg --depth d.exr --background white"));
    folder.write("read_outputs.py", std::fs::read(project("tests/python/read_outputs.py")).unwrap());
    assert_eq!(folder.shell("python3 read_outputs.py"), "all agree\n");
}

#[test]
#[ignore = "needs Python with NumPy"]
fn the_documented_example_turns_depth_into_points_on_the_mesh() {
    let folder = Folder::with_assets();
    folder.shell(&block("docs/cameras.md", "--depth depth.npy"));
    // The plate's top is at y = 0, and the shafts end at y = 0.97.
    let check = "assert (abs(points[:, 1]) < 1e-5).mean() > 0.2 and abs(points[:, 1].max() - 0.97) < 1e-5 and abs(points[:, 0]).max() < 3.0001";
    folder.write("example.py", block("docs/cameras.md", "import numpy") + check);
    folder.shell("python3 example.py");
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_documented_parallel_recipe_makes_the_files_of_one_process() {
    let (folder, recipe) = (batches::five_models(), block("docs/batches.md", "parallel "));
    folder.shell(&recipe);
    folder.shell(
        "mv thumbs sharded; frusta models/ -o 'thumbs/{name}.png' --size 256x256; diff -r sharded thumbs",
    );
    assert_eq!(folder.list("sharded").len(), 5);
}

#[test]
#[ignore = "needs Chromium"]
fn the_report_works_in_a_browser() {
    let folder = check::suite();
    folder.ok("check s --update");
    folder.write("s/models/a.obj", TRIANGLE.replace("v 1 0 0", "v 1 0.5 0"));
    assert_eq!(folder.run("check s").status, 1);
    let probe = "<script>addEventListener('load', () => {
        const slider = document.querySelector('input');
        slider.value = 20;
        slider.dispatchEvent(new Event('input'));
        const clip = getComputedStyle(document.querySelector('.stack img + img')).clipPath;
        const loaded = [...document.images].filter(image => image.naturalWidth == 24).length;
        const name = [...document.querySelectorAll('h2')].pop().textContent == '../<b>own</b>';
        document.body.textContent = `${loaded} pictures, ${clip}, ${name}, ${document.querySelectorAll('b').length} bold`;
    })</script>";
    folder.write("probe.html", [folder.read("s/frusta-report.html"), probe.into()].concat());
    let page = folder.shell(
        "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update \
         --disable-sync --user-data-dir=\"$PWD/profile\" $([ $(id -u) = 0 ] && echo --no-sandbox) --dump-dom \"file://$PWD/probe.html\"",
    );
    assert!(
        page.contains("15 pictures, inset(0px 0px 0px 20%), true, 0 bold"),
        "{}",
        &page[page.len().saturating_sub(400)..]
    );
}

#[test]
#[ignore = "needs util-linux's script, for a terminal"]
fn a_slow_load_shows_progress_on_a_terminal() {
    let folder = Folder::with(&[("m.obj", TRIANGLE)]);
    let shown = folder.shell(
        "TERM=xterm script -qec 'stty cols 80 rows 24; (cat m.obj; sleep 2) | frusta - -o out.png' /dev/null",
    );
    assert!(shown.contains("loading") && folder.path("out.png").exists(), "{shown:?}");
}
