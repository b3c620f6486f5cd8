//! Directions as the angles of `--orbit`.

use std::sync::LazyLock;

use frusta::glam::{DMat3, DVec3};
use frusta::{Camera, CameraBuilder, Scene, Viewpoint};

/// In degrees. Azimuth turns counter-clockwise about the up axis, from the front.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Orbit {
    pub azimuth: f64,
    pub elevation: f64,
}

impl Orbit {
    /// Its rows are the camera's right, up and backward directions.
    pub fn view_from_world(self, up: DVec3) -> DMat3 {
        axes(Camera::builder(1, 1).up(up).orbit(self.azimuth, self.elevation))
    }

    /// The angles of the unit vector from the target to the eye.
    pub fn of_direction(backward: DVec3, up: DVec3) -> Self {
        let local = Self { azimuth: 0.0, elevation: 0.0 }.view_from_world(up) * backward;
        let elevation = libm::asin(local.y.clamp(-1.0, 1.0)).to_degrees();
        Self { azimuth: libm::atan2(local.x, local.z).to_degrees(), elevation }
    }

    /// The angles of a level camera. Its right direction tells the azimuth at the poles too.
    pub fn of_axes(view_from_world: DMat3, up: DVec3) -> Self {
        Self {
            azimuth: Self::of_direction(view_from_world.row(0), up).azimuth - 90.0,
            elevation: Self::of_direction(view_from_world.row(2), up).elevation,
        }
    }

    pub fn of_viewpoint(viewpoint: Viewpoint) -> Self {
        Self::of_axes(axes(Camera::builder(1, 1).view(viewpoint)), DVec3::Y)
    }
}

/// Asks the library, so that angles mean here just what they do there. No scene changes the answer.
fn axes(builder: CameraBuilder) -> DMat3 {
    static SCENE: LazyLock<Scene> = LazyLock::new(|| {
        Scene::builder(&[[0.0; 3]], &[[0; 3]]).build().expect("one finite vertex makes a scene")
    });
    let camera = builder.orthographic(true).build(&SCENE);
    camera.map_or(DMat3::IDENTITY, |camera| DMat3::from_mat4(camera.view_from_world()))
}
