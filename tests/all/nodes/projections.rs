//! Cameras with a matrix of their own.

use frusta::glam::DVec4;
use frusta::{CameraFile, Frustum};

use super::*;

fn with_row(matrix: DMat4, number: usize, row: DVec4) -> DMat4 {
    let mut rows = matrix.transpose();
    *rows.col_mut(number) = row;
    rows.transpose()
}

/// Its near plane is slanted, and cuts through what lies about 5 from the eye.
pub fn oblique(matrix: DMat4) -> DMat4 {
    with_row(matrix, 2, matrix.row(3) - DVec4::new(0.3, 0.1, -1.0, -5.0) * 0.2)
}

/// The triangle and the depth at each pixel, by casting the ray from the near plane to the far one.
fn cast_rays(camera: &Camera, positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> Vec<Option<(i32, f64)>> {
    let clip_from_world = camera.clip_from_view() * camera.view_from_world();
    let world_from_clip = clip_from_world.inverse();
    let (width, height) = (camera.width() as usize, camera.height() as usize);
    let cast = |pixel: usize| {
        let x = ((pixel % width) as f64 + 0.5) / width as f64 * 2.0 - 1.0;
        let y = 1.0 - ((pixel / width) as f64 + 0.5) / height as f64 * 2.0;
        let [start, other] = [1.0, 0.9].map(|z| world_from_clip.project_point3(DVec3::new(x, y, z)));
        let hits = oracle::cast(start, other - start, positions, triangles).into_iter().map(|(steps, id)| {
            let point = start.lerp(other, steps);
            (clip_from_world * point.extend(1.0), id, -camera.view_from_world().transform_point3(point).z)
        });
        let seen = hits.filter(|(clip, ..)| clip.z.abs() <= clip.w);
        seen.max_by(|a, b| (a.0.z / a.0.w).total_cmp(&(b.0.z / b.0.w))).map(|(_, id, depth)| (id, depth))
    };
    (0..width * height).map(cast).collect()
}

#[test]
fn any_invertible_matrix_matches_the_rays() {
    let (mesh, poses) = (ball_mesh(3), random_poses(9, 16));
    let (positions, triangles) = baked(3, &poses);
    let scenes = [
        scene_of(poses.iter().map(|&pose| (&mesh, pose))),
        Scene::builder(&positions, &triangles).build().unwrap(),
    ];
    let perspective = Frustum::symmetric(0.05, 0.04, 0.1, 7.0).perspective_rh();
    let parallel = Frustum::symmetric(3.0, 2.5, -2.0, 2.0).orthographic_rh();
    for (name, distance, matrix) in [
        ("plain", 6.0, perspective),
        ("tiny", 6.0, perspective * 1e-12),
        ("endless", 1.0, Frustum::symmetric(0.1, 0.1, 0.1, f64::INFINITY).perspective_rh()),
        ("oblique", 6.0, oblique(perspective)),
        ("upside down", 6.0, scaled(1.0, -1.0, 1.0) * perspective),
        ("farthest first", 6.0, scaled(1.0, 1.0, -1.0) * perspective),
        ("behind the eye", 0.1, parallel),
        ("sheared", 0.1, with_row(parallel, 0, DVec4::new(0.3, 0.1, 0.1, 0.0))),
        ("off its centre", 0.1, with_row(parallel, 3, DVec4::new(0.05, 0.02, -0.2, 1.0))),
    ] {
        let builder = Camera::builder(80, 60).eye([0.0, 0.0, distance]).projection(matrix);
        let wanted = cast_rays(&builder.build(&scenes[0]).unwrap(), &positions, &triangles);
        assert!(wanted.iter().flatten().count() > 300, "{name}");
        assert_eq!(wanted.iter().flatten().any(|hit| hit.1 < 0.0), distance < 1.0, "{name}");
        for scene in &scenes {
            let got = draw(scene, &builder.build(scene).unwrap(), &Settings::default());
            let wrong = wanted.iter().enumerate().filter(|&(pixel, hit)| {
                let (id, depth) = hit.unwrap_or((-1, 0.0));
                got.ids[pixel] != id || (f64::from(got.depth[pixel]) - depth).abs() > 1e-3
            });
            assert!(wrong.clone().count() <= 12, "{name}: {} pixels", wrong.count());
        }
    }
}

#[test]
fn a_frustums_own_matrix_gives_its_picture_and_a_flipped_one_its_mirror_image() {
    let scene = busy_scene();
    let mut settings =
        Settings::default().with_samples(Samples::One).with_background(frusta::Background::Transparent);
    (settings.cull, settings.ambient_occlusion) = (Cull::Back, true);
    for orthographic in [false, true] {
        let builder = Camera::builder(150, 110).eye([1.0, 2.0, 9.0]);
        let plain = builder.clone().orthographic(orthographic).build(&scene).unwrap();
        let through = |matrix: DMat4, settings: &Settings| {
            render(
                &scene,
                &builder.clone().projection(matrix * plain.clip_from_view()).build(&scene).unwrap(),
                settings,
            )
        };
        assert_alike(&through(DMat4::IDENTITY, &settings), &render(&scene, &plain, &settings));

        let mut even = settings.clone();
        even.ambient_occlusion = false;
        let rows: Vec<u8> =
            through(scaled(1.0, -1.0, 1.0), &even).rgba().chunks(600).rev().flatten().copied().collect();
        assert_alike(&Picture::from_rgba(150, 110, rows).unwrap(), &render(&scene, &plain, &even));
    }
}

#[test]
fn a_matrix_and_an_endless_frustum_are_saved_and_read_back() {
    let (scene, folder) = (busy_scene(), Folder::new());
    let builder = Camera::builder(40, 30).eye([1.0, 2.0, 6.0]);
    let endless = builder.clone().far(f64::INFINITY).build(&scene).unwrap();
    let own = builder.projection(oblique(endless.clip_from_view())).build(&scene).unwrap();
    folder.write("cameras.json", CameraFile::encode([("a", &endless), ("b", &own)]));
    let file = CameraFile::open(folder.path("cameras.json")).unwrap();
    let read: Vec<Camera> =
        file.cameras().iter().map(|stored| stored.builder().build(&scene).unwrap()).collect();
    assert_eq!(read, [endless, own]);
}

#[test]
fn a_matrix_that_makes_no_picture_is_refused() {
    let scene = busy_scene();
    let refusal = |builder: frusta::CameraBuilder| builder.build(&scene).unwrap_err().to_string();
    let builder = Camera::builder(8, 8).eye([0.0, 0.0, 5.0]);
    for matrix in [DMat4::ZERO, DMat4::NAN, with_row(DMat4::IDENTITY, 2, DVec4::new(0.1, 0.3, 0.0, 0.7))] {
        assert!(refusal(builder.clone().projection(matrix)).contains("invertible"));
    }
    assert!(refusal(builder.projection(DMat4::IDENTITY).near(1.0)).contains("its own near plane"));
}
