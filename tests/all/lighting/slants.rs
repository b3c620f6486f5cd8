//! Anisotropic filtering, against a floor that is worked out from many rays a pixel.

use frusta::{Alpha, TextureMap};

use super::*;

const SIDE: usize = 256;

/// Tiles with dark joints, each of its own shade.
fn tiles() -> Picture {
    let mut random = fastrand::Rng::with_seed(3);
    let shades: Vec<u8> = (0..SIDE).map(|_| random.u8(120..)).collect();
    let level = |x: usize, y: usize| if x % 16 < 2 || y % 16 < 2 { 30 } else { shades[y / 16 * 16 + x / 16] };
    let pixels = (0..SIDE * SIDE).map(|index| level(index % SIDE, index / SIDE));
    Picture::from_rgba(
        SIDE as u32,
        SIDE as u32,
        pixels.flat_map(|level| [level, level, level, 255]).collect(),
    )
    .unwrap()
}

fn floor(material: MaterialBuilder, degrees: f64) -> (Scene, Camera) {
    let pose = DMat4::from_rotation_y(degrees.to_radians()) * DMat4::from_rotation_x(-90.0_f64.to_radians());
    let scene = placed([(square(material.unlit(true)), pose)]);
    let camera = camera_of(&scene, 1);
    (scene, camera)
}

fn camera_of(scene: &Scene, scale: u32) -> Camera {
    let camera = Camera::builder(64 * scale, 48 * scale).eye([0.0, 0.17, 0.9]).target([0.0, 0.0, 0.2]);
    camera.fov(40.0).build(scene).unwrap()
}

fn with_probes(probes: u32) -> Settings {
    let mut settings = studio();
    settings.anisotropy = Some(probes);
    settings
}

#[test]
fn eight_probes_have_at_most_half_of_the_error_of_one() {
    const RAYS: u32 = 16;
    for degrees in [0.0, 25.0] {
        let (scene, camera) = floor(Material::builder().base_color_map(&TextureMap::new(tiles())), degrees);
        let large = camera_of(&scene, RAYS);
        let fine = measure(&scene, &large, &with_probes(1)).linear;
        let wanted = |pixel: u32| {
            let rays = (0..RAYS * RAYS)
                .map(|ray| (pixel / 64 * RAYS + ray / RAYS) * 64 * RAYS + pixel % 64 * RAYS + ray % RAYS);
            rays.map(|ray| frusta::glam::Vec4::from(fine[ray as usize]).as_dvec4())
                .sum::<frusta::glam::DVec4>()
                / f64::from(RAYS * RAYS)
        };
        let error = |probes: u32| {
            let got = measure(&scene, &camera, &with_probes(probes)).linear;
            let covered = (0..64 * 48)
                .map(|pixel| (got[pixel as usize][0], wanted(pixel)))
                .filter(|(_, wanted)| wanted.w == 1.0);
            covered.map(|(got, wanted)| (byte(got.into()) - byte(wanted.x)).powi(2)).sum::<f64>().sqrt()
        };
        let errors = [1, 2, 8, 16].map(error);
        assert!(
            errors[2] <= 0.5 * errors[0] && errors[1] < errors[0] && errors[3] < 1.02 * errors[2],
            "{errors:?}"
        );
    }
}

#[test]
fn the_default_is_eight_probes_in_studio_and_one_elsewhere() {
    let (scene, camera) = floor(Material::builder().base_color_map(&TextureMap::new(tiles())), 10.0);
    assert_eq!(render(&scene, &camera, &studio()), render(&scene, &camera, &with_probes(8)));
    assert_eq!(render(&scene, &camera, &unlit()), render(&scene, &camera, &with_probes(1)));
}

#[test]
fn a_cut_out_keeps_its_outline_and_gets_no_dark_specks() {
    let slats = (0..SIDE * SIDE).flat_map(|index| [255, 255, 255, if index % 8 < 3 { 0 } else { 255 }]);
    let map = TextureMap::new(Picture::from_rgba(SIDE as u32, SIDE as u32, slats.collect()).unwrap());
    let (scene, camera) = floor(Material::builder().base_color_map(&map).alpha(Alpha::Cutout(0.5)), 0.0);
    let [blurred, sharp] = [1, 16].map(|probes| render(&scene, &camera, &with_probes(probes)));
    assert_eq!(blurred, sharp);
}
