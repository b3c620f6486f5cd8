//! An off-axis stereo pair, side by side.
//!
//! Both eyes look straight ahead, and their frusta are sheared to share one window. Turning the
//! eyes inward instead would put the same point at different heights in the two pictures.

use frusta::{Camera, Frustum, Picture, Renderer, Scene, Settings};

const SIDE: u32 = 640;
/// The window's distance and half its width. What lies in it is in the same place for both eyes.
const WINDOW: f64 = 8.0;
const HALF_WINDOW: f64 = 3.5;
const NEAR: f64 = 0.1;

fn main() -> frusta::Result<()> {
    let (scene, mut renderer) = (Scene::open("assets/hall.obj")?, Renderer::new());
    let mut eye = |x: f64| {
        let sides = [-HALF_WINDOW - x, HALF_WINDOW - x, -HALF_WINDOW, HALF_WINDOW];
        let [left, right, bottom, top] = sides.map(|side| side * NEAR / WINDOW);
        let frustum = Frustum { left, right, bottom, top, near: NEAR, far: 50.0 };
        let camera = Camera::builder(SIDE, SIDE).eye([x, 1.6, 6.0]).target([x, 1.6, 0.0]).frustum(frustum);
        renderer.render(&scene, &camera.build(&scene)?, &Settings::default())
    };
    let (left, right, row) = (eye(-0.1)?, eye(0.1)?, 4 * SIDE as usize);
    let rows = left.rgba().chunks(row).zip(right.rgba().chunks(row));
    Picture::from_rgba(2 * SIDE, SIDE, rows.flat_map(|(left, right)| [left, right].concat()).collect())?
        .save("stereo.png")
}
