//! Coverage and depth: against the oracle, and watertight.

use fastrand::Rng;
use frusta::glam::{DVec3, Vec3};
use frusta::{Camera, Cull, Frustum, Renderer, Samples, Scene, Settings, SimdLevel};

use crate::oracle;
use crate::support::*;

type Mesh = (Vec<[f32; 3]>, Vec<[u32; 3]>);

fn build((positions, triangles): &Mesh) -> Scene {
    Scene::builder(positions, triangles).build().unwrap()
}

/// At the origin, looking down -z. At a depth of 1, a unit is a pixel and the top-left corner is (0, 0).
fn pixel_camera(scene: &Scene, [width, height]: [u32; 2]) -> Camera {
    let frustum = Frustum {
        left: 0.0,
        right: f64::from(width) / 2.0,
        bottom: -f64::from(height) / 2.0,
        top: 0.0,
        near: 0.5,
        far: 64.0,
    };
    Camera::builder(width, height)
        .eye([0.0; 3])
        .target([0.0, 0.0, -1.0])
        .frustum(frustum)
        .build(scene)
        .unwrap()
}

/// Patches of triangles of every size. Corners lie on whole sub-pixels, so that rounding cannot move
/// them, and often on pixel centres, where the fill rule decides.
fn soup(random: &mut Rng, [width, height]: [u32; 2], patches: usize) -> Mesh {
    let mut positions = Vec::new();
    for _ in 0..patches {
        let (reach, grid) = (
            random.choice([0.7_f32, 2.0, 5.0, 14.0, 45.0, 200.0]).unwrap(),
            random.choice([2.0, 256.0]).unwrap(),
        );
        let (middle, depth) =
            ([width, height].map(|side| random.f32() * side as f32), 1.0 + 20.0 * random.f32());
        for _ in 0..if reach > 20.0 { 3 } else { 100 } {
            let center = middle.map(|coordinate| coordinate + (random.f32() - 0.5) * 6.0 * reach.min(8.0));
            for _ in 0..3 {
                let [x, y] = center.map(|coordinate| {
                    ((coordinate + (random.f32() - 0.5) * 2.0 * reach) * grid).round() / grid
                });
                let z = depth * (1.0 + 0.2 * random.f32());
                positions.push([x * z, -y * z, -z]);
            }
        }
    }
    let triangles = (0..positions.len() as u32 / 3).map(|k| [3 * k, 3 * k + 1, 3 * k + 2]).collect();
    (positions, triangles)
}

/// Of the triangles that cover a sample, those that may win it. Rounding can swap two that are all
/// but level, and a back face is moved away by up to 1/64 of its depth.
fn contenders<'a>((positions, triangles): &Mesh, hits: &'a oracle::Hits) -> &'a [(f64, i32)] {
    const ROUNDING: f64 = 2e-6;
    let farthest_it_may_seem = |&(depth, id): &(f64, i32)| {
        let [a, b, c] = triangles[id as usize].map(|index| Vec3::from(positions[index as usize]).as_dvec3());
        let is_front = a.dot(b.cross(c)) < 0.0;
        depth * (1.0 + ROUNDING) * if is_front { 1.0 } else { 64.0 / 63.0 }
    };
    let limit = hits.iter().map(farthest_it_may_seem).fold(f64::INFINITY, f64::min);
    &hits[..hits.partition_point(|hit| hit.0 <= limit)]
}

/// The brute-force oracle culls nothing, so this also shows that culling changes nothing.
#[test]
fn random_triangles_match_the_oracle_at_any_size() {
    let sizes = [[1, 1], [3, 200], [64, 64], [65, 63], [257, 129], [200, 150], [997, 613]];
    for (seed, size) in (0..).zip(sizes) {
        let mesh = soup(&mut Rng::with_seed(seed), size, 60);
        let scene = build(&mesh);
        let camera = pixel_camera(&scene, size);
        let got = maps(&scene, &camera);
        let wanted = oracle::rasterize(&camera, &mesh.0, &mesh.1, [128; 2]);
        let mut near_ties = 0;
        for (pixel, hits) in wanted.iter().enumerate() {
            if hits.is_empty() {
                assert_eq!((got.ids[pixel], got.depth[pixel]), (-1, 0.0));
                continue;
            }
            let id = got.ids[pixel];
            let Some(&(depth, _)) = contenders(&mesh, hits).iter().find(|hit| hit.1 == id) else {
                panic!("pixel {pixel} of {size:?} has {id}, among {hits:?}");
            };
            assert!((f64::from(got.depth[pixel]) / depth - 1.0).abs() < 2e-3, "pixel {pixel} of {size:?}");
            near_ties += usize::from(id != hits[0].1);
        }
        assert!(near_ties <= wanted.len() / 500, "{near_ties} in {size:?}");
    }
}

#[test]
fn culling_changes_nothing_where_clusters_hide_each_other() {
    let (size, (ball, faces), mut random) = ([256, 192], ball(24), Rng::with_seed(3));
    let mut mesh: Mesh = Default::default();
    for _ in 0..40 {
        let (z, first) = (2.0 + 30.0 * random.f32(), mesh.0.len() as u32);
        let (center, radius) =
            ([random.f32() * 300.0 - 20.0, random.f32() * 230.0 - 20.0], 4.0 + 60.0 * random.f32());
        mesh.0.extend(ball.iter().map(|&[x, y, out]| {
            let ([x, y], z) = (
                [center[0] + x * radius, center[1] - y * radius].map(|pixel| (pixel * 256.0).round() / 256.0),
                z - 0.01 * out,
            );
            [x * z, -y * z, -z]
        }));
        mesh.1.extend(faces.iter().map(|face| face.map(|index| first + index)));
    }
    for shuffled in [false, true] {
        if shuffled {
            random.shuffle(&mut mesh.1);
        }
        let scene = build(&mesh);
        let camera = pixel_camera(&scene, size);
        let wanted = oracle::rasterize(&camera, &mesh.0, &mesh.1, [128; 2]);
        assert!(
            maps(&scene, &camera).ids
                == wanted.iter().map(|hits| hits.first().map_or(-1, |hit| hit.1)).collect::<Vec<i32>>()
        );
    }
}

/// Each triangle has a colour of its own, so a pixel is the mean of its samples' winners.
#[test]
fn each_of_four_samples_sees_the_oracles_triangle() {
    let size = [150, 100];
    let mut random = Rng::with_seed(9);
    let mesh = soup(&mut random, size, 40);
    let colors: Vec<Vec3> =
        mesh.1.iter().map(|_| Vec3::new(random.f32(), random.f32(), random.f32())).collect();
    let scene = build(&mesh);
    let camera = pixel_camera(&scene, size);
    let settings = unlit().with_samples(Samples::Four);
    let picture =
        Renderer::new().render_with(&scene, &camera, &settings, |point| colors[point.id as usize]).unwrap();

    let offsets = [[96, 32], [224, 96], [32, 160], [160, 224]];
    let samples = offsets.map(|offset| oracle::rasterize(&camera, &mesh.0, &mesh.1, offset));
    let mut shared_pixels = 0;
    for (pixel, &got) in picture.rgba().as_chunks::<4>().0.iter().enumerate() {
        let covered = || samples.iter().map(|hits| &hits[pixel]).filter(|hits| !hits.is_empty());
        assert_eq!(got[3], [0, 64, 128, 191, 255][covered().count()], "pixel {pixel}");
        if got[3] == 0 || covered().any(|hits| contenders(&mesh, hits).len() > 1) {
            continue;
        }
        let winners: Vec<i32> = covered().map(|hits| hits[0].1).collect();
        let mean = winners.iter().map(|&id| colors[id as usize]).sum::<Vec3>() / winners.len() as f32;
        assert_close(got, mean.to_array().map(|channel| byte(channel.into())), 0.6);
        shared_pixels += usize::from(winners.iter().any(|&id| id != winners[0]));
    }
    assert!(shared_pixels > 1000, "only {shared_pixels} pixels have several triangles");
}

/// Half-transparent, so that a sample's alpha counts the triangles that cover it.
fn alphas(mesh: &Mesh, camera: impl Fn(&Scene) -> Camera, settings: Settings) -> Vec<u8> {
    let folder = Folder::with(&[
        ("m.mtl", "newmtl a\nd 0.5"),
        ("m.obj", &format!("mtllib m.mtl\n{}", obj_text(&mesh.0, &mesh.1))),
    ]);
    let scene = folder.scene("m.obj");
    render(&scene, &camera(&scene), &settings).rgba().chunks(4).map(|pixel| pixel[3]).collect()
}

#[test]
fn a_closed_mesh_around_the_eye_covers_every_sample_exactly_once() {
    let mut random = Rng::with_seed(4);
    for (rings, fov, samples) in [
        (2, 150.0, Samples::One),
        (3, 0.5, Samples::Four),
        (7, 100.0, Samples::Sixteen),
        (120, 140.0, Samples::One),
        (5, 2.0, Samples::Eight),
    ] {
        for _ in 0..6 {
            let [eye, target] =
                [0.6, 2.0].map(|size| (DVec3::new(random.f64(), random.f64(), random.f64()) - 0.5) * size);
            let camera = |scene: &Scene| {
                Camera::builder(131, 77).eye(eye).target(target).fov(fov).build(scene).unwrap()
            };
            assert!(
                alphas(&ball(rings), camera, unlit().with_samples(samples)).iter().all(|&alpha| alpha == 128),
                "{rings} rings from {eye}"
            );
            let solid = build(&ball(rings));
            assert!(!maps(&solid, &camera(&solid)).ids.contains(&-1));
        }
    }
}

#[test]
fn a_fan_covers_every_sample_exactly_once_far_past_the_guard_band() {
    for radius in [300.0, 2e4, 3e5, 1e9] {
        // Its edges pass exactly through pixel centres.
        let spokes = [[1, 0], [2, 1], [1, 1], [0, 1], [-1, 3], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
        let rim =
            spokes.map(|[x, y]: [i8; 2]| [40.5 + f32::from(x) * radius, -30.5 + f32::from(y) * radius, -1.0]);
        let fan = (
            [[40.5, -30.5, -1.0]].into_iter().chain(rim).collect(),
            (0..10).map(|k| [0, 1 + k, 1 + (k + 1) % 10]).collect(),
        );
        assert!(
            alphas(&fan, |scene| pixel_camera(scene, [128, 70]), unlit()).iter().all(|&alpha| alpha == 128),
            "{radius}"
        );
    }
}

#[test]
fn the_top_and_left_edges_own_their_samples() {
    for side in [2, 30, 100] {
        let (low, high) = (1.5, 1.5 + side as f32);
        let square = build(&(
            vec![[low, -low, -1.0], [low, -high, -1.0], [high, -high, -1.0], [high, -low, -1.0]],
            vec![[0, 1, 2], [0, 2, 3]],
        ));
        for (pixel, id) in maps(&square, &pixel_camera(&square, [128, 128])).ids.into_iter().enumerate() {
            assert_eq!(
                id >= 0,
                [pixel % 128, pixel / 128].iter().all(|k| (1..1 + side).contains(k)),
                "pixel {pixel} of side {side}"
            );
        }
    }
}

#[test]
fn triangles_behind_through_and_around_the_eye_match_ray_casting() {
    let mut random = Rng::with_seed(5);
    for _ in 0..20 {
        let mesh: Mesh = (
            (0..18).map(|_| [0; 3].map(|_| 8.0 * random.f32() - 4.0)).collect(),
            (0..6).map(|k| [3 * k, 3 * k + 1, 3 * k + 2]).collect(),
        );
        let (scene, frustum) =
            (build(&mesh), Frustum { left: -0.3, right: 0.9, bottom: -0.7, top: 0.2, near: 0.5, far: 3.0 });
        let got = maps(
            &scene,
            &Camera::builder(80, 60)
                .eye([0.0; 3])
                .target([0.0, 0.0, -1.0])
                .frustum(frustum)
                .build(&scene)
                .unwrap(),
        );
        let differs = |&pixel: &usize| {
            let on_near_plane = DVec3::new(
                -0.3 + 0.015 * ((pixel % 80) as f64 + 0.5),
                0.2 - 0.015 * ((pixel / 80) as f64 + 0.5),
                -0.5,
            );
            let hit = oracle::cast(DVec3::ZERO, on_near_plane / 0.5, &mesh.0, &mesh.1)
                .into_iter()
                .find(|hit| (0.5..=3.0).contains(&hit.0));
            let (depth, id) = hit.unwrap_or((0.0, -1));
            id != got.ids[pixel] || (f64::from(got.depth[pixel]) - depth).abs() > 1e-5
        };
        // Snapping moves an edge across a few centres.
        assert!((0..4800).filter(differs).count() <= 8);
    }
}

#[test]
fn degenerate_and_non_finite_triangles_draw_nothing_and_harm_nothing() {
    let good = [[5.0, -5.0, -1.0], [5.0, -60.0, -1.0], [60.0, -5.0, -1.0]];
    let alone = build(&(good.to_vec(), vec![[0, 1, 2]]));
    let bad = [
        [f32::NAN, 0.0, -1.0],
        [f32::INFINITY, 0.0, -1.0],
        [0.0, 0.0, f32::NEG_INFINITY],
        [32.5, -32.5, -1.0],
        [0.0; 3],
    ];
    let scene = build(&(
        [&good[..], &bad].concat(),
        vec![[0, 1, 2], [0, 1, 3], [4, 1, 2], [0, 5, 2], [1, 2, 6], [0, 0, 1], [2, 2, 2], [7, 0, 1]],
    ));
    assert_eq!(
        maps(&scene, &pixel_camera(&scene, [64, 64])).ids,
        maps(&alone, &pixel_camera(&alone, [64, 64])).ids
    );
}

#[test]
fn a_huge_floor_reaches_the_horizon() {
    for size in [1e4, 1e9] {
        let floor =
            build(&(vec![[-size, -1.0, size], [size, -1.0, size], [0.0, -1.0, -size]], vec![[0, 1, 2]]));
        let camera =
            Camera::builder(40, 40).eye([0.0; 3]).target([0.0, 0.0, -1.0]).near(0.1).build(&floor).unwrap();
        assert_eq!(maps(&floor, &camera).ids, [[-1; 800], [0; 800]].concat(), "{size}");
    }
}

#[test]
fn at_equal_depth_the_front_wins_and_then_the_earlier() {
    for size in [1.5, 20.0, 500.0] {
        let corners = vec![[0.0, 0.0, -1.0], [0.0, -size * 1.2, -1.2], [size * 1.5, 0.0, -1.5]];
        let scene = build(&(corners, vec![[0, 2, 1], [1, 2, 0], [0, 1, 2], [2, 1, 0]]));
        let winner = |cull| {
            let mut settings = Settings::default();
            settings.cull = cull;
            let mut ids =
                Renderer::new().maps(&scene, &pixel_camera(&scene, [64, 64]), &settings).unwrap().ids;
            ids.retain(|&id| id >= 0);
            ids.dedup();
            ids
        };
        assert_eq!([Cull::None, Cull::Back, Cull::Front].map(winner), [[1], [1], [0]]);
    }
}

#[test]
fn the_same_model_looks_the_same_at_any_scale_and_far_from_the_origin() {
    let (positions, triangles) = ball(12);
    let picture = |scale: f64, offset: f64| {
        let moved = positions.iter().map(|&position| Vec3::from(position).as_dvec3() * scale + offset);
        let scene = parse(
            moved.map(|p| format!("v {:e} {:e} {:e}\n", p.x, p.y, p.z)).collect::<String>()
                + &obj_text(&[], &triangles),
        )
        .unwrap();
        let mut settings = Settings::default();
        (settings.shadows, settings.ambient_occlusion, settings.ground) = (true, true, true);
        render(&scene, &Camera::framing(&scene, 96, 72).unwrap(), &settings)
    };
    let plain = picture(1.0, 0.0);
    for (scale, offset) in [(1e-12, 0.0), (1e15, 0.0), (0.05, 5_400_000.0)] {
        let differing = picture(scale, offset)
            .rgba()
            .iter()
            .zip(plain.rgba())
            .filter(|&(a, b)| a.abs_diff(*b) > 2)
            .count();
        assert!(differing < 30, "{differing} channels differ at scale {scale} and offset {offset}");
    }
}

#[test]
fn every_level_and_thread_count_gives_the_same_bits_for_random_triangles() {
    let scene = build(&soup(&mut Rng::with_seed(6), [200, 140], 40));
    let (camera, settings) = (pixel_camera(&scene, [200, 140]), Settings::default());
    let wanted = (render(&scene, &camera, &settings), maps(&scene, &camera));
    for (level, threads) in [
        (SimdLevel::Scalar, 1),
        (SimdLevel::Sse4, 2),
        (SimdLevel::Avx2, 7),
        (SimdLevel::Avx512, 3),
        (SimdLevel::Neon, 5),
    ] {
        // A level that this CPU lacks is an error, and has a test of its own. Every CPU has the first.
        let Ok(mut renderer) = Renderer::with_simd(level) else { continue };
        assert_eq!(renderer.simd(), level);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let got = pool.install(|| {
            (
                renderer.render(&scene, &camera, &settings).unwrap(),
                renderer.maps(&scene, &camera, &settings).unwrap(),
            )
        });
        assert!(got == wanted, "{level}");
    }
}
