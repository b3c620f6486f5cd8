//! Load, frame, render and save.

use frusta::{Camera, Renderer, Scene, Settings};

fn main() -> frusta::Result<()> {
    let scene = Scene::open("assets/lighthouse.obj")?;
    let camera = Camera::framing(&scene, 1280, 720)?;
    Renderer::new().render(&scene, &camera, &Settings::default())?.save("smallest.png")
}
