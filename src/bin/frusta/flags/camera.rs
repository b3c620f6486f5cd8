//! The flags of one camera.

use clap::Args;
use frusta::glam::{DMat4, DVec3};
use frusta::{Camera, CameraBuilder, Distortion, Frustum, Intrinsics, ModelCamera, Result, Scene, Viewpoint};

use super::optional::with;
use crate::errors::usage;
use crate::values;

const DEFAULT_SIZE: [u32; 2] = [1280, 720];

/// clap lets a required flag be missing when another that rules it out is given.
const OTHER_LENSES: [&str; 4] = ["fov", "ortho", "frustum", "camera"];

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
    /// Which way is up: y, z, -y and so on, or X,Y,Z [default: as the file says, z for STL and 3MF, else y]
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
    /// OpenCV's lens distortion, with --intrinsics
    #[arg(
        long,
        value_name = "K1,K2,P1,P2[,K3[,K4,K5,K6]]",
        allow_hyphen_values = true,
        requires = "intrinsics"
    )]
    #[arg(value_parser = |text: &str| lens(text, Distortion::opencv), conflicts_with_all = OTHER_LENSES)]
    pub distortion: Option<Distortion>,
    /// OpenCV's fisheye lens, with --intrinsics
    #[arg(
        long,
        value_name = "K1,K2,K3,K4",
        allow_hyphen_values = true,
        requires = "intrinsics",
        conflicts_with = "distortion"
    )]
    #[arg(value_parser = |text: &str| lens(text, Distortion::fisheye), conflicts_with_all = OTHER_LENSES)]
    pub fisheye: Option<Distortion>,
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

    /// These flags, with another size than the default if they have none.
    pub fn or_size(&self, size: Option<[u32; 2]>) -> Self {
        Self { size: self.size.or(size), ..self.clone() }
    }

    pub fn builder(&self, scene: &Scene) -> Result<CameraBuilder> {
        let [width, height] = self.size();
        if let Some(name) = &self.camera {
            return Ok(self.adjust(camera_called(name, scene.cameras())?.builder(width, height)));
        }
        let builder = Camera::builder(width, height)
            .orthographic(self.ortho)
            .distortion(self.distortion.or(self.fisheye));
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

fn lens(text: &str, model: fn(&[f64]) -> Result<Distortion>) -> std::result::Result<Distortion, String> {
    model(&values::list(text)?).map_err(|error| error.cause().to_owned())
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
