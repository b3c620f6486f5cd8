//! A custom shader: three flat tones, with a contour line at every half unit of height.

use frusta::glam::Vec3;
use frusta::{Camera, Renderer, Scene, Settings, SurfacePoint};

fn toon(point: &SurfacePoint) -> Vec3 {
    let light = point.normal.dot(Vec3::new(-0.3, 0.7, 0.65)).max(0.0);
    let on_contour = (point.position.y + 0.25).rem_euclid(0.5) < 0.025;
    point.base_color * if on_contour { 0.08 } else { 0.3 + 0.35 * (light * 2.9).floor() }
}

fn main() -> frusta::Result<()> {
    let scene = Scene::open("assets/lighthouse.obj")?;
    let camera = Camera::framing(&scene, 1280, 720)?;
    Renderer::new().render_with(&scene, &camera, &Settings::default(), toon)?.save("shader.png")
}
