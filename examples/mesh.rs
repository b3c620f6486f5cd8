//! A mesh made in code: a rippled sheet, coloured by its height.

use frusta::{Camera, Renderer, Scene, Settings};

const SIDE: u32 = 200;

fn main() -> frusta::Result<()> {
    let (mut positions, mut colors, mut triangles) = (Vec::new(), Vec::new(), Vec::new());
    for index in 0..SIDE * SIDE {
        let [x, z] = [index % SIDE, index / SIDE].map(|step| 2.0 * step as f32 / (SIDE - 1) as f32 - 1.0);
        let height = (x.hypot(z) * 14.0).cos() * (-2.0 * x.hypot(z)).exp();
        positions.push([x, 0.35 * height, z]);
        colors.push([0.5 + 0.5 * height, 0.65, 0.8 - 0.6 * height]);
        if index % SIDE > 0 && index / SIDE > 0 {
            triangles.extend([[index, index - SIDE, index - 1], [index - 1, index - SIDE, index - SIDE - 1]]);
        }
    }
    let scene = Scene::builder(&positions, &triangles).vertex_colors(&colors).build()?;
    let camera = Camera::builder(1280, 720).orbit(30.0, 30.0).build(&scene)?;
    Renderer::new().render(&scene, &camera, &Settings::default())?.save("mesh.png")
}
