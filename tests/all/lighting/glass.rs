//! What shows through glass.

use frusta::Lights;

use super::*;

fn glass() -> MaterialBuilder {
    Material::builder().transmission(1.0).roughness(0.0)
}

/// A pane at this pose, before a wall at z = -3 that glows white where x is above 0.
fn before_a_wall(pane: MaterialBuilder, pose: DMat4) -> Scene {
    let wall = DMat4::from_translation(DVec3::new(4.0, 0.0, -3.0)) * DMat4::from_scale(DVec3::splat(4.0));
    placed([(square(pane), pose), (square(Material::builder().unlit(true)), wall)])
}

/// The middle row of 100 pixels from -0.5 to 0.5, with no light but the wall's.
fn middle_row(scene: &Scene) -> Vec<DVec3> {
    let settings = studio().with_lights(Lights::None).with_background(Background::Solid(Color::rgb(0, 0, 0)));
    measure(scene, &front_camera(scene, 100, 0.5), &settings).linear[5000..5100]
        .iter()
        .copied()
        .map(rgb)
        .collect()
}

#[test]
fn a_thin_pane_passes_its_colour_less_what_it_reflects() {
    let row = middle_row(&before_a_wall(glass().base_color([1.0, 0.5, 0.25, 1.0]), DMat4::IDENTITY));
    assert!(row[..50].iter().all(|light| light.max_element() < 1e-4));
    assert!(row[50..].iter().all(|light| light.abs_diff_eq(DVec3::new(1.0, 0.5, 0.25) * 0.96, 1e-3)));
}

#[test]
fn thick_glass_absorbs_by_beers_law_over_its_scaled_thickness() {
    let tinted = glass().thickness(0.5).attenuation([0.9, 0.5, 0.0], 0.75);
    let row = middle_row(&before_a_wall(tinted, DMat4::from_scale(DVec3::splat(3.0))));
    assert!(row[70].abs_diff_eq(DVec3::new(0.81, 0.25, 0.0) * 0.96, 2e-3), "{}", row[70]);
}

#[test]
fn thick_glass_bends_by_snells_law() {
    let tilt = 0.7_f64;
    for ior in [1.0, 1.5, 2.4] {
        let row =
            middle_row(&before_a_wall(glass().thickness(0.6).ior(ior as f32), DMat4::from_rotation_y(tilt)));
        let dark: f64 = row.iter().map(|light| 1.0 - light.x / row[99].x).sum();
        let shift = 0.6 * (tilt - (tilt.sin() / ior).asin()).sin();
        assert!((dark - (50.0 + 100.0 * shift)).abs() < 0.2, "{dark} pixels are dark at an index of {ior}");
    }
}

#[test]
fn rough_glass_blurs_more_as_it_gets_rougher_and_keeps_the_edge_in_place() {
    let width_of_edge = |roughness: f32| {
        let row = middle_row(&before_a_wall(glass().roughness(roughness), DMat4::IDENTITY));
        assert!(row.windows(2).all(|pair| pair[1].x >= pair[0].x - 1e-4));
        assert!(((row[49].x + row[50].x) / row[99].x - 1.0).abs() < 0.05);
        row.iter().filter(|light| (0.1..0.9).contains(&(light.x / row[99].x))).count()
    };
    let widths = [0.0, 0.5, 0.9].map(width_of_edge);
    assert!(widths[0] == 0 && widths[1] > 2 && widths[2] > 2 * widths[1], "{widths:?}");
}

#[test]
fn glass_is_see_through_on_a_transparent_background_and_solid_in_the_maps() {
    let scene = before_a_wall(glass().base_color([0.5, 0.5, 0.5, 1.0]), DMat4::IDENTITY);
    let camera = front_camera(&scene, 8, 0.5);
    let picture = render(&scene, &camera, &studio().with_lights(Lights::None));
    assert_close(picture.pixel(1, 4), [0.0, 0.0, 0.0, 255.0 * (1.0 - 0.48)], 0.6);
    assert_close(picture.pixel(6, 4), [byte(0.48), byte(0.48), byte(0.48), 255.0], 0.6);
    assert!(maps(&scene, &camera).depth.iter().all(|depth| (depth - 10.0).abs() < 1e-3));
    assert_eq!(render(&scene, &camera, &unlit()).pixel(1, 4), [188, 188, 188, 255]);
}

#[test]
fn thin_clear_glass_casts_no_shadow() {
    let wall = DMat4::from_translation(DVec3::new(0.0, 0.0, -2.0)) * DMat4::from_scale(DVec3::splat(4.0));
    let darkens = |pane: MaterialBuilder| {
        let scene = placed([(square(pane), DMat4::IDENTITY), (square(Material::builder()), wall)]);
        let (camera, mut settings) = (front_camera(&scene, 40, 4.0), studio());
        let lit = render(&scene, &camera, &settings);
        settings.shadows = true;
        render(&scene, &camera, &settings).pixel(28, 29)[0] < lit.pixel(28, 29)[0]
    };
    assert!(!darkens(glass()));
    let dark = glass().base_color([0.1, 0.1, 0.1, 1.0]);
    assert!(
        [glass().transmission(0.2), glass().thickness(1.0), glass().roughness(1.0), dark].map(darkens)
            == [true; 4]
    );
}

#[test]
fn what_is_in_front_of_glass_does_not_show_in_it() {
    let in_front = DMat4::from_translation(DVec3::Z * 2.0) * DMat4::from_scale(DVec3::splat(0.1));
    let red = || Material::builder().unlit(true).base_color([1.0, 0.0, 0.0, 0.5]);
    let row = |pane: MaterialBuilder, thing: MaterialBuilder| {
        middle_row(&placed([(square(pane), DMat4::IDENTITY), (square(thing), in_front)]))
    };

    let blurred = row(glass().roughness(0.8), red());
    assert!(blurred[..40].iter().chain(&blurred[60..]).all(|light| light.x == 0.0) && blurred[50].x == 1.0);
    assert!((row(glass(), red().alpha(frusta::Alpha::Blend))[50].x - 0.5).abs() < 1e-3);
}

#[test]
fn a_plain_background_takes_no_tone_curve_behind_glass_either() {
    let scene = placed([(square(glass().specular(0.0, [1.0; 3])), DMat4::IDENTITY)]);
    let settings = studio().with_background(Background::Solid(Color::rgb(255, 240, 10)));
    assert_eq!(render(&scene, &front_camera(&scene, 3, 0.5), &settings).pixel(1, 1), [255, 240, 10, 255]);
}

#[test]
fn one_colour_for_the_model_also_replaces_those_of_its_layers() {
    let tinted = glass().transmission(0.5).thickness(1.0).attenuation([1.0, 0.1, 0.1], 0.5);
    let scene = sphere(tinted.sheen([0.0, 0.0, 1.0], 0.5).specular(1.0, [0.0, 1.0, 0.0]));
    let mut settings = studio().with_background(Background::Solid(Color::rgb(200, 200, 200)));
    settings.color = Some(Color::rgb(128, 128, 128));
    let picture = render(&scene, &front_camera(&scene, 16, 1.0), &settings);
    assert!(picture.rgba().chunks(4).all(|pixel| pixel[0] == pixel[1] && pixel[1] == pixel[2]));
}

#[test]
fn a_picture_just_under_slanted_glass_shows_at_every_sample() {
    let slant =
        DMat4::from_rotation_y(1.0) * DMat4::from_rotation_x(0.5) * DMat4::from_scale(DVec3::splat(3.0));
    let under = slant * DMat4::from_translation(DVec3::NEG_Z * 1e-3);
    let scene = placed([
        (square(glass().specular(0.0, [1.0; 3])), slant),
        (square(Material::builder().unlit(true)), under),
    ]);
    let frame =
        measure(&scene, &front_camera(&scene, 20, 0.5), &studio().with_samples(frusta::Samples::Sixteen));
    assert!(frame.linear.iter().all(|pixel| pixel.iter().all(|&value| value > 0.999)));
}
