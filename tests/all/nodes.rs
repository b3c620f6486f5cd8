//! Scenes that move: nodes, poses and new vertices.

mod background;
mod crowds;
mod lamps;
mod outputs;
mod projections;
mod transport;

use fastrand::Rng;
use frusta::glam::{DMat3, DMat4, DVec3, Vec3};
use frusta::{Alpha, Camera, Cull, ErrorKind, Frame, Light, Material, Mesh, Output, Picture, Renderer};
use frusta::{Samples, Scene, Settings, Shading, SimdLevel, TextureMap};

use crate::oracle;
use crate::support::*;

const ALL: [Output; 10] = [
    Output::Color,
    Output::Linear,
    Output::Depth,
    Output::Normals,
    Output::Mask,
    Output::Nodes,
    Output::Triangles,
    Output::Ids,
    Output::Barycentrics,
    Output::Positions,
];

fn draw(scene: &Scene, camera: &Camera, settings: &Settings) -> Frame {
    Renderer::new().draw(scene, camera, settings, &ALL).unwrap()
}

fn at(x: f64, y: f64, z: f64) -> DMat4 {
    DMat4::from_translation(DVec3::new(x, y, z))
}

fn scaled(x: f64, y: f64, z: f64) -> DMat4 {
    DMat4::from_scale(DVec3::new(x, y, z))
}

fn ball_mesh(rings: u32) -> Mesh {
    let (positions, triangles) = ball(rings);
    Mesh::builder(&positions, &triangles).build().unwrap()
}

/// From -1 to 1, facing +z.
fn square(material: &Material) -> Mesh {
    let positions = [[-1.0_f32, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
    let uvs = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    Mesh::builder(&positions, &[[0, 1, 2], [0, 2, 3]]).uvs(&uvs).material(material).build().unwrap()
}

fn scene_of<'a>(nodes: impl IntoIterator<Item = (&'a Mesh, DMat4)>) -> Scene {
    let mut scene = Scene::new();
    nodes.into_iter().for_each(|(mesh, pose)| _ = scene.add(mesh, pose).unwrap());
    scene
}

fn looking_from(eye: [f64; 3], scene: &Scene) -> Camera {
    Camera::builder(150, 110).eye(eye).fov(50.0).near(0.1).far(100.0).build(scene).unwrap()
}

/// Turned, stretched and sheared, and half of them mirrored.
fn random_poses(seed: u64, count: usize) -> Vec<DMat4> {
    let mut random = Rng::with_seed(seed);
    let mut vector = || DVec3::from_array(std::array::from_fn(|_| 2.0 * random.f64() - 1.0));
    let mut pose = |number: usize| {
        let shear = DMat3::IDENTITY + DMat3::from_cols(vector(), vector(), vector()) * 0.3;
        let turn = DMat4::from_axis_angle(vector().normalize(), 3.0 * vector().x);
        let mirror = scaled(if number.is_multiple_of(2) { 0.5 } else { -0.5 }, 0.7, 0.4);
        DMat4::from_translation(vector() * 2.5) * turn * DMat4::from_mat3(shear) * mirror
    };
    (0..count).map(&mut pose).collect()
}

/// The copies as one list of triangles, whose outsides are their fronts.
fn baked(rings: u32, poses: &[DMat4]) -> (Vec<[f32; 3]>, Vec<[u32; 3]>) {
    let (own_positions, own_triangles) = ball(rings);
    let (mut positions, mut triangles) = (Vec::new(), Vec::new());
    for pose in poses {
        let first = positions.len() as u32;
        let place = |&point: &[f32; 3]| pose.transform_point3(Vec3::from(point).into()).as_vec3().to_array();
        positions.extend(own_positions.iter().map(place));
        let order = if pose.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
        triangles.extend(own_triangles.iter().map(|triangle| order.map(|k| first + triangle[k])));
    }
    (positions, triangles)
}

/// Rounding moves a few vertices by a sub-pixel.
#[track_caller]
fn assert_nearly_all(agree: impl Iterator<Item = bool>) {
    let (wrong, all) = agree.fold((0, 0), |(wrong, all), agrees| (wrong + usize::from(!agrees), all + 1));
    assert!(all > 500 && wrong * 500 <= all, "{wrong} of {all} disagree");
}

#[track_caller]
fn assert_alike(a: &Picture, b: &Picture) {
    let pixels = a.rgba().chunks(4).zip(b.rgba().chunks(4));
    assert_nearly_all(pixels.map(|(a, b)| a.iter().zip(b).all(|(a, b)| a.abs_diff(*b) <= 2)));
}

#[test]
fn nodes_match_the_oracle_and_a_mirror_keeps_the_outside_in_front() {
    for (seed, rings) in [(1, 3), (2, 10), (3, 40)] {
        let (poses, mesh) = (random_poses(seed, 24), ball_mesh(rings));
        let scene = scene_of(poses.iter().map(|&pose| (&mesh, pose)));
        let camera = looking_from([1.0, 2.0, 7.0], &scene);
        let mut settings = Settings::default();
        settings.cull = Cull::Back;
        let got = draw(&scene, &camera, &settings);

        let (positions, triangles) = baked(rings, &poses);
        let wanted = oracle::rasterize(&camera, &positions, &triangles, [128; 2]);
        assert!(wanted.iter().filter(|hits| !hits.is_empty()).count() > 3000);
        let count = mesh.triangle_count() as i32;
        assert_nearly_all(wanted.iter().enumerate().map(|(pixel, hits)| {
            let labels = [got.ids[pixel], got.nodes[pixel], got.triangles[pixel], got.mask[pixel].into()];
            let Some(&(depth, id)) = hits.first() else { return labels == [-1, -1, -1, 0] };
            labels == [id, id / count, id % count, 1]
                && (f64::from(got.depth[pixel]) / depth - 1.0).abs() < 1e-3
        }));
    }
}

#[test]
fn a_pose_shades_as_the_same_vertices_baked() {
    let (positions, triangles) = ball(12);
    let uvs: Vec<[f32; 2]> = positions.iter().map(|&[x, y, z]| [x + z, y]).collect();
    let map = TextureMap::new(quadrants());
    let material =
        Material::builder().base_color_map(&map).normal_map(&map, 0.3).roughness(0.4).double_sided(false);
    let material = material.build().unwrap();
    let build = |positions: &[[f32; 3]], triangles: &[[u32; 3]], normals: &[[f32; 3]]| {
        Mesh::builder(positions, triangles).normals(normals).uvs(&uvs).material(&material).build().unwrap()
    };
    let mesh = build(&positions, &triangles, &positions);

    let poses = random_poses(4, 8);
    let still: Vec<Mesh> = poses
        .iter()
        .map(|pose| {
            let for_normals = DMat3::from_mat4(*pose).inverse().transpose().as_mat3();
            let normals: Vec<[f32; 3]> =
                positions.iter().map(|&normal| (for_normals * Vec3::from(normal)).into()).collect();
            let (positions, triangles) = baked(12, &[*pose]);
            build(&positions, &triangles, &normals)
        })
        .collect();
    let posed = scene_of(poses.iter().map(|&pose| (&mesh, pose)));
    let still = scene_of(still.iter().map(|mesh| (mesh, DMat4::IDENTITY)));
    let camera = looking_from([0.0, 1.0, 6.0], &posed);
    for (shading, flat) in [(Shading::Studio, false), (Shading::Normals, true), (Shading::Wireframe, false)] {
        let mut settings = Settings::default().with_shading(shading).with_samples(Samples::One);
        settings.flat = flat;
        assert_alike(&render(&posed, &camera, &settings), &render(&still, &camera, &settings));
    }
}

#[test]
fn a_small_part_far_from_the_origin_looks_as_it_does_there() {
    let mesh = ball_mesh(16);
    let [near, far] = [0.0, 3e8].map(|offset| {
        let mut scene = scene_of([(&mesh, at(offset, offset, 0.0) * scaled(0.01, 0.01, 0.01))]);
        scene.add(&mesh, at(0.0, 0.0, -1e7)).unwrap();
        let camera =
            Camera::builder(100, 100).eye([offset + 0.02, offset, 0.04]).target([offset, offset, 0.0]);
        draw(&scene, &camera.build(&scene).unwrap(), &Settings::default())
    });
    assert!(near.mask.iter().filter(|&&seen| seen == 1).count() > 3000);
    assert_alike(near.color.as_ref().unwrap(), far.color.as_ref().unwrap());
    assert_nearly_all(near.depth.iter().zip(&far.depth).map(|(a, b)| (a - b).abs() < 1e-6));
}

#[test]
fn moving_hiding_and_removing_give_the_scene_that_was_built_so() {
    let (mesh, poses) = (ball_mesh(6), random_poses(5, 5));
    let mut scene = scene_of(poses.iter().map(|&pose| (&mesh, pose)));
    let ids: Vec<_> = scene.nodes().collect();
    let camera = looking_from([0.0, 0.0, 8.0], &scene);
    let picture = |scene: &Scene| render(scene, &camera, &Settings::default());
    let before = picture(&scene);

    scene.set_pose(ids[3], at(0.0, 1.0, 2.0)).unwrap();
    let moved = [poses[0], poses[1], poses[2], at(0.0, 1.0, 2.0), poses[4]];
    assert!(
        picture(&scene) != before && picture(&scene) == picture(&scene_of(moved.map(|pose| (&mesh, pose))))
    );

    scene.set_visible(ids[0], false).unwrap();
    scene.remove(ids[1]).unwrap();
    assert_eq!(picture(&scene), picture(&scene_of(moved[2..].iter().map(|&pose| (&mesh, pose)))));
    let mut seen = draw(&scene, &camera, &Settings::default()).nodes;
    seen.sort_unstable();
    seen.dedup();
    assert_eq!(seen, [-1, 2, 3, 4]);
    assert_eq!(scene.add(&mesh, DMat4::IDENTITY).unwrap().number(), 5);
}

#[test]
fn new_vertices_give_the_picture_of_a_new_mesh() {
    let (mut positions, mut triangles) = ball(40);
    let mut random = Rng::with_seed(6);
    random.shuffle(&mut triangles);
    let mesh = Mesh::builder(&positions, &triangles).build().unwrap();
    let scene = scene_of([(&mesh, DMat4::IDENTITY)]);
    let camera = looking_from([1.0, 1.0, 4.0], &scene);
    for step in 0..4 {
        let before = draw(&scene, &camera, &Settings::default());
        positions.iter_mut().for_each(|point| point[0] += 0.3 * (4.0 * point[1]).sin());
        if step == 2 {
            random.shuffle(&mut positions);
        }
        mesh.set_vertices(&positions, None).unwrap();
        let fresh = Scene::builder(&positions, &triangles).build().unwrap();
        let after = draw(&scene, &camera, &Settings::default());
        assert!(after != before && after == draw(&fresh, &camera, &Settings::default()), "step {step}");
        assert_eq!(scene.bounds(), fresh.bounds());
    }
}

#[test]
fn bad_input_is_an_error_and_leaves_the_scene_as_it_was() {
    let mesh = ball_mesh(4);
    let mut scene = scene_of([(&mesh, at(1.0, 0.0, 0.0)), (&mesh, DMat4::IDENTITY)]);
    let [kept, gone] = [0, 1].map(|number| scene.node_numbered(number).unwrap());
    scene.remove(gone).unwrap();
    let before = (framed(&scene), scene.to_bytes().unwrap());

    let cause = |result: frusta::Result<()>| result.unwrap_err().to_string();
    for pose in [at(f64::NAN, 0.0, 0.0), scaled(f64::INFINITY, 1.0, 1.0), scaled(1e300, 1.0, 1.0)] {
        assert!(cause(scene.set_pose(kept, pose)).contains("finite"));
        assert_eq!(scene.add(&mesh, pose).unwrap_err().kind(), ErrorKind::Usage);
    }
    assert!(cause(scene.set_pose(kept, at(1.0, 2.0, 3.0).transpose())).contains("transposed"));
    for result in [scene.set_pose(gone, DMat4::IDENTITY), scene.set_visible(gone, true), scene.remove(gone)] {
        assert_eq!(cause(result), "node 1 is not in this scene");
    }
    assert_eq!(
        cause(mesh.set_vertices(&[[0.0_f32; 3]; 3], None)),
        "the mesh has 26 vertices, and was given 3"
    );
    assert!(cause(mesh.set_vertices(&ball(4).0, Some(&[[0.0; 3]]))).contains("1 normals"));
    assert!(scene.add(Light::point(-1.0), DMat4::IDENTITY).is_err());
    assert!(Material::builder().roughness(f32::NAN).build().is_err());
    assert!((framed(&scene), scene.to_bytes().unwrap()) == before);
}

#[test]
fn a_flattened_pose_draws_what_is_left() {
    let mesh = ball_mesh(24);
    let drawn = |pose: DMat4| {
        let scene = scene_of([(&mesh, pose)]);
        draw(&scene, &front_camera(&scene, 100, 2.0), &Settings::default())
    };
    let (whole, disc) = (drawn(DMat4::IDENTITY), drawn(scaled(1.0, 1.0, 0.0)));
    assert_eq!(disc.mask, whole.mask);
    for pixel in (0..disc.mask.len()).filter(|&pixel| disc.mask[pixel] == 1) {
        assert!(
            Vec3::from(disc.normals[pixel]).abs_diff_eq(Vec3::Z, 1e-5)
                && (disc.depth[pixel] - 10.0).abs() < 1e-5
        );
    }
    assert!(!drawn(scaled(0.0, 0.0, 0.0)).mask.contains(&1));
}

#[test]
fn an_empty_scene_is_all_background() {
    let scene = Scene::new();
    let mut settings = unlit().with_shading(Shading::Studio);
    (settings.shadows, settings.ambient_occlusion, settings.ground) = (true, true, true);
    let frame = draw(&scene, &Camera::framing(&scene, 70, 70).unwrap(), &settings);
    assert!(
        frame.color.unwrap().rgba().iter().all(|&byte| byte == 0)
            && frame.nodes.iter().all(|&node| node == -1)
    );
}

/// Every kind of node, light and surface at once.
fn busy_scene() -> Scene {
    let map = TextureMap::new(quadrants());
    let glass = Material::builder().base_color([1.0, 1.0, 1.0, 0.5]).base_color_map(&map).alpha(Alpha::Blend);
    let metal = Material::builder().metallic(1.0).metallic_roughness_map(&map).normal_map(&map, 0.2);
    let meshes = [ball_mesh(9), square(&glass.build().unwrap()), square(&metal.build().unwrap())];
    let mut scene = scene_of(meshes.iter().cycle().zip(random_poses(7, 30)));
    scene.add(&Scene::open(project("assets/lighthouse.obj")).unwrap(), scaled(0.2, 0.2, -0.2)).unwrap();
    scene.add(Light::directional(2.0), DMat4::from_rotation_x(-1.0)).unwrap();
    scene.add(Light::spot(30.0).with_cone(0.3, 1.4), at(0.5, 0.0, 3.0)).unwrap();
    scene.add(Light::point(5.0).with_color([1.0, 0.5, 0.2]).with_range(6.0), at(0.0, 2.0, 2.0)).unwrap();
    scene.add(Light::ambient(0.1), DMat4::IDENTITY).unwrap();
    scene
}

#[test]
fn the_bits_are_the_same_at_every_level_and_thread_count() {
    let scene = busy_scene();
    let plain = looking_from([1.0, 2.0, 6.0], &scene);
    let oblique =
        Camera::builder(90, 70).pose(plain.pose()).projection(projections::oblique(plain.clip_from_view()));
    let mut settings = Settings::default();
    (settings.shadows, settings.ground) = (true, true);
    for camera in [plain.clone(), oblique.build(&scene).unwrap()] {
        let wanted = draw(&scene, &camera, &settings);
        let levels =
            [SimdLevel::Scalar, SimdLevel::Sse4, SimdLevel::Avx2, SimdLevel::Avx512, SimdLevel::Neon];
        let renderers = levels.into_iter().filter_map(|level| Renderer::with_simd(level).ok());
        for (mut renderer, threads) in renderers.zip([1, 3, 7].into_iter().cycle()) {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert!(
                pool.install(|| renderer.draw(&scene, &camera, &settings, &ALL)).unwrap() == wanted,
                "{renderer:?}"
            );
        }
    }
}
