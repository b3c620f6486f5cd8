//! More copies than ids can number.

use super::*;

/// 2^17 triangles: a ball, and many more far behind the camera.
fn heavy(material: &Material) -> Mesh {
    let (mut positions, mut triangles) = ball(4);
    let first = positions.len() as u32;
    positions.extend([[0.0, 0.0, 500.0], [90.0, 0.0, 500.0], [0.0, 90.0, 500.0]]);
    triangles.resize(1 << 17, [first, first + 1, first + 2]);
    Mesh::builder(&positions, &triangles).normals(&positions).material(material).build().unwrap()
}

#[test]
fn billions_of_triangles_in_view_draw_as_the_few_that_show() {
    let (positions, triangles) = ball(4);
    let solid = Material::builder().base_color([0.9, 0.3, 0.2, 1.0]).build().unwrap();
    let glass = Material::builder().base_color([0.2, 0.3, 0.9, 0.4]).alpha(Alpha::Blend).build().unwrap();
    let light = |material| {
        Mesh::builder(&positions, &triangles).normals(&positions).material(material).build().unwrap()
    };
    let [crowd, few] = [[heavy(&solid), heavy(&glass)], [light(&solid), light(&glass)]].map(|meshes| {
        let mut random = Rng::with_seed(11);
        let mut coordinate = || 60.0 * random.f64() - 30.0;
        scene_of((0..20_000).map(|number| {
            (
                &meshes[usize::from(number % 5 == 0)],
                at(coordinate(), coordinate(), coordinate()) * scaled(0.3, 0.3, 1.0),
            )
        }))
    });
    assert!(crowd.triangle_count() > 1 << 31);

    let camera = Camera::builder(130, 100).eye([0.0, 0.0, 100.0]).near(10.0).far(200.0).build(&few).unwrap();
    let outputs = [Output::Color, Output::Depth, Output::Nodes, Output::Triangles];
    let mut renderer = Renderer::new();
    let settings = Settings::default().with_samples(Samples::One);
    let [got, wanted] =
        [&crowd, &few].map(|scene| renderer.draw(scene, &camera, &settings, &outputs).unwrap());
    assert!(wanted.nodes.iter().filter(|&&node| node > 17_000).count() > 500);
    assert!(got.nodes == wanted.nodes && got.triangles == wanted.triangles && got.depth == wanted.depth);
    assert_alike(&got.color.unwrap(), &wanted.color.unwrap());
    assert_eq!(
        renderer.draw(&crowd, &camera, &settings, &[Output::Ids]).unwrap_err().kind(),
        ErrorKind::Limit
    );
}
