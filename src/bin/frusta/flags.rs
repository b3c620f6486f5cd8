//! The flags that describe a picture. The main command, `bench` and suite files share them.

use std::path::PathBuf;

use clap::Args;
use frusta::glam::{DMat4, DVec3};
use frusta::{
    Background, Camera, CameraBuilder, Color, Cull, Frustum, Intrinsics, Light, LightKind, Lights, Loader,
    ModelCamera, Renderer, Result, Samples, Scene, Settings, Shading, SimdLevel, Viewpoint,
};

use crate::errors::usage;
use crate::values;

const DEFAULT_SIZE: [u32; 2] = [1280, 720];
const MOST_FRAMES: i64 = 1_000_000;
const MOST_THREADS: i64 = 1024;

#[derive(Args, Clone)]
pub(crate) struct RenderFlags {
    #[command(flatten)]
    pub camera: CameraFlags,
    #[command(flatten)]
    pub series: SeriesFlags,
    #[command(flatten)]
    pub stored: StoredFlags,
    #[command(flatten)]
    pub picture: PictureFlags,
    #[command(flatten)]
    pub load: LoadFlags,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Camera")]
pub(crate) struct CameraFlags {
    /// Pixels, up to 16384 a side [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    pub size: Option<[u32; 2]>,
    /// Frame the model from a named direction
    #[arg(long, value_name = "NAME", conflicts_with_all = ["orbit", "eye", "pose"], ignore_case = true, hide_possible_values = true)]
    #[arg(help = "Frame the model from the front, back, left, right, top, bottom or iso")]
    pub view: Option<Viewpoint>,
    /// Frame the model from these degrees: counter-clockwise from the front, and up [default: 32,20]
    #[arg(long, value_name = "AZ,EL", value_parser = values::numbers::<2>, allow_hyphen_values = true, conflicts_with_all = ["eye", "pose"])]
    pub orbit: Option<[f64; 2]>,
    /// Magnify the picture about its centre
    #[arg(long, value_name = "K", value_parser = values::number, allow_hyphen_values = true)]
    pub zoom: Option<f64>,
    /// Which way is up: y, z, -y and so on, or X,Y,Z [default: z for STL, else y]
    #[arg(long, value_name = "AXIS", value_parser = values::axis, allow_hyphen_values = true)]
    pub up: Option<DVec3>,
    /// Where the camera is. Without --target it looks at the origin
    #[arg(long, value_name = "X,Y,Z", value_parser = values::vector, allow_hyphen_values = true, conflicts_with = "pose")]
    pub eye: Option<DVec3>,
    /// What the camera looks at
    #[arg(long, value_name = "X,Y,Z", value_parser = values::vector, allow_hyphen_values = true, conflicts_with = "pose")]
    pub target: Option<DVec3>,
    /// The vertical field of view [default: 30]
    #[arg(long, value_name = "DEGREES", value_parser = values::number, allow_hyphen_values = true, conflicts_with_all = ["frustum", "intrinsics"])]
    pub fov: Option<f64>,
    /// The distance to the near plane [default: so that nothing is cut]
    #[arg(long, value_name = "N", value_parser = values::number, allow_hyphen_values = true)]
    pub near: Option<f64>,
    /// The distance to the far plane [default: so that nothing is cut]
    #[arg(long, value_name = "F", value_parser = values::number, allow_hyphen_values = true)]
    pub far: Option<f64>,
    /// Project in parallel
    #[arg(long, conflicts_with = "intrinsics")]
    pub ortho: bool,
    /// An off-axis frustum: its sides on the near plane, near and far. With --ortho, the box
    #[arg(long, value_name = "L,R,B,T,N,F", value_parser = values::frustum, allow_hyphen_values = true, conflicts_with = "intrinsics")]
    pub frustum: Option<Frustum>,
    /// OpenCV's K: the centre of the top-left pixel is 0,0
    #[arg(long, value_name = "FX,FY,CX,CY", value_parser = values::intrinsics, allow_hyphen_values = true)]
    pub intrinsics: Option<Intrinsics>,
    /// OpenCV's world-to-camera matrix, R and t, as 12 or 16 numbers by rows: x right, y down, z forward
    #[arg(long, value_name = "NUMBERS", value_parser = values::pose, allow_hyphen_values = true)]
    pub pose: Option<DMat4>,
    /// A camera in the model, by name or by number from 0
    #[arg(long, value_name = "NAME")]
    #[arg(conflicts_with_all = ["view", "orbit", "eye", "target", "fov", "ortho", "frustum", "intrinsics", "pose"])]
    pub camera: Option<String>,
}

impl CameraFlags {
    pub fn size(&self) -> [u32; 2] {
        self.size.unwrap_or(DEFAULT_SIZE)
    }

    pub fn builder(&self, scene: &Scene) -> Result<CameraBuilder> {
        let [width, height] = self.size();
        if let Some(name) = &self.camera {
            return Ok(self.adjust(camera_called(name, scene.cameras())?.builder(width, height)));
        }
        let builder = Camera::builder(width, height).orthographic(self.ortho);
        let builder = with(builder, self.view, CameraBuilder::view);
        let builder =
            with(builder, self.orbit, |builder, [azimuth, elevation]| builder.orbit(azimuth, elevation));
        let builder = with(builder, self.eye, CameraBuilder::eye);
        let builder = with(builder, self.target, CameraBuilder::target);
        let builder = with(builder, self.pose, CameraBuilder::pose);
        let builder = with(builder, self.fov, CameraBuilder::fov);
        let builder = with(builder, self.frustum, CameraBuilder::frustum);
        Ok(self.adjust(with(builder, self.intrinsics, CameraBuilder::intrinsics)))
    }

    /// The point that the camera is about.
    pub fn subject(&self, scene: &Scene) -> DVec3 {
        match (self.target, self.eye) {
            (Some(target), _) => target,
            (None, Some(_)) => DVec3::ZERO,
            (None, None) => scene.bulk().center(),
        }
    }

    /// Advice, if these flags frame a scene and its strays are left out.
    pub fn framing_note(&self, scene: &Scene) -> Option<&'static str> {
        let is_framed = self.eye.is_none() && self.pose.is_none() && self.camera.is_none();
        (is_framed && scene.bulk() != scene.bounds()).then_some(
            "a few far strays would shrink the model to a speck, so only its bulk is framed: use --eye to see more",
        )
    }

    /// Applies the flags that also make sense for a camera from a file.
    pub fn adjust(&self, builder: CameraBuilder) -> CameraBuilder {
        let builder = with(builder, self.up, CameraBuilder::up);
        let builder = with(builder, self.zoom, CameraBuilder::zoom);
        with(with(builder, self.near, CameraBuilder::near), self.far, CameraBuilder::far)
    }
}

/// A name comes before a number.
fn camera_called<'a>(name: &str, cameras: &'a [ModelCamera]) -> Result<&'a ModelCamera> {
    const MOST_LISTED: usize = 12;
    let by_name = cameras.iter().find(|camera| camera.is_called(name));
    by_name.or_else(|| cameras.get(name.parse::<usize>().ok()?)).ok_or_else(|| {
        let listed = cameras.iter().take(MOST_LISTED).enumerate();
        let listed: Vec<String> =
            listed.map(|(number, camera)| format!("{number} '{}'", camera.name())).collect();
        let more = if cameras.len() > MOST_LISTED { " and more" } else { "" };
        let choices = if cameras.is_empty() { "none".to_owned() } else { listed.join(", ") };
        usage(format!("the model has no camera '{name}': it has {choices}{more}"))
    })
}

fn with<B, T>(builder: B, value: Option<T>, set: impl FnOnce(B, T) -> B) -> B {
    match value {
        Some(value) => set(builder, value),
        None => builder,
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Many cameras")]
#[group(multiple = false)]
pub(crate) struct SeriesFlags {
    /// N frames of a full turn about the up axis
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MOST_FRAMES))]
    pub turntable: Option<u32>,
    /// N views spread evenly over a sphere
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MOST_FRAMES), conflicts_with_all = ["view", "orbit", "camera"])]
    pub views: Option<u32>,
    /// Every camera of a NeRF transforms.json or camera_path.json, a COLMAP model, or a file from --save-cameras
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["view", "orbit", "eye", "target", "fov", "ortho", "frustum", "intrinsics", "pose", "camera"])]
    pub cameras: Option<PathBuf>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Many cameras")]
pub(crate) struct StoredFlags {
    /// Multiply the size of each camera of --cameras, and its lens with it
    #[arg(long, value_name = "K", value_parser = values::positive, allow_hyphen_values = true)]
    pub camera_scale: Option<f64>,
    /// Take the cameras of a Nerfstudio file back to the world that they came from, such as COLMAP's
    #[arg(long)]
    pub undo_applied_transform: bool,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Picture")]
pub(crate) struct PictureFlags {
    /// studio, phong, unlit, normals, depth or wireframe
    #[arg(
        long,
        value_name = "MODE",
        default_value = "studio",
        ignore_case = true,
        hide_possible_values = true
    )]
    shading: Shading,
    /// Samples a pixel: 1, 4, 8 or 16
    #[arg(long, value_name = "N", default_value = "4", hide_possible_values = true)]
    aa: Samples,
    /// A name, #rrggbb, or transparent [default: a grey backdrop]
    #[arg(long, value_name = "COLOUR", value_parser = values::background)]
    background: Option<Background>,
    /// One base colour instead of the model's own colours and colour textures
    #[arg(long, value_name = "COLOUR", alias = "colour")]
    color: Option<Color>,
    /// What shines under studio shading: studio, file (the model's own lights) or none [default: studio]
    #[arg(long, value_name = "LIGHTS", ignore_case = true, hide_possible_values = true)]
    lights: Option<Lights>,
    /// Shadows from the key light, or from the model's directional and spot lights
    #[arg(long)]
    shadows: bool,
    /// Ambient occlusion
    #[arg(long)]
    ao: bool,
    /// An invisible floor that catches the model's shadow
    #[arg(long)]
    ground: bool,
    /// Draw the polygons' visible edges over the surface
    #[arg(long)]
    edges: bool,
    /// Shade each triangle with its own normal
    #[arg(long)]
    flat: bool,
    /// The width of points
    #[arg(long, value_name = "PIXELS", default_value_t = 3.0, allow_hyphen_values = true)]
    point_size: f32,
    /// Leave out faces: none, back or front. Counter-clockwise is the front
    #[arg(
        long,
        value_name = "SIDE",
        default_value = "none",
        ignore_case = true,
        hide_possible_values = true
    )]
    cull: Cull,
}

impl PictureFlags {
    /// Advice, if `--lights` cannot do what it was meant to.
    pub fn lights_note(&self, scene: &Scene) -> Option<&'static str> {
        let casts_shadows = |light: &Light| matches!(light.kind(), LightKind::Directional | LightKind::Spot);
        match self.lights? {
            Lights::Studio => None,
            _ if self.shading != Shading::Studio => Some("--lights has an effect only with --shading studio"),
            Lights::File if scene.lights().next().is_none() => {
                Some("it has no lights, so --lights file leaves it dark")
            }
            Lights::File if scene.lights().any(casts_shadows) => None,
            _ => (self.shadows || self.ground)
                .then_some("there are no shadows, since no directional or spot light shines"),
        }
    }

    pub fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        settings.shading = self.shading;
        settings.samples = self.aa;
        settings.background = self.background.unwrap_or_default();
        settings.lights = self.lights.unwrap_or_default();
        settings.cull = self.cull;
        settings.color = self.color;
        settings.flat = self.flat;
        settings.edges = self.edges;
        settings.point_size = self.point_size;
        settings.shadows = self.shadows;
        settings.ambient_occlusion = self.ao;
        settings.ground = self.ground;
        settings.validate().map(|()| settings)
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Loading")]
pub(crate) struct LoadFlags {
    /// A colour texture for a model that has texture coordinates but no texture
    #[arg(long, value_name = "FILE")]
    pub texture: Option<PathBuf>,
    /// Where the file has no normals, edges sharper than this stay sharp [default: 40]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true)]
    pub crease: Option<f32>,
    /// Read no file that a model names unless it is inside this folder
    #[arg(long, value_name = "DIR")]
    pub confine: Option<PathBuf>,
    /// Turn warnings into errors
    #[arg(long)]
    pub strict: bool,
}

impl LoadFlags {
    pub fn loader(&self, machine: &Machine) -> Loader {
        let loader = Loader::new().strict(self.strict).simd(machine.simd);
        let loader = with(loader, self.texture.clone(), Loader::texture);
        with(with(loader, self.crease, Loader::crease), self.confine.clone(), Loader::confine)
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Speed (never changes the pixels)")]
pub(crate) struct Machine {
    /// How many threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(0..=MOST_THREADS))]
    threads: Option<u32>,
    /// auto, scalar, sse4, avx2, avx512 or neon
    #[arg(
        long,
        value_name = "LEVEL",
        default_value = "auto",
        ignore_case = true,
        hide_possible_values = true
    )]
    simd: SimdLevel,
}

impl Machine {
    /// Starts the threads, and refuses an instruction set that this CPU lacks.
    pub fn start(&self) -> Result<Renderer> {
        // Nested tasks pile up on a thread's stack, each with a tile's scratch memory.
        const STACK: usize = 16 << 20;
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0) as usize).stack_size(STACK);
        pool.build_global().map_err(|error| usage(format!("the threads cannot be started: {error}")))?;
        Renderer::with_simd(self.simd)
    }
}
