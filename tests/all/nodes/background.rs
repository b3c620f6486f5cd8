//! A picture behind the scene.

use super::*;

fn noise(width: u32, height: u32, is_opaque: bool) -> Picture {
    let mut random = Rng::with_seed(10);
    let byte = |place: u32| if is_opaque && place % 4 == 3 { 255 } else { random.u8(..) };
    Picture::from_rgba(width, height, (0..4 * width * height).map(byte).collect()).unwrap()
}

#[test]
fn it_comes_through_byte_for_byte_and_the_scene_blends_into_it() {
    let scene = busy_scene();
    let camera = Camera::builder(261, 131).eye([1.0, 2.0, 16.0]).build(&scene).unwrap();
    let settings = unlit().with_samples(Samples::Four);
    let alone = draw(&scene, &camera, &settings).linear;
    assert!(alone.iter().filter(|pixel| pixel[3] > 0.0 && pixel[3] < 1.0).count() > 500);
    for is_opaque in [true, false] {
        let photo = noise(261, 131, is_opaque);
        let got = render(&scene, &camera, &settings.clone().with_background_picture(photo.clone()));
        for ((&got, behind), front) in got.rgba().as_chunks().0.iter().zip(photo.rgba().chunks(4)).zip(&alone)
        {
            let front = front.map(f64::from);
            if front[3] == 0.0 {
                assert_eq!(got, behind);
                continue;
            }
            let shown = (1.0 - front[3]) * f64::from(behind[3]) / 255.0;
            let over = |k: usize| {
                byte(
                    (front[k] * front[3] + linear(f64::from(behind[k]) / 255.0) * shown) / (front[3] + shown),
                )
            };
            assert_close(got, [over(0), over(1), over(2), 255.0 * (front[3] + shown)], 0.6);
        }
    }
}

#[test]
fn one_of_another_size_is_an_error() {
    let scene = Scene::new();
    let settings = Settings::default().with_background_picture(noise(8, 9, true));
    let error =
        Renderer::new().render(&scene, &Camera::framing(&scene, 9, 8).unwrap(), &settings).unwrap_err();
    assert_eq!(error.to_string(), "the background is 8x9 pixels, and the camera's picture 9x8");
}
