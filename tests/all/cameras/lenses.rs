//! Pictures through real lenses, against a ray caster.

use frusta::glam::{DMat4, DVec2, DVec3, Vec3};
use frusta::{Alpha, Camera, CameraBuilder, Cull, Distortion, Intrinsics, Material, Mesh, Picture, Renderer};
use frusta::{Samples, Scene, Settings, Shading, SimdLevel, TextureMap};

use super::ray_caster::{cast, pixel_of, ray_through, rays};
use crate::support::*;

const WIDTH: u32 = 150;
const HEIGHT: u32 = 100;
const ALL_SAMPLES: [Samples; 4] = [Samples::One, Samples::Four, Samples::Eight, Samples::Sixteen];

/// At the origin, with the world's axes for its own.
fn looking_through(lens: frusta::Result<Distortion>, focal: f64, [cx, cy]: [f64; 2]) -> CameraBuilder {
    let intrinsics = Intrinsics { fx: focal, fy: 1.02 * focal, cx, cy };
    Camera::builder(WIDTH, HEIGHT).pose(DMat4::IDENTITY).intrinsics(intrinsics).distortion(lens.unwrap())
}

fn barrel() -> CameraBuilder {
    looking_through(Distortion::opencv(&[-0.3, 0.1, 0.002, -0.001, -0.01]), 110.0, [75.0, 50.0])
}

/// It folds over inside the picture.
fn folding() -> CameraBuilder {
    looking_through(Distortion::opencv(&[-0.4, 0.0, 0.0, 0.0]), 100.0, [70.0, 52.0])
}

/// It sees all around, and has no rays in the picture's corners.
fn all_around() -> CameraBuilder {
    looking_through(Distortion::fisheye(&[0.0; 4]), 22.0, [74.5, 49.5])
}

fn lenses() -> Vec<CameraBuilder> {
    let rational = [2.1, 0.6, 0.001, 0.002, 0.01, 2.4, 1.2, 0.1];
    let prism = [0.02, -0.01, 0.003, -0.0004, 0.002, -0.001, 0.003, 0.001];
    vec![
        barrel(),
        folding(),
        all_around(),
        looking_through(Distortion::opencv(&[0.2, 0.05, 0.0, 0.0]), 60.0, [75.0, 50.0]).skew(7.0),
        looking_through(Distortion::fisheye(&prism), 45.0, [72.0, 47.0]),
        // Parts of large pictures: a corner, and where a fisheye looks sideways.
        looking_through(Distortion::opencv(&rational), 700.0, [600.0, 380.0]),
        looking_through(Distortion::fisheye(&[-0.02, 0.004, 0.0, 0.0]), 330.0, [-430.0, 60.0]),
    ]
}

type Triangles = (Vec<[f32; 3]>, Vec<[u32; 3]>);

/// Of this size, at distances from 1 to 3, in the directions of some of the camera's pixels.
fn scattered(camera: &Camera, count: u32, size: f32) -> Triangles {
    let mut random = fastrand::Rng::with_seed(count.into());
    let directions: Vec<DVec3> = rays(camera).into_iter().flatten().collect();
    let mut positions = Vec::new();
    for _ in 0..count {
        let middle = directions[random.usize(..directions.len())].as_vec3() * (1.0 + 2.0 * random.f32());
        let mut corner = || middle + (Vec3::new(random.f32(), random.f32(), random.f32()) - 0.5) * size;
        positions.extend([corner(), corner(), corner()].map(<[f32; 3]>::from));
    }
    (positions, (0..count).map(|k| [3 * k, 3 * k + 1, 3 * k + 2]).collect())
}

fn scene_of((positions, triangles): &Triangles) -> Scene {
    Scene::builder(positions, triangles).build().unwrap()
}

fn with_material(mesh: frusta::MeshBuilder, material: frusta::MaterialBuilder) -> Scene {
    let mut scene = Scene::new();
    let material = material.double_sided(true).build().unwrap();
    scene.add(&mesh.material(&material).build().unwrap(), DMat4::IDENTITY).unwrap();
    scene
}

fn glass() -> frusta::MaterialBuilder {
    Material::builder().base_color([1.0, 1.0, 1.0, 0.4]).alpha(Alpha::Blend)
}

fn alphas(picture: &Picture) -> Vec<u8> {
    picture.rgba().chunks(4).map(|pixel| pixel[3]).collect()
}

fn clear(samples: Samples) -> Settings {
    unlit().with_samples(samples)
}

#[track_caller]
fn assert_as_cast(scene: &Scene, camera: &CameraBuilder, (positions, triangles): &Triangles) {
    let camera = camera.build(scene).unwrap();
    let (found, wanted) = (maps(scene, &camera), cast(&camera, positions, triangles));
    let is_right = |&(pixel, &(id, depth)): &(usize, &(i32, f64))| {
        // A fisheye's depth passes through zero.
        found.ids[pixel] == id && (f64::from(found.depth[pixel]) - depth).abs() <= 1e-4 * depth.abs() + 1e-6
    };
    let wrong = wanted.len() - wanted.iter().enumerate().filter(is_right).count();
    let seen = wanted.iter().filter(|(id, _)| *id >= 0).count();
    assert!(seen > 200 && wrong <= seen / 1000, "{wrong} wrong and {seen} seen by {camera:?}");
}

#[test]
fn triangles_of_any_size_are_where_the_rays_meet_them() {
    for camera in lenses() {
        let plain = camera.build(&Scene::new()).unwrap();
        let pixel = 2.0 / plain.intrinsics().unwrap().fx as f32;
        // The last reach behind the eye.
        for (count, size) in [(3000, 2.0 * pixel), (300, 20.0 * pixel), (40, 6.0)] {
            let triangles = scattered(&plain, count, size);
            assert_as_cast(&scene_of(&triangles), &camera, &triangles);
        }
    }
}

#[test]
fn one_huge_triangle_bends_and_is_cut_by_the_near_and_far_planes() {
    let wall = (vec![[-900.0, -700.0, 1.0], [800.0, -600.0, 1.5], [1.0, 900.0, 0.5]], vec![[0, 1, 2]]);
    let floor = (vec![[-500.0, 0.1, -300.0], [500.0, 0.1, -300.0], [0.0, 0.1, 800.0]], vec![[0, 1, 2]]);
    for camera in lenses().into_iter().take(5) {
        for triangle in [&wall, &floor] {
            assert_as_cast(&scene_of(triangle), &camera, triangle);
        }
        assert_as_cast(&scene_of(&floor), &camera.near(0.3).far(1.5), &floor);
    }
    let long = looking_through(Distortion::opencv(&[-0.2, 0.0, 0.0, 0.0]), 600.0, [75.0, -20.0]);
    assert_as_cast(&scene_of(&floor), &long.near(0.6).far(2.0), &floor);
}

#[test]
fn nodes_keep_their_places_and_their_fronts() {
    let (positions, triangles) = ball(12);
    let mesh = Mesh::builder(&positions, &triangles).build().unwrap();
    let (mut scene, mut whole) = (Scene::new(), Triangles::default());
    for (place, mirror) in [([0.5, 0.0, 3.0], 1.0), ([-3.0, 0.5, -0.5], -1.0), ([2.0, -1.0, -2.0], 1.0)] {
        let pose = DMat4::from_translation(place.into()) * DMat4::from_scale(DVec3::new(mirror, 1.0, 1.0));
        scene.add(&mesh, pose).unwrap();
        whole.1.extend(triangles.iter().map(|triangle| triangle.map(|index| index + whole.0.len() as u32)));
        whole
            .0
            .extend(positions.iter().map(|&point| pose.as_mat4().transform_point3(point.into()).to_array()));
    }
    let camera = all_around().eye([0.1, 0.2, 0.3]).target([1.0, 0.0, 3.0]).build(&scene).unwrap();
    let mut settings = Settings::default();
    settings.cull = Cull::Back;
    let found = Renderer::new().maps(&scene, &camera, &settings).unwrap();
    for (pixel, (id, depth)) in cast(&camera, &whole.0, &whole.1).into_iter().enumerate() {
        assert!((f64::from(found.depth[pixel]) - depth).abs() < 1e-3 && (found.ids[pixel] < 0) == (id < 0));
    }
    for (ray, normal) in
        rays(&camera).into_iter().zip(found.normals).filter(|(_, normal)| *normal != [0.0; 3])
    {
        assert!(camera.pose().transform_vector3(Vec3::from(normal).as_dvec3()).dot(ray.unwrap()) < 0.3);
    }
}

/// A crack would lower a pixel's alpha, and an overlap of glass would raise it.
#[test]
fn each_ray_meets_a_closed_surface_just_once_and_the_rest_is_background() {
    for camera in lenses() {
        let plain = camera.build(&Scene::new()).unwrap();
        let has_ray: Vec<bool> = rays(&plain).iter().map(Option::is_some).collect();
        let width = WIDTH as usize;
        let is_inner = |&pixel: &usize| {
            let beside = [pixel - width - 1, pixel - width + 1, pixel + width - 1, pixel + width + 1];
            beside.iter().all(|&other| has_ray[other] == has_ray[pixel])
        };
        let inner: Vec<usize> = (width + 1..has_ray.len() - width - 1).filter(is_inner).collect();
        for (positions, triangles) in [ball(4), ball(100)] {
            let mesh = || Mesh::builder(&positions, &triangles);
            for (scene, alpha) in
                [(with_material(mesh(), Material::builder()), 255), (with_material(mesh(), glass()), 102)]
            {
                for samples in ALL_SAMPLES {
                    let found = alphas(&render(&scene, &camera.build(&scene).unwrap(), &clear(samples)));
                    let wrong =
                        inner.iter().find(|&&pixel| found[pixel] != if has_ray[pixel] { alpha } else { 0 });
                    assert_eq!(wrong, None, "{samples:?} of {} triangles by {plain:?}", triangles.len());
                }
            }
        }
    }
}

#[test]
fn an_edge_is_smoothed_by_the_share_of_each_pixel_that_it_covers() {
    let triangle = (vec![[-90.0, 0.3, 1.0], [90.0, 0.3, 1.0], [0.0, 90.0, 1.0]], vec![[0, 1, 2]]);
    let scene = scene_of(&triangle);
    let camera = barrel().build(&scene).unwrap();
    let picture = render(&scene, &camera, &clear(Samples::Sixteen));
    for x in [-0.7, -0.4, 0.0, 0.2, 0.6] {
        let column = pixel_of(&camera, DVec3::new(x, 0.3, 1.0)).x.round();
        let is_below = |step: &u32| {
            let ray = ray_through(&camera, DVec2::new(column, 60.0 + f64::from(*step) / 32.0)).unwrap();
            ray.y > 0.3 * ray.z
        };
        let edge = 60.0 + f64::from((0..1280).find(is_below).unwrap()) / 32.0;
        let covered: f64 = (0..HEIGHT).map(|y| f64::from(picture.pixel(column as u32, y)[3]) / 255.0).sum();
        assert!((covered - (f64::from(HEIGHT) - 0.5 - edge)).abs() < 0.15, "{covered} below {edge}");
    }
}

#[test]
fn lines_wires_and_points_follow_their_curves() {
    let ahead = [[-0.7, 0.35, 1.0], [0.7, 0.3, 1.1], [0.1, -0.4, 1.0]];
    let around = [[-2.0, 0.9, -0.5], [2.0, 0.9, 1.5], [0.5, -1.0, -0.3]];
    for (camera, corners) in [(barrel(), ahead), (all_around(), around)] {
        let lines = Scene::builder(&corners, &[]).lines(&[[0, 1], [1, 2], [2, 0]]).build().unwrap();
        let face = Scene::builder(&corners, &[[0, 1, 2]]).build().unwrap();
        let points = Scene::builder(&corners, &[]).points(&[0, 1, 2]).build().unwrap();
        let camera = camera.build(&lines).unwrap();
        let corners = corners.map(|corner| Vec3::from(corner).as_dvec3());
        let along = |step: usize| {
            corners[step / 2000].lerp(corners[(step / 2000 + 1) % 3], (step % 2000) as f64 / 2000.0)
        };
        let curve: Vec<DVec2> = (0..6000).map(|step| pixel_of(&camera, along(step))).collect();
        let dots = corners.map(|corner| pixel_of(&camera, corner));

        for (scene, shading, marks, half_width) in [
            (&lines, Shading::Unlit, &curve[..], 0.75),
            (&face, Shading::Wireframe, &curve[..], 0.5),
            (&points, Shading::Unlit, &dots[..], 1.5),
        ] {
            let found = alphas(&render(scene, &camera, &clear(Samples::One).with_shading(shading)));
            let mut distances = vec![f64::INFINITY; found.len()];
            for (mark, near) in marks.iter().flat_map(|mark| (0..49).map(move |near| (mark, near))) {
                let pixel = mark.round() + DVec2::new((near % 7 - 3).into(), (near / 7 - 3).into());
                let distance = &mut distances[pixel.y as usize * WIDTH as usize + pixel.x as usize];
                *distance = distance.min(pixel.distance(*mark));
            }
            for (pixel, (alpha, distance)) in found.into_iter().zip(distances).enumerate() {
                // Ends are square.
                let center = DVec2::new((pixel as u32 % WIDTH).into(), (pixel as u32 / WIDTH).into());
                let reach =
                    half_width * if dots.iter().any(|dot| dot.distance(center) < 3.0) { 1.42 } else { 1.0 };
                let is_right = if alpha > 0 { distance < reach + 0.03 } else { distance > half_width - 0.03 };
                assert!(is_right, "{shading:?}: {alpha} at {center}, {distance} away");
            }
        }
    }
}

#[test]
fn a_single_sided_wireframe_shows_only_its_fronts() {
    let material = Material::builder().wireframe(true).double_sided(false).build().unwrap();
    let corners = [[0.0, 0.0, 1.0], [0.0, 0.3, 1.0], [0.3, 0.0, 1.0]];
    for (triangle, is_front) in [([0, 1, 2], true), ([0, 2, 1], false)] {
        let mut scene = Scene::new();
        scene
            .add(&Mesh::builder(&corners, &[triangle]).material(&material).build().unwrap(), DMat4::IDENTITY)
            .unwrap();
        let picture = render(&scene, &barrel().build(&scene).unwrap(), &unlit());
        assert_eq!(alphas(&picture).contains(&255), is_front);
    }
}

#[test]
fn a_wide_point_stops_where_the_lens_folds_over() {
    let scene = Scene::builder(&[[0.8, 0.0, 1.0]], &[]).points(&[0]).build().unwrap();
    let camera = folding().build(&scene).unwrap();
    let mut settings = clear(Samples::One);
    settings.point_size = 20.0;
    let found = alphas(&render(&scene, &camera, &settings));
    assert!(found.iter().filter(|&&alpha| alpha > 0).count() > 150);
    assert!(found.iter().zip(rays(&camera)).all(|(&alpha, ray)| alpha == 0 || ray.is_some()));
}

/// A wall at z = 1 with stripes across x, each this wide, which are white or else black and clear.
fn striped_wall(stripe: f32, alpha: Alpha) -> Scene {
    let texels = (0..64).flat_map(|texel| [if texel < 32 { 255 } else { 0 }; 4]);
    let map = TextureMap::new(Picture::from_rgba(64, 1, texels.collect()).unwrap());
    let corners = [[-50.0, -50.0, 1.0], [50.0, -50.0, 1.0], [0.0, 50.0, 1.0]];
    let uvs = corners.map(|[x, ..]| [x / (2.0 * stripe), 0.5]);
    with_material(
        Mesh::builder(&corners, &[[0, 1, 2]]).uvs(&uvs),
        Material::builder().base_color_map(&map).alpha(alpha),
    )
}

#[test]
fn textures_and_cut_outs_are_as_sharp_as_each_pixel_allows() {
    for camera in [barrel(), lenses().swap_remove(5)] {
        let camera = camera.near(0.1).far(10.0).build(&Scene::new()).unwrap();
        let pixel = 1.0 / camera.intrinsics().unwrap().fx;
        let stripe = 12.0 * pixel;
        let painted = render(&striped_wall(stripe as f32, Alpha::Opaque), &camera, &clear(Samples::One));
        let cut = render(&striped_wall(stripe as f32, Alpha::Cutout(0.5)), &camera, &clear(Samples::Four));
        let mut count = 0;
        for (place, ray) in rays(&camera).into_iter().flatten().enumerate() {
            let phase = (ray.x / ray.z / stripe).rem_euclid(2.0);
            if (phase.fract() - 0.5).abs() < 0.12 {
                let wanted = if phase < 1.0 { 255 } else { 0 };
                assert_eq!([painted.rgba()[4 * place], cut.rgba()[4 * place + 3]], [wanted; 2], "at {place}");
                count += 1;
            }
        }
        assert!(count > 2000);

        // Stripes that are finer than the pixels blend to one colour.
        let fine = render(&striped_wall(0.3 * pixel as f32, Alpha::Opaque), &camera, &clear(Samples::One));
        assert!(fine.rgba().chunks(4).all(|color| color[0].abs_diff(fine.rgba()[0]) <= 1 && color[0] > 150));
    }
}

/// Highlights, shadows, occlusion and the ground all ask the view for rays.
#[test]
fn a_lens_that_hardly_bends_is_lit_as_a_pinhole_is() {
    let scene = Scene::open(project("assets/lighthouse.obj")).unwrap();
    let mut settings = Settings::default();
    (settings.shadows, settings.ambient_occlusion, settings.ground, settings.edges) =
        (true, true, true, true);
    let pinhole = Camera::builder(256, 256);
    let lens = pinhole.clone().distortion(Distortion::opencv(&[1e-6, 0.0, 0.0, 0.0]).unwrap());
    let [plain, bent] =
        [pinhole, lens].map(|camera| render(&scene, &camera.build(&scene).unwrap(), &settings));
    let differing = plain.rgba().iter().zip(bent.rgba()).filter(|(a, b)| a.abs_diff(**b) > 4).count();
    assert!(differing < plain.rgba().len() / 200, "{differing} differ");
}

#[test]
fn every_instruction_set_and_thread_count_gives_the_same_bits() {
    let scene = Scene::open(project("assets/lighthouse.obj")).unwrap();
    let eye = scene.bounds().center() + scene.bounds().size() * 0.4;
    for camera in [barrel(), all_around(), lenses().swap_remove(5)] {
        let camera = camera.eye(eye).target(scene.bounds().center()).build(&scene).unwrap();
        let draw = |mut renderer: Renderer| {
            let settings = Settings::default();
            (
                renderer.render(&scene, &camera, &settings).unwrap(),
                renderer.maps(&scene, &camera, &settings).unwrap(),
            )
        };
        let wanted = draw(Renderer::new());
        for (threads, level) in
            (1..).zip([SimdLevel::Scalar, SimdLevel::Sse4, SimdLevel::Avx2, SimdLevel::Auto])
        {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            if let Ok(renderer) = Renderer::with_simd(level) {
                assert!(pool.install(|| draw(renderer)) == wanted, "{level}");
            }
        }
    }
}

#[test]
fn absurd_lenses_draw_nothing_where_they_have_no_ray() {
    let (positions, triangles) = ball(6);
    let scene = Scene::builder(&positions, &triangles).lines(&[[0, 30]]).points(&[9]).build().unwrap();
    let mut settings = Settings::default();
    (settings.shadows, settings.ambient_occlusion, settings.ground) = (true, true, true);
    for model in [Distortion::opencv, Distortion::fisheye] {
        for value in [-1e30, -40.0, 1e-30, 3.0, 1e30] {
            for (focal, center) in [(1e-30, 0.0), (0.5, 70.0), (90.0, 60.0), (1e9, -1e9), (1e300, 0.0)] {
                let camera = looking_through(model(&[value; 8]), focal, [center; 2]).build(&scene).unwrap();
                render(&scene, &camera, &settings);
                assert!(maps(&scene, &camera).depth.iter().all(|depth| depth.abs() <= 1.03));
            }
        }
    }
    let folded = looking_through(Distortion::opencv(&[-1e9, 0.0, 0.0, 0.0]), 90.0, [74.5, 49.5]);
    assert!(maps(&scene, &folded.build(&scene).unwrap()).ids.iter().all(|&id| id == -1));
}
