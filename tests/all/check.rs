//! `frusta diff` and `frusta check`.

use frusta::Picture;

use crate::support::*;

#[test]
fn diff_compares_pixels_with_alpha_and_sizes() {
    let (folder, mut changed) = (Folder::new(), quadrants().rgba().to_vec());
    (changed[1], changed[7]) = (3, 245);
    quadrants().save(folder.path("a.png")).unwrap();
    quadrants().save(folder.path("same.webp")).unwrap();
    Picture::from_rgba(16, 16, changed).unwrap().save(folder.path("b.png")).unwrap();
    Picture::from_rgba(16, 8, quadrants().rgba()[..512].to_vec())
        .unwrap()
        .save(folder.path("small.png"))
        .unwrap();
    for (arguments, status) in [
        ("same.webp", 0),
        ("b.png", 1),
        ("b.png --tolerance 9", 1),
        ("b.png --tolerance 10", 0),
        ("b.png --max-pixels 1", 1),
        ("b.png --max-pixels 2", 0),
        ("b.png --max-pixels 0.5%", 1),
        ("b.png --max-pixels 0.5% --tolerance 3", 0),
        ("small.png --max-pixels 100%", 1),
        ("gone.png", 2),
    ] {
        assert_eq!(folder.run(&format!("diff a.png {arguments}")).status, status, "{arguments}");
    }
    let json: serde_json::Value =
        serde_json::from_str(&folder.run("diff a.png b.png --json -o where.png").output).unwrap();
    assert!(json["match"] == false && json["differing_pixels"] == 2 && json["max_difference"] == 10);
    assert_eq!(
        [0, 1, 2].map(|x| folder.picture("where.png").pixel(x, 0) == [255, 0, 0, 255]),
        [true, true, false]
    );

    for level in [1000_u16, 1001] {
        image::ImageBuffer::from_pixel(1, 1, image::Luma([level]))
            .save(folder.path(&format!("{level}.png")))
            .unwrap();
    }
    assert_eq!(folder.run("diff 1000.png 1001.png").status, 1);
}

const SUITE: &str = "version = 1\n[defaults]\nsize = [24, 16]\nview = 'top'\n\n[[case]]\nmodel = 'models/*.obj'\nviews = ['front', '30,20']\n\n\
    [[case]]\nname = '../<b>own</b>'\nmodel = 'models/a.obj'\neye = [1, 2, 3]\nedges = true\n";

pub fn suite() -> Folder {
    Folder::with(&[("s/frusta.toml", SUITE), ("s/models/a.obj", TRIANGLE), ("s/models/b.obj", TRIANGLE)])
}

#[test]
fn a_suite_goes_from_missing_to_passing_to_failing_to_updated() {
    let folder = suite();
    let missing = folder.run("check s/frusta.toml");
    assert!(
        missing.status == 1
            && missing.output.matches("is missing").count() == 5
            && !folder.path("s/references").exists()
    );
    folder.ok("check s/frusta.toml --update");
    assert_eq!(
        folder.list("s/references"),
        ["__b_own__b_.png", "a-30_20.png", "a-front.png", "b-30_20.png", "b-front.png"]
    );
    assert!(folder.ok("check s").starts_with("5 passed") && !folder.path("s/frusta-report.html").exists());
    folder.ok("s/models/a.obj --size 24x16 --eye 1,2,3 --edges -o own.png");
    folder.ok("diff own.png s/references/__b_own__b_.png");

    folder.write("s/models/a.obj", TRIANGLE.replace("v 1 0 0", "v 1 0.5 0"));
    folder.write("s/references/old.png", "");
    assert!(folder.ok("check s --filter b-").contains("2 passed"));
    let failed = folder.run("check s --junit out/junit.xml");
    assert!(
        failed.status == 1
            && failed.output.contains("2 passed, 3 failed")
            && failed.output.matches("unused").count() == 1,
        "{}",
        failed.output
    );
    let [report, junit] =
        ["s/frusta-report.html", "out/junit.xml"].map(|name| String::from_utf8(folder.read(name)).unwrap());
    assert!(
        report.matches("data:image/png").count() == 9
            && report.contains("&lt;b&gt;own")
            && !report.contains("<b>")
    );
    assert!(junit.contains("tests=\"5\" failures=\"3\"") && !junit.contains("<b>"));

    let modified = || folder.path("s/references/b-front.png").metadata().unwrap().modified().unwrap();
    let before = modified();
    assert!(folder.ok("check s --update").contains("2 passed, 3 updated") && modified() == before);
    folder.ok("check s");
}

#[test]
fn a_fault_in_a_suite_names_its_line() {
    let folder = suite();
    for (from, to, cause) in [
        ("edges", "egdes", "frusta.toml:14: unknown key `egdes`: did you mean `edges`?"),
        ("view =", "veiw =", "frusta.toml:4: unknown key"),
        ("[defaults]", "[default]", "frusta.toml:2"),
        ("[1, 2, 3]", "[1, 2]", "frusta.toml:13: invalid value"),
        ("'front'", "'fornt'", "frusta.toml:8"),
        ("*.obj", "*.stl", "frusta.toml:7: no file matches"),
        ("version = 1", "version = 2\nnew = 1", "frusta.toml:1: the suite has version 2"),
        ("version = 1", "", "version = 1"),
        ("../<b>own</b>", "A-front", "frusta.toml:10: two pictures"),
        ("models/a.obj", "gone.obj", "gone.obj"),
    ] {
        folder.write("s/frusta.toml", SUITE.replace(from, to));
        folder.fails("check s", cause);
    }
    folder.fails("check s --filter nothing", "no case matches");
}

#[test]
fn a_reference_from_another_render_version_says_so() {
    let (folder, mut bytes) = (suite(), Vec::new());
    let mut encoder = png::Encoder::new(&mut bytes, 24, 16);
    encoder.add_text_chunk("frusta render version".into(), "0".into()).unwrap();
    encoder.write_header().unwrap().write_image_data(&[0; 24 * 16]).unwrap();
    folder.write("s/references/a-front.png", bytes);
    assert!(
        folder
            .run("check s --filter a-front")
            .output
            .contains(&format!("render versions 0 and {}", frusta::RENDER_VERSION))
    );
}

#[test]
fn depth_pictures_are_compared_in_their_own_units() {
    let folder = Folder::with(&[("m.obj", TRIANGLE)]);
    for (name, distance) in [("a.png", 4.0), ("b.png", 4.25)] {
        folder.ok(&format!(
            "m.obj --size 4x4 --eye 0.3,0.3,{distance} --target 0.3,0.3,0 --fov 1 --depth {name}"
        ));
    }
    let ran = folder.run("diff a.png b.png --tolerance-16 249 --json");
    let json: serde_json::Value = serde_json::from_str(&ran.output).unwrap();
    assert_eq!(
        (ran.status, &json["max_difference_16"], &json["max_difference"]),
        (1, &250.into(), &1.into())
    );
    assert!(folder.ok("diff a.png b.png --tolerance-16 250").contains("250 in 16-bit levels"));
    folder.fails("diff a.png b.png --tolerance-16 250 --tolerance 1", "cannot be used with");
}

#[test]
fn a_case_needs_a_name_that_makes_a_file() {
    for name in ["", ".."] {
        let suite = format!("version = 1\n[[case]]\nname = '{name}'\nmodel = 'm.obj'");
        let folder = Folder::with(&[("m.obj", TRIANGLE), ("frusta.toml", &suite)]);
        folder.fails("check --update", "frusta.toml:2: the case's name is empty");
    }
}

#[test]
fn a_version_in_quotes_is_told_so() {
    Folder::with(&[("frusta.toml", "version = \"1\"")])
        .fails("check", "frusta.toml:1: the version must be a whole number");
}
