//! Shadows and occlusion are smooth, and the ground's end inside the picture.

use super::*;

/// A ball that is sunk into a floor, seen from above.
fn from_above(settings: &Settings) -> Picture {
    let mut scene = sphere(Material::builder().unlit(true).base_color([1.0, 0.0, 0.0, 1.0]));
    let floor = DMat4::from_translation(DVec3::NEG_Z * 0.4) * DMat4::from_scale(DVec3::splat(4.0));
    scene.add(&square(Material::builder().base_color([0.6, 0.6, 0.6, 1.0])), floor).unwrap();
    render(&scene, &front_camera(&scene, 600, 3.0), settings)
}

#[test]
fn shadows_and_occlusion_have_no_grain() {
    for is_shadow in [true, false] {
        let mut settings = studio();
        (settings.shadows, settings.ambient_occlusion) = (is_shadow, !is_shadow);
        let picture = from_above(&settings);
        let level = |x: u32, y: u32| f64::from(picture.pixel(x, y)[1]);
        let open = level(5, 5);

        // In the soft parts, each pixel is nearly the mean of those two away from it.
        let is_floor = |x: u32, y: u32| (f64::from(x) - 300.0).hypot(f64::from(y) - 300.0) > 108.0;
        let pixels = (2..598).flat_map(|y| (2..598).map(move |x| (x, y)));
        let shaded =
            pixels.filter(|&(x, y)| is_floor(x, y) && (open * 0.75..open - 1.0).contains(&level(x, y)));
        let bumps: Vec<f64> = shaded
            .map(|(x, y)| {
                level(x, y) - (level(x - 2, y) + level(x + 2, y) + level(x, y - 2) + level(x, y + 2)) / 4.0
            })
            .collect();
        let roughness = (bumps.iter().map(|bump| bump * bump).sum::<f64>() / bumps.len() as f64).sqrt();
        assert!(bumps.len() > 1000 && roughness < 1.0, "{} pixels with a grain of {roughness}", bumps.len());
    }
}

#[test]
fn the_grounds_shadow_fades_out_before_the_edges() {
    let scene = sphere(Material::builder());
    let mut settings = studio();
    settings.ground = true;
    settings.ambient_occlusion = true;
    let camera = Camera::builder(201, 201).orbit(0.0, 50.0).build(&scene).unwrap();
    let picture = render(&scene, &camera, &settings);
    let alpha = |x: u32, y: u32| picture.pixel(x, y)[3];
    assert!((0..201).all(|k| [alpha(k, 0), alpha(0, k), alpha(k, 200), alpha(200, k)] == [0; 4]));

    // Under the others it runs into the edge, so there is one to fade.
    let fixed = render(&scene, &camera, &settings.with_shading(Shading::Phong));
    assert!(fixed.pixel(200, 170)[3] > 100 && alpha(172, 170) > 100);
    assert!((172..200).all(|x| alpha(x, 170).abs_diff(alpha(x + 1, 170)) < 16));
}
