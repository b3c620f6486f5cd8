//! Loading an OBJ, against tobj, and preparing an environment: `cargo bench --bench loading`.
//! Set `MODEL` to use a file of your own.

mod generated;

use std::path::PathBuf;

use criterion::{Criterion, Throughput};
use frusta::{Environment, Scene, tobj};

fn generate() -> std::io::Result<PathBuf> {
    let ((positions, triangles), path) =
        (generated::ball(500, 1000), PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("ball.obj"));
    let vertices =
        positions.iter().map(|[x, y, z]| format!("v {x:.6} {y:.6} {z:.6}\nvn {x:.4} {y:.4} {z:.4}\n"));
    let faces = triangles
        .iter()
        .map(|triangle| format!("f{}\n", triangle.map(|index| format!(" {0}//{0}", index + 1)).concat()));
    std::fs::write(&path, vertices.chain(faces).collect::<String>()).map(|()| path)
}

fn main() -> std::io::Result<()> {
    let path = std::env::var_os("MODEL").map_or_else(generate, |path| Ok(path.into()))?;
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("load");
    group.sample_size(10).throughput(Throughput::Bytes(path.metadata()?.len()));
    group.bench_function("frusta", |bencher| bencher.iter(|| Scene::open(&path).expect("frusta opens it")));
    // With its quickest options, which leave the indices as they are.
    group.bench_function("tobj", |bencher| {
        bencher.iter(|| tobj::load_obj(&path, &tobj::LoadOptions::default()).expect("tobj opens it"))
    });
    group.finish();

    let sky: Vec<[f32; 3]> = std::iter::repeat_with(|| [fastrand::f32(); 3]).take(2048 * 1024).collect();
    criterion.bench_function("environment of 2048x1024", |bencher| {
        bencher.iter(|| Environment::from_pixels(2048, 1024, &sky).expect("it is finite"))
    });
    criterion.final_summary();
    Ok(())
}
