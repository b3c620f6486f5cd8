//! What it costs to move things, as ratios: `cargo bench --bench moving`.

mod generated;

use std::time::Instant;

use frusta::glam::{DMat4, DVec3, Vec3};
use frusta::{Camera, Mesh, NodeId, Renderer, Result, Scene, Settings};
use generated::ball;

const ROUNDS: usize = 101;

/// Draws a default frame of 640×480.
struct Screen {
    renderer: Renderer,
    camera: Camera,
    rgba: Vec<u8>,
}

impl Screen {
    fn new(camera: Camera) -> Self {
        Self { renderer: Renderer::new(), camera, rgba: vec![0; 4 * 640 * 480] }
    }

    fn draw(&mut self, scene: &Scene) -> Result<()> {
        self.renderer.render_into(scene, &self.camera, &Settings::default(), &mut self.rgba)
    }
}

/// The named ways take turns. Prints each one's median time, and its ratio to the first's.
fn compare(names: &[&str], mut way: impl FnMut(usize, usize) -> Result<()>) -> Result<()> {
    let mut times = vec![Vec::new(); names.len()];
    for round in 0..ROUNDS {
        for (number, times) in times.iter_mut().enumerate() {
            let start = Instant::now();
            way(number, round)?;
            times.push(start.elapsed().as_secs_f64() * 1e3);
        }
    }
    times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
    for (name, own) in names.iter().zip(&times) {
        println!("{name:44}{:10.5} ms {:6.2}×", own[ROUNDS / 2], own[ROUNDS / 2] / times[0][ROUNDS / 2]);
    }
    Ok(())
}

fn alone(mesh: &Mesh) -> Result<(Scene, NodeId)> {
    let mut scene = Scene::new();
    let node = scene.add(mesh, DMat4::IDENTITY)?;
    Ok((scene, node))
}

fn build((positions, triangles): &generated::Mesh) -> Result<Mesh> {
    Mesh::builder(positions, triangles).build()
}

/// On a square grid in the plane z = 0, two apart.
fn in_grid(number: usize, side: usize, turn: f64) -> DMat4 {
    let place = DVec3::new((number % side) as f64, (number / side) as f64, 0.0) * 2.0;
    DMat4::from_translation(place) * DMat4::from_rotation_y(turn + number as f64)
}

fn crowd() -> Result<()> {
    let mesh = build(&ball(132, 264))?;
    let mut scenes = [alone(&mesh)?.0, Scene::new()];
    for number in 0..40_000 {
        scenes[1].add(&mesh, in_grid(number, 200, 0.0))?;
    }
    let mut screen = Screen::new(Camera::framing(&scenes[1], 640, 480)?);
    let start = Instant::now();
    screen.draw(&scenes[1])?;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).map_or("unknown", str::trim);
    println!(
        "{} triangles, all in view: {:.1?}, with a peak of {peak}",
        scenes[1].triangle_count(),
        start.elapsed()
    );

    screen.camera = Camera::builder(640, 480).eye([0.0, 0.0, 3.0]).build(&scenes[1])?;
    compare(&["one copy", "and 39,999 out of view"], |way, _| screen.draw(&scenes[way]))
}

fn moves() -> Result<()> {
    let mut scenes = [alone(&build(&ball(4, 8))?)?, alone(&build(&ball(1000, 1000))?)?];
    compare(&["moving 64 triangles", "moving 2,000,000"], |way, round| {
        let (scene, node) = &mut scenes[way];
        scene.set_pose(*node, in_grid(round, 10, 0.0))?;
        // Counting brings the scene up to date, as a frame would.
        std::hint::black_box(scene.triangle_count());
        Ok(())
    })
}

fn new_vertices() -> Result<()> {
    let (positions, triangles) = ball(100, 100);
    let bent = |by: f32| positions.iter().map(|&[x, y, z]| [x + by * y * y, y, z]).collect::<Vec<_>>();
    let shapes = [bent(0.02), bent(-0.02)];
    let meshes = [build(&ball(100, 100))?, build(&ball(100, 100))?];
    let [still, changing] = [alone(&meshes[0])?.0, alone(&meshes[1])?.0];
    let mut screen = Screen::new(Camera::builder(640, 480).near(0.1).far(10.0).build(&still)?);
    compare(&["20,000 triangles, still", "with new vertices", "as a new mesh"], |way, round| match way {
        0 => screen.draw(&still),
        1 => meshes[1].set_vertices(&shapes[round % 2], None).and_then(|()| screen.draw(&changing)),
        _ => screen.draw(&alone(&Mesh::builder(&shapes[round % 2], &triangles).build()?)?.0),
    })
}

fn small_nodes(part: &generated::Mesh) -> Result<()> {
    let mesh = build(part)?;
    let (mut scene, mut whole) = (Scene::new(), generated::Mesh::default());
    let poses: Vec<DMat4> = (0..10_000).map(|number| in_grid(number, 100, 0.0)).collect();
    for &pose in &poses {
        scene.add(&mesh, pose)?;
        whole.1.extend(part.1.iter().map(|triangle| triangle.map(|index| index + whole.0.len() as u32)));
        whole.0.extend(
            part.0.iter().map(|&point| pose.as_mat4().transform_point3(Vec3::from(point)).to_array()),
        );
    }
    let (nodes, one): (Vec<NodeId>, _) = (scene.nodes().collect(), alone(&build(&whole)?)?.0);
    let mut screen = Screen::new(Camera::framing(&one, 640, 480)?);
    compare(
        &[&format!("one mesh of 10,000 × {} triangles", part.1.len()), "as nodes, all moved"],
        |way, _| {
            if way == 0 {
                return screen.draw(&one);
            }
            nodes.iter().zip(&poses).try_for_each(|(&node, &pose)| scene.set_pose(node, pose))?;
            screen.draw(&scene)
        },
    )
}

fn main() -> Result<()> {
    // The crowd comes first, so that the peak of memory is its own.
    rayon::scope(|_| {
        crowd()?;
        moves()?;
        new_vertices()?;
        small_nodes(&ball(2, 3))?;
        small_nodes(&ball(6, 10))
    })
}
