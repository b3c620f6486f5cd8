//! What the tests share.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use frusta::{
    Background, Camera, Frustum, Loader, Maps, Picture, Renderer, Samples, Scene, Settings, Shading,
};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_frusta");
pub const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
/// From -1 to 1, with texture coordinates and the material `a` of m.mtl.
pub const SQUARE: &str = "mtllib m.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl a\nf 1/1 2/2 3/3 4/4\n";

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A temporary folder in which the program is run.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self::new();
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn with_assets() -> Self {
        let folder = Self::new();
        folder.copy_in("assets");
        folder
    }

    pub fn copy_in(&self, from: &str) {
        for file in
            project(from).read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file())
        {
            self.write(
                &format!("{from}/{}", file.file_name().unwrap().display()),
                std::fs::read(&file).unwrap(),
            );
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn list(&self, name: &str) -> Vec<String> {
        let entries = self.path(name).read_dir().into_iter().flatten();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn picture(&self, name: &str) -> Picture {
        Picture::open(self.path(name)).unwrap()
    }

    pub fn scene(&self, name: &str) -> Scene {
        Scene::open(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    /// The 32-bit values of a NumPy file.
    pub fn npy<T: bytemuck::Pod>(&self, name: &str) -> Vec<T> {
        let bytes = self.read(name);
        bytemuck::pod_collect_to_vec(&bytes[10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]))..])
    }

    /// Another program, with this build of frusta first on its path and no display.
    pub fn command(&self, program: &str) -> Command {
        let others = std::env::var_os("PATH").unwrap_or_default();
        let paths = [Path::new(PROGRAM).parent().unwrap().to_owned()]
            .into_iter()
            .chain(std::env::split_paths(&others));
        let mut command = Command::new(program);
        command.current_dir(self.path("")).env("PATH", std::env::join_paths(paths).unwrap());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    /// The arguments are split at spaces.
    pub fn run(&self, arguments: &str) -> Ran {
        self.command(PROGRAM).args(arguments.split_whitespace()).output().unwrap().into()
    }

    /// Runs the program, which must succeed and keep standard error empty.
    #[track_caller]
    pub fn ok(&self, arguments: &str) -> String {
        let ran = self.run(arguments);
        assert_eq!((ran.status, ran.errors.as_str()), (0, ""), "frusta {arguments}\n{}", ran.output);
        ran.output
    }

    /// Runs the program, which must exit with 2 and say this.
    #[track_caller]
    pub fn fails(&self, arguments: &str, cause: &str) -> String {
        let ran = self.run(arguments);
        assert!(
            ran.status == 2 && ran.errors.contains(cause),
            "frusta {arguments} gave {}, without '{cause}': {}",
            ran.status,
            ran.errors
        );
        ran.errors
    }

    #[track_caller]
    pub fn shell(&self, script: &str) -> String {
        let ran = Ran::from(self.command("bash").args(["-euo", "pipefail", "-c", script]).output().unwrap());
        assert_eq!(ran.status, 0, "{script}\n{}{}", ran.output, ran.errors);
        ran.output
    }
}

pub struct Ran {
    pub status: i32,
    pub output: String,
    pub errors: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code().unwrap_or(-1),
            output: text(&output.stdout),
            errors: text(&output.stderr),
        }
    }
}

pub fn parse(model: impl AsRef<[u8]>) -> frusta::Result<Scene> {
    Loader::new().read(model.as_ref(), "nowhere/model")
}

/// The scene, which must have one warning that says this.
#[track_caller]
pub fn warned(file: impl AsRef<[u8]>, cause: &str) -> Scene {
    let scene = parse(file).unwrap();
    assert!(matches!(scene.warnings(), [only] if only.contains(cause)), "{:?}", scene.warnings());
    scene
}

#[track_caller]
pub fn clean(file: impl AsRef<[u8]>) -> Scene {
    let scene = parse(file).unwrap();
    assert!(scene.warnings().is_empty(), "{:?}", scene.warnings());
    scene
}

/// Sees from -half to half in x and y, in parallel, from z = 10.
pub fn front_camera(scene: &Scene, side: u32, half: f64) -> Camera {
    let camera = Camera::builder(side, side).eye([0.0, 0.0, 10.0]).up([0.0, 1.0, 0.0]).orthographic(true);
    camera.frustum(Frustum::symmetric(half, half, 1.0, 20.0)).build(scene).unwrap()
}

pub fn unlit() -> Settings {
    Settings::default()
        .with_shading(Shading::Unlit)
        .with_samples(Samples::One)
        .with_background(Background::Transparent)
}

pub fn render(scene: &Scene, camera: &Camera, settings: &Settings) -> Picture {
    Renderer::new().render(scene, camera, settings).unwrap()
}

pub fn maps(scene: &Scene, camera: &Camera) -> Maps {
    Renderer::new().maps(scene, camera, &Settings::default()).unwrap()
}

pub fn framed(scene: &Scene) -> Picture {
    render(scene, &Camera::framing(scene, 96, 72).unwrap(), &Settings::default())
}

/// The unlit colour at a point of the plane z = 0, within 8 units of the origin.
pub fn probe(scene: &Scene, x: f64, y: f64) -> [u8; 4] {
    let camera =
        Camera::builder(1, 1).eye([x, y, 10.0]).target([x, y, 0.0]).up([0.0, 1.0, 0.0]).orthographic(true);
    render(
        scene,
        &camera.frustum(Frustum::symmetric(0.005, 0.005, 1.0, 20.0)).build(scene).unwrap(),
        &unlit(),
    )
    .pixel(0, 0)
}

/// Red and green above, blue and yellow below.
pub fn quadrants() -> Picture {
    let colors = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255, 255, 0, 255]];
    Picture::from_rgba(16, 16, (0..256).flat_map(|k| colors[k / 128 * 2 + k % 16 / 8]).collect()).unwrap()
}

pub fn linear(srgb: f64) -> f64 {
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }
}

/// Not rounded.
pub fn byte(linear: f64) -> f64 {
    255.0 * if linear <= 0.0031308 { 12.92 * linear } else { 1.055 * linear.min(1.0).powf(1.0 / 2.4) - 0.055 }
}

#[track_caller]
pub fn assert_close<const N: usize>(got: [u8; 4], wanted: [f64; N], within: f64) {
    assert!(
        got.iter().zip(wanted).all(|(&got, wanted)| (f64::from(got) - wanted).abs() <= within),
        "{got:?} is not {wanted:?}"
    );
}

/// A closed, bumpy ball of radius about 1, whose triangles face outward.
pub fn ball(rings: u32) -> (Vec<[f32; 3]>, Vec<[u32; 3]>) {
    let around = 2 * rings;
    let mut positions = vec![[0.0, 1.0, 0.0], [0.0, -1.0, 0.0]];
    for (ring, step) in (1..rings).flat_map(|ring| (0..around).map(move |step| (ring, step))) {
        let [polar, turn] = [ring, step].map(|k| k as f32 * std::f32::consts::PI / rings as f32);
        let radius = 1.0 + 0.02 * (3.0 * turn).sin() * polar.sin().powi(2);
        positions.push([
            radius * polar.sin() * turn.cos(),
            radius * polar.cos(),
            -radius * polar.sin() * turn.sin(),
        ]);
    }
    let at = |ring: u32, step: u32| {
        if ring.is_multiple_of(rings) { ring / rings } else { 2 + (ring - 1) * around + step % around }
    };
    let quads = (0..rings).flat_map(|ring| {
        (0..around)
            .map(move |step| [at(ring, step), at(ring + 1, step), at(ring + 1, step + 1), at(ring, step + 1)])
    });
    (
        positions,
        quads
            .flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]])
            .filter(|[a, b, c]| a != b && b != c && a != c)
            .collect(),
    )
}

pub fn obj_text(positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> String {
    let vertices =
        positions.iter().map(|position| position.map(f64::from)).map(|[x, y, z]| format!("v {x} {y} {z}\n"));
    vertices.chain(triangles.iter().map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1))).collect()
}
