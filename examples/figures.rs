//! Draws the figures of docs/projection.md: `cargo run --release --example figures`.

use frusta::glam::{DMat4, DVec3};
use frusta::{Background, Camera, CameraBuilder, Color, Frustum, Renderer, Samples, Scene, Settings};

const FRUSTUM: Frustum = Frustum { left: -1.0, right: 1.0, bottom: -0.75, top: 0.75, near: 2.0, far: 6.0 };

type Rgb = [f32; 3];
const INK: Rgb = [0.15, 0.15, 0.2];
const FAINT: Rgb = [0.7, 0.7, 0.74];
const NEAR: Rgb = [0.1, 0.45, 0.85];
const FAR: Rgb = [0.9, 0.5, 0.1];
const RED: Rgb = [0.85, 0.15, 0.15];

/// Letters as polylines in a unit square.
fn glyph(letter: char) -> &'static [&'static [[f64; 2]]] {
    match letter {
        'n' => {
            &[&[[0.1, 0.0], [0.1, 1.0]], &[[0.1, 0.75], [0.4, 1.0], [0.7, 1.0], [0.85, 0.75], [0.85, 0.0]]]
        }
        'z' => &[&[[0.1, 1.0], [0.85, 1.0], [0.1, 0.0], [0.85, 0.0]]],
        'y' => &[&[[0.05, 1.0], [0.47, 0.0]], &[[0.9, 1.0], [0.3, -0.45], [0.1, -0.45]]],
        'p' => &[
            &[[0.1, -0.45], [0.1, 1.0]],
            &[[0.1, 0.8], [0.45, 1.0], [0.8, 0.85], [0.9, 0.5], [0.8, 0.15], [0.45, 0.0], [0.1, 0.2]],
        ],
        _ => &[&[[0.2, 1.4], [0.05, 0.95]]],
    }
}

#[derive(Default)]
struct Figure {
    positions: Vec<[f32; 3]>,
    colors: Vec<Rgb>,
    triangles: Vec<[u32; 3]>,
    lines: Vec<[u32; 2]>,
    points: Vec<u32>,
}

impl Figure {
    /// Takes left-handed coordinates, as the derivation does.
    fn vertex(&mut self, point: DVec3, color: Rgb) -> u32 {
        self.positions.push(point.with_z(-point.z).as_vec3().to_array());
        self.colors.push(color);
        self.positions.len() as u32 - 1
    }

    fn path(&mut self, points: &[DVec3], color: Rgb) {
        let indices: Vec<u32> = points.iter().map(|&point| self.vertex(point, color)).collect();
        self.lines.extend(indices.windows(2).map(|pair| [pair[0], pair[1]]));
    }

    fn dot(&mut self, point: DVec3, color: Rgb) {
        let index = self.vertex(point, color);
        self.points.push(index);
    }

    /// Text in the side view, from a height and a depth.
    fn label(&mut self, text: &str, [y, z]: [f64; 2], color: Rgb) {
        const SIZE: f64 = 0.17;
        for (letter, place) in text.chars().zip(0..) {
            for stroke in glyph(letter) {
                let points = stroke.iter().map(|[across, up]| {
                    DVec3::new(0.0, y + up * SIZE, z + (across + 1.1 * f64::from(place)) * SIZE)
                });
                self.path(&points.collect::<Vec<DVec3>>(), color);
            }
        }
    }

    /// The frustum's edges and three equal cubes inside it, all taken through a matrix.
    fn frustum_with_cubes(&mut self, matrix: DMat4) {
        let corner = |k: usize, z: f64| {
            let (x, y) =
                ([FRUSTUM.left, FRUSTUM.right][k.div_ceil(2) % 2], [FRUSTUM.bottom, FRUSTUM.top][k / 2 % 2]);
            matrix.project_point3(DVec3::new(x, y, FRUSTUM.near) * z / FRUSTUM.near)
        };
        self.path(&[0, 1, 2, 3, 4].map(|k| corner(k, FRUSTUM.near)), NEAR);
        self.path(&[0, 1, 2, 3, 4].map(|k| corner(k, FRUSTUM.far)), FAR);
        (0..4).for_each(|k| self.path(&[corner(k, FRUSTUM.near), corner(k, FRUSTUM.far)], INK));
        for (center, color) in [
            ([-0.55, -0.4, 2.7], [0.55, 0.75, 0.95]),
            ([0.1, 0.1, 3.9], [0.8, 0.8, 0.8]),
            ([1.3, 0.8, 5.2], [0.98, 0.75, 0.45]),
        ] {
            let offset =
                |k: u32| DVec3::from([k & 1, k >> 1 & 1, k >> 2].map(|bit| 0.6 * f64::from(bit) - 0.3));
            let corners = [0, 1, 2, 3, 4, 5, 6, 7]
                .map(|k| self.vertex(matrix.project_point3(DVec3::from(center) + offset(k)), color));
            for [a, b, c, d] in
                [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
            {
                self.triangles
                    .extend([[a, b, c], [a, c, d]].map(|triangle| triangle.map(|k: usize| corners[k])));
            }
        }
    }

    fn save(&self, name: &str, camera: CameraBuilder) -> frusta::Result<()> {
        let scene = Scene::builder(&self.positions, &self.triangles).lines(&self.lines).points(&self.points);
        let scene = scene.vertex_colors(&self.colors).build()?;
        let mut settings = Settings::default()
            .with_samples(Samples::Sixteen)
            .with_background(Background::Solid(Color::rgb(255, 255, 255)));
        settings.point_size = 7.0;
        Renderer::new()
            .render(&scene, &camera.build(&scene)?, &settings)?
            .save(format!("{}/docs/images/{name}.png", env!("CARGO_MANIFEST_DIR")))
    }
}

fn side_view() -> Figure {
    let (mut figure, at) = (Figure::default(), |y: f64, z: f64| DVec3::new(0.0, y, z));
    let (y, z, n) = (1.5, 5.0, FRUSTUM.near);
    let image = at(y * n / z, n);
    figure.path(&[at(0.0, 0.0), at(0.0, 5.8)], FAINT);
    figure.path(&[image, at(1.3, n)], FAINT);
    figure.path(&[at(0.0, 0.0), at(y, z)], INK);
    figure.path(&[at(y, z), at(0.0, z)], RED);
    figure.path(&[image, at(0.0, n)], NEAR);
    for (height, length, name, color) in [(-0.2, n, "n", NEAR), (-0.65, z, "z", RED)] {
        figure.path(
            &[at(height + 0.08, 0.0), at(height, 0.0), at(height, length), at(height + 0.08, length)],
            color,
        );
        figure.label(name, [height - 0.27, length / 2.0], color);
    }
    for (point, color) in [(at(0.0, 0.0), INK), (image, NEAR), (at(y, z), RED)] {
        figure.dot(point, color);
    }
    figure.label("p", [y + 0.12, z + 0.1], RED);
    figure.label("p'", [image.y + 0.16, n - 0.36], NEAR);
    figure.label("y", [y / 2.0, z + 0.12], RED);
    figure.label("y'", [image.y / 2.0 - 0.08, n + 0.12], NEAR);
    figure
}

fn main() -> frusta::Result<()> {
    side_view()
        .save("side-view", Camera::builder(640, 320).orthographic(true).view(frusta::Viewpoint::Right))?;

    let mut frustum = Figure::default();
    frustum.frustum_with_cubes(DMat4::IDENTITY);
    for [x, y] in [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]] {
        frustum.path(&[DVec3::ZERO, DVec3::new(x * FRUSTUM.right, y * FRUSTUM.top, FRUSTUM.near)], FAINT);
    }
    frustum.dot(DVec3::ZERO, INK);
    frustum.save("frustum", Camera::builder(480, 360).orbit(62.0, 16.0))?;

    // Greater z is nearer in NDC, so it is turned over to put the near plane on the same side.
    let mut cube = Figure::default();
    cube.frustum_with_cubes(DMat4::from_scale(DVec3::new(1.0, 1.0, -1.0)) * FRUSTUM.perspective_lh());
    cube.save("ndc-cube", Camera::builder(480, 360).orbit(62.0, 16.0))
}
