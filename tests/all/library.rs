//! The public interface.

mod files;

use std::sync::Mutex;

use frusta::glam::Vec3;
use frusta::{Camera, Color, ErrorKind, Picture, Renderer, Scene, Settings};

use crate::support::*;

const CORNERS: [[f32; 3]; 3] = [[-1.0, -1.0, 0.0], [3.0, -1.0, 0.0], [-1.0, 3.0, 0.0]];

#[test]
fn bad_slices_and_buffers_are_typed_errors() {
    let good = || Scene::builder(&CORNERS, &[[0, 1, 2]]);
    for builder in [
        Scene::builder(&CORNERS, &[[0, 1, 3]]),
        good().lines(&[[0, 9]]),
        good().normals(&[[0.0; 3]]),
        Scene::builder(&[], &[]),
        Scene::builder(&[[f32::NAN; 3]], &[]),
    ] {
        assert_eq!(builder.build().unwrap_err().kind(), ErrorKind::Invalid);
    }
    let scene = good().build().unwrap();
    assert_eq!(Camera::framing(&scene, 20_000, 1).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(Camera::builder(9, 9).eye([0.0; 3]).build(&scene).unwrap_err().kind(), ErrorKind::Camera);
    let too_short =
        Renderer::new().render_into(&scene, &front_camera(&scene, 4, 1.0), &unlit(), &mut [0; 63]);
    assert_eq!(too_short.unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(Picture::from_rgba(2, 2, vec![0; 15]).unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(Scene::open("gone.obj").unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn a_reused_renderer_remembers_nothing_and_threads_share_scenes() {
    let scenes = ["lighthouse", "gears", "hall"]
        .map(|name| Scene::open(project(&format!("assets/{name}.obj"))).unwrap());
    let work = |first: usize| {
        let mut renderer = Renderer::new();
        for k in first..first + 6 {
            let (scene, mut settings) = (
                &scenes[k % 3],
                Settings::default().with_samples([frusta::Samples::Eight, frusta::Samples::One][k % 2]),
            );
            (settings.shadows, settings.ground) = (k % 4 == 0, k % 5 == 0);
            let (camera, mut rgba) =
                (Camera::framing(scene, 150 - 20 * (k % 4) as u32, 70).unwrap(), Vec::new());
            rgba.resize(4 * 70 * camera.width() as usize, 77);
            renderer.render_into(scene, &camera, &settings, &mut rgba).unwrap();
            assert!(rgba == render(scene, &camera, &settings).rgba());
        }
    };
    std::thread::scope(|scope| {
        [0, 7].map(|first| scope.spawn(move || work(first))).map(|thread| thread.join().unwrap())
    });
}

#[test]
fn a_custom_shader_sees_each_point_as_it_is_and_runs_in_the_callers_pool() {
    let scene = Scene::builder(&CORNERS, &[[0, 0, 0], [0, 1, 2]])
        .uvs(&[[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]])
        .color(Color::rgb(255, 0, 255))
        .build()
        .unwrap();
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(2).thread_name(|_| "mine".to_owned()).build().unwrap();
    let names = Mutex::new(std::collections::HashSet::new());
    let shader = |point: &frusta::SurfacePoint| {
        names.lock().unwrap().insert(std::thread::current().name().map(str::to_owned));
        assert!(
            point.id == 1
                && point.object == 0
                && point.base_color == Vec3::new(1.0, 0.0, 1.0)
                && point.normal.abs_diff_eq(Vec3::Z, 1e-5)
        );
        Vec3::new(point.uv.x, point.position.y as f32 * 0.5 + 0.5, f32::NAN)
    };
    let picture = pool
        .install(|| Renderer::new().render_with(&scene, &front_camera(&scene, 100, 1.0), &unlit(), shader))
        .unwrap();
    assert_close(picture.pixel(70, 19), [byte(0.705), byte(0.805), 0.0], 0.6);
    assert_eq!(Vec::from_iter(names.into_inner().unwrap()), [Some("mine".to_owned())]);
}

/// Runs again as a child, which is how it sets its own environment.
#[test]
fn the_reference_assertion_fails_explains_and_updates() {
    if let Some(path) = std::env::var_os("REFERENCE_UNDER_TEST") {
        return frusta::assert_matches_reference(&quadrants(), path);
    }
    let folder = Folder::new();
    let passes = |update: &str| {
        let mut child = folder.command(std::env::current_exe().unwrap().to_str().unwrap());
        child
            .arg("the_reference_assertion")
            .env("REFERENCE_UNDER_TEST", "r.png")
            .env("FRUSTA_UPDATE", update);
        child.output().unwrap().status.success()
    };
    assert!(!passes("0"));
    Picture::from_rgba(16, 16, vec![255; 1024]).unwrap().save(folder.path("r.png")).unwrap();
    assert!(!passes(""));
    assert_eq!(folder.list(""), ["r.actual.png", "r.diff.png", "r.png"]);
    assert!(passes("1") && passes("") && folder.picture("r.png") == quadrants());
    assert_eq!(folder.list(""), ["r.png"]);
}
