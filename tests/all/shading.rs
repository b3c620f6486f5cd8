//! Colours that the maths gives: textures, Phong, samples and transparency.

use frusta::glam::DVec3;
use frusta::{Background, Camera, Color, Picture, Samples, Scene, Shading};

use crate::support::*;

fn square_with(material: &str) -> Folder {
    Folder::with(&[("m.obj", SQUARE), ("m.mtl", &format!("newmtl a\n{material}"))])
}

fn grey(width: u32, height: u32, level: impl Fn(u32, u32) -> u8) -> Picture {
    Picture::from_rgba(
        width,
        height,
        (0..width * height).map(|k| level(k % width, k / width)).flat_map(|v| [v, v, v, 255]).collect(),
    )
    .unwrap()
}

fn textured(corners: [[f32; 3]; 4], repeats: f32, texture: &Picture) -> Scene {
    let uvs = [[0.0, 0.0], [repeats, 0.0], [repeats, repeats], [0.0, repeats]];
    Scene::builder(&corners, &[[0, 1, 2], [0, 2, 3]]).uvs(&uvs).texture(texture).build().unwrap()
}

const FACING: [[f32; 3]; 4] = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];

#[test]
fn a_texture_shown_at_its_own_size_comes_back_exactly() {
    for side in [16, 37] {
        let texture = grey(side, side, |x, y| (y * side + x) as u8);
        let scene = textured(FACING, 1.0, &texture);
        assert_eq!(render(&scene, &front_camera(&scene, side, 1.0), &unlit()).rgba(), texture.rgba());
    }
}

#[test]
fn a_distant_chequer_averages_in_linear_light() {
    for [width, height] in [[64, 64], [50, 22], [2, 1]] {
        let scene = textured(FACING, 700.0, &grey(width, height, |x, y| 255 * ((x + y) % 2) as u8));
        for pixel in render(&scene, &front_camera(&scene, 8, 1.0), &unlit()).rgba().as_chunks().0 {
            assert_close(*pixel, [byte(0.5); 3], 1.0);
        }
    }
}

#[test]
fn halfway_between_two_mip_levels_both_count_equally() {
    // One texel in every four is white. At √2 texels a pixel, the first pixel's centre is on a white one.
    let shift = 0.5 / 64.0 - std::f32::consts::SQRT_2 / 128.0;
    let uvs = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
        .map(|uv: [f32; 2]| uv.map(|k| k * std::f32::consts::SQRT_2 + shift));
    let texture = grey(64, 64, |x, y| 255 * u8::from(x % 2 == 0 && y % 2 == 1));
    let scene = Scene::builder(&FACING, &[[0, 1, 2], [0, 2, 3]]).uvs(&uvs).texture(&texture).build().unwrap();
    assert_close(
        render(&scene, &front_camera(&scene, 64, 1.0), &unlit()).pixel(0, 63),
        [byte(0.5 * 1.0 + 0.5 * 0.25)],
        1.5,
    );
}

#[test]
fn attributes_are_perspective_correct() {
    let floor = [[-9.0, -1.0, -1.0], [9.0, -1.0, -1.0], [9.0, -1.0, -9.0], [-9.0, -1.0, -9.0]];
    let scene = Scene::builder(&floor, &[[0, 1, 2], [0, 2, 3]])
        .vertex_colors(&[[0.0; 3], [0.0; 3], [1.0; 3], [1.0; 3]])
        .build()
        .unwrap();
    let picture = render(
        &scene,
        &Camera::builder(64, 64).eye([0.0; 3]).target([0.0, 0.0, -1.0]).fov(90.0).build(&scene).unwrap(),
        &unlit(),
    );
    for row in 36..64 {
        let depth = 32.0 / (f64::from(row) + 0.5 - 32.0);
        assert_close(picture.pixel(30, row), [byte((depth - 1.0) / 8.0)], 0.6);
    }
}

#[test]
fn phong_is_its_formula_on_both_sides() {
    let scene = square_with("Kd 0.6 0.3 0.1\nKs 0.5 0.5 0.5\nNs 20").scene("m.obj");
    for side in [1.0, -1.0] {
        let camera = Camera::builder(32, 32).eye([0.0, 0.0, side]).fov(90.0).build(&scene).unwrap();
        let picture = render(&scene, &camera, &unlit().with_shading(Shading::Phong));
        for (x, y) in (0..32).flat_map(|y| (0..32).map(move |x| (x, y))) {
            let light = DVec3::new(-2.0, 3.0, 6.0) / 7.0;
            let to_eye = DVec3::new(15.5 - f64::from(x), f64::from(y) - 15.5, 16.0).normalize();
            let highlight = linear(0.5) * (light + to_eye).normalize().z.powi(20);
            assert_close(
                picture.pixel(x, y),
                [0.6, 0.3, 0.1].map(|kd| byte(linear(kd) * (0.1 + 0.9 * light.z) + highlight)),
                0.7,
            );
        }
    }
}

#[test]
fn a_half_covered_pixel_is_half_in_linear_light_and_has_no_dark_fringe() {
    // The edge lies between the two middle columns of every sample pattern.
    let edge = -1.0 / 16.0;
    let corners = [[-9.0, -9.0, 0.0], [edge, -9.0, 0.0], [edge, 9.0, 0.0], [-9.0, 9.0, 0.0]];
    let scene =
        Scene::builder(&corners, &[[0, 1, 2], [0, 2, 3]]).color(Color::rgb(255, 200, 0)).build().unwrap();
    for samples in [Samples::Four, Samples::Eight, Samples::Sixteen] {
        let (camera, settings) = (front_camera(&scene, 1, 1.0), unlit().with_samples(samples));
        assert_eq!(render(&scene, &camera, &settings).pixel(0, 0), [255, 200, 0, 128]);
        let on_blue =
            render(&scene, &camera, &settings.with_background(Background::Solid(Color::rgb(0, 0, 255))));
        assert_close(
            on_blue.pixel(0, 0),
            [byte(0.5), byte(linear(200.0 / 255.0) / 2.0), byte(0.5), 255.0],
            0.6,
        );
    }
}

#[test]
fn crossing_sheets_blend_by_depth_in_either_order() {
    let sheet = |name: &str, tilt: f32| {
        format!("usemtl {name}\nv -1 -1 {0}\nv 1 -1 {tilt}\nv 1 1 {tilt}\nv -1 1 {0}\nf -4 -3 -2 -1\n", -tilt)
    };
    let (red, blue) = (sheet("red", 1.0), sheet("blue", -1.0));
    for model in [format!("mtllib m.mtl\n{red}{blue}"), format!("mtllib m.mtl\n{blue}{red}")] {
        let scene = Folder::with(&[
            ("m.mtl", "newmtl red\nKd 1 0 0\nd 0.5\nnewmtl blue\nKd 0 0 1\nd 0.25"),
            ("m.obj", &model),
        ])
        .scene("m.obj");
        assert_close(probe(&scene, 0.5, 0.1), [byte(0.5 / 0.625), 0.0, byte(0.125 / 0.625), 159.4], 0.6);
        assert_close(probe(&scene, -0.5, 0.1), [byte(0.375 / 0.625), 0.0, byte(0.25 / 0.625), 159.4], 0.6);
    }
}

#[test]
fn random_see_through_triangles_are_stacked_by_depth_at_each_pixel() {
    const SIDE: u32 = 40;
    let mut random = fastrand::Rng::with_seed(31);
    for count in [2, 3, 5, 9, 23, 70] {
        // On the grid of sub-pixels, and so that no edge is likely to meet a pixel's centre.
        let mut corner = || [0; 3].map(|_| f64::from(random.i32(-900..900)) / 32.0 + 1.0 / 256.0);
        // Back faces are moved away a little, so these all face the front.
        let facing = |[a, b, c]: [[f64; 3]; 3]| {
            if (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]) { [a, b, c] } else { [a, c, b] }
        };
        let triangles: Vec<_> = (0..count).map(|_| facing([corner(), corner(), corner()])).collect();
        let paints: Vec<[f64; 4]> = (0..count).map(|_| [0; 4].map(|_| 0.1 + 0.6 * random.f64())).collect();
        let (mut library, mut model) = (String::new(), String::from("mtllib m.mtl\n"));
        for (k, (corners, [red, green, blue, alpha])) in triangles.iter().zip(&paints).enumerate() {
            library += &format!("newmtl m{k}\nKd {red} {green} {blue}\nd {alpha}\n");
            corners.iter().for_each(|[x, y, z]| model += &format!("v {x} {y} {}\n", z / 4.0));
            model += &format!("usemtl m{k}\nf -3 -2 -1\n");
        }
        let scene = Folder::with(&[("m.mtl", &library), ("m.obj", &model)]).scene("m.obj");
        let half = f64::from(SIDE / 2);
        let settings = unlit().with_background(Background::Solid(Color::rgb(0, 0, 0)));
        let picture = render(&scene, &front_camera(&scene, SIDE, half), &settings);

        for (column, row) in (0..SIDE * SIDE).map(|pixel| (pixel % SIDE, pixel / SIDE)) {
            let (x, y) = (f64::from(column) + 0.5 - half, half - f64::from(row) - 0.5);
            let height_of = |corners: &[[f64; 3]; 3]| {
                let areas = [0, 1, 2].map(|k| {
                    let (a, b) = (corners[(k + 1) % 3], corners[(k + 2) % 3]);
                    (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x)
                });
                let weights = areas.map(|area| area / areas.iter().sum::<f64>());
                let height: f64 = (0..3).map(|k| weights[k] * corners[k][2]).sum();
                weights.iter().all(|&weight| weight > 0.0).then_some(height)
            };
            let mut hits: Vec<_> = triangles
                .iter()
                .zip(&paints)
                .filter_map(|(own, paint)| Some((height_of(own)?, paint)))
                .collect();
            hits.sort_by(|a, b| a.0.total_cmp(&b.0));
            let over =
                |k: usize| hits.iter().fold(0.0, |under, (_, top)| under + (linear(top[k]) - under) * top[3]);
            assert_close(picture.pixel(column, row), [0, 1, 2].map(|k| byte(over(k))), 0.6);
        }
    }
}

#[test]
fn a_deep_stack_of_sheets_lets_through_its_share_of_what_is_behind() {
    let sheets: String = (1..=100)
        .map(|k| format!("v -9 -9 {0}\nv 9 -9 {0}\nv 0 9 {0}\nf -3 -2 -1\n", f64::from(k) / 100.0))
        .collect();
    let model = format!("{SQUARE}usemtl veil\n{sheets}");
    let scene =
        Folder::with(&[("m.mtl", "newmtl a\nKd 1 1 1\nnewmtl veil\nKd 0 0 0\nd 0.01"), ("m.obj", &model)])
            .scene("m.obj");
    for pixel in render(&scene, &front_camera(&scene, 70, 0.9), &unlit().with_samples(Samples::Four))
        .rgba()
        .as_chunks()
        .0
    {
        assert_close(*pixel, [byte(0.99_f64.powi(100))], 0.6);
    }
}

#[test]
fn a_cut_out_has_smooth_edges_and_takes_no_colour_from_its_holes() {
    let texels = (0..64).flat_map(|k| if k % 8 < 4 { [255, 0, 0, 255] } else { [0, 255, 0, 0] }).collect();
    let scene = textured(FACING, 1.0, &Picture::from_rgba(8, 8, texels).unwrap());
    let picture = render(&scene, &front_camera(&scene, 33, 1.0), &unlit().with_samples(Samples::Four));
    assert_eq!([15, 16, 17].map(|x| picture.pixel(x, 9)), [[255, 0, 0, 255], [255, 0, 0, 128], [0; 4]]);
    assert_eq!([15, 17].map(|x| maps(&scene, &front_camera(&scene, 33, 1.0)).ids[x] >= 0), [true, false]);
}

#[test]
fn normals_and_depth_become_colours() {
    let scene = parse("v -1 -1 -1\nv 1 -1 1\nv 1 1 1\nv -1 1 -1\nf 1 2 3 4").unwrap();
    let shaded = |shading| render(&scene, &front_camera(&scene, 8, 1.0), &unlit().with_shading(shading));
    let half = 127.5 * std::f64::consts::FRAC_1_SQRT_2;
    assert_close(shaded(Shading::Normals).pixel(3, 3), [127.5 - half, 127.5, 127.5 + half], 0.6);
    assert_close(shaded(Shading::Depth).pixel(1, 3), [255.0 * (0.1 + 0.9 * 1.5 / 8.0); 3], 0.6);
}

#[test]
fn edges_show_neither_diagonals_nor_hidden_lines() {
    let scene = parse(
        "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\nv 0 -0.5 -1\nv 0.5 0 -1\nv 0 0.5 -1\nf 5 6 7",
    )
    .unwrap();
    let (camera, mut settings) = (front_camera(&scene, 40, 1.0), unlit());
    let wires =
        render(&scene, &camera, &unlit().with_shading(Shading::Wireframe).with_samples(Samples::Four));
    assert_eq!([[20, 20], [10, 29], [0, 20]].map(|[x, y]| wires.pixel(x, y)[3] > 0), [true, false, true]);
    settings.edges = true;
    let picture = render(&scene, &camera, &settings);
    for (x, y) in (0..40).flat_map(|y| (0..40).map(move |x| (x, y))) {
        assert_eq!(picture.pixel(x, y)[0] < 204, x % 39 == 0 || y % 39 == 0, "({x}, {y})");
    }
}

#[test]
fn points_and_lines_have_their_width_and_are_clipped_and_hidden() {
    let point = parse("v 0 0 0").unwrap();
    for size in [1, 3, 8] {
        let mut settings = unlit();
        settings.point_size = size as f32;
        assert_eq!(
            render(&point, &front_camera(&point, 21, 1.0), &settings)
                .rgba()
                .chunks(4)
                .filter(|pixel| pixel[3] == 255)
                .count(),
            size * size
        );
    }
    // The line passes from behind the square, through it at x = 0, and out through the near plane at x = 0.5.
    let scene =
        parse("v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\nv -0.5 0 -9\nv 1 0 18\nl 5 6").unwrap();
    let ids = maps(&scene, &front_camera(&scene, 41, 1.0)).ids;
    assert_eq!([15, 25, 35].map(|x| ids[20 * 41 + x] == 2), [false, true, false]);
}

/// So many texels are kept as bytes until close-ups have read enough of them.
#[test]
fn a_large_texture_looks_the_same_before_and_after_it_is_widened() {
    use frusta::{Alpha, Material, Mesh, TextureMap};
    for ([width, height], alpha) in [([2048, 1028], Alpha::Opaque), ([2047, 1030], Alpha::Blend)] {
        let mut noise = vec![0; 4 * width * height];
        fastrand::Rng::with_seed(2).fill(&mut noise);
        let map = TextureMap::new(frusta::Picture::from_rgba(width as u32, height as u32, noise).unwrap());
        let material = Material::builder().base_color_map(&map).alpha(alpha).build().unwrap();
        let corners = [[-4.0_f32, -4.0, 0.0], [4.0, -4.0, 0.0], [0.0, 4.0, 0.0]];
        let mesh = Mesh::builder(&corners, &[[0, 1, 2]]).uvs(&[[-1.0, -1.0], [1.0, -1.0], [0.0, 1.0]]);
        let mut scene = Scene::new();
        scene.add(&mesh.material(&material).build().unwrap(), frusta::glam::DMat4::IDENTITY).unwrap();

        let views = || {
            [0.005, 0.03, 0.06, 0.2, 2.0]
                .map(|half| render(&scene, &front_camera(&scene, 20, half), &unlit()))
        };
        let (before, narrow_size) = (views(), scene.to_bytes().unwrap().len());
        render(&scene, &front_camera(&scene, 900, 1.0), &unlit());
        assert!(scene.to_bytes().unwrap().len() > narrow_size * 3 / 2, "it was not widened");
        assert!(views() == before);
    }
}
