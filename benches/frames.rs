//! Whole frames of generated scenes: `cargo bench --bench frames`.

mod generated;

use criterion::{Criterion, Throughput};
use frusta::{Camera, Renderer, Samples, Scene, Settings, Shading};
use generated::{Mesh, ball};

fn build((positions, triangles): &Mesh) -> Scene {
    Scene::builder(positions, triangles).build().expect("the mesh is valid")
}

fn time(
    criterion: &mut Criterion,
    name: &str,
    scene: &Scene,
    camera: frusta::Result<Camera>,
    settings: &Settings,
) {
    let camera = camera.expect("the camera is valid");
    let (mut renderer, mut rgba) =
        (Renderer::new(), vec![0; 4 * camera.width() as usize * camera.height() as usize]);
    let mut group = criterion.benchmark_group("frame");
    group.sample_size(10).throughput(Throughput::Elements(scene.triangle_count() as u64));
    group.bench_function(name, |bencher| {
        rayon::scope(|_| bencher.iter(|| renderer.render_into(scene, &camera, settings, &mut rgba)))
    });
}

fn main() {
    let criterion = &mut Criterion::default().configure_from_args();
    let phong = Settings::default().with_shading(Shading::Phong).with_samples(Samples::One);
    let mut shuffled = ball(500, 1000);
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled.1);
    for (name, mesh) in [
        ("70k", ball(132, 264)),
        ("1M", ball(500, 1000)),
        ("1M shuffled", shuffled),
        ("12M", ball(1732, 3464)),
        ("70k thin", ball(7, 5000)),
    ] {
        let scene = build(&mesh);
        for [width, height] in [[256, 256], [1920, 1080], [3840, 2160]] {
            time(
                criterion,
                &format!("{name} {width}x{height}"),
                &scene,
                Camera::framing(&scene, width, height),
                &phong,
            );
        }
    }

    let hall = Scene::open(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/hall.obj")).expect("the hall opens");
    let inside =
        || Camera::builder(1920, 1080).eye([0.6, 1.6, 6.5]).target([0.0, 1.9, 0.0]).fov(60.0).build(&hall);
    let mut lit = Settings::default();
    (lit.shadows, lit.ambient_occlusion) = (true, true);
    for (name, settings) in
        [("hall phong", phong), ("hall default", Settings::default()), ("hall shadows and occlusion", lit)]
    {
        time(criterion, name, &hall, inside(), &settings);
    }
    criterion.final_summary();
}
