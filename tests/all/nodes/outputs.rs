//! Any set of outputs from one call.

use super::*;

#[test]
fn an_output_is_the_same_alone_and_with_the_others() {
    let scene = busy_scene();
    let camera = looking_from([1.0, 2.0, 6.0], &scene);
    let centers = draw(&scene, &camera, &Settings::default());
    for samples in [Samples::One, Samples::Four] {
        let settings = Settings::default().with_samples(samples);
        let mut all = draw(&scene, &camera, &settings);
        assert!((&all.ids, &all.depth) == (&centers.ids, &centers.depth));
        for (output, wanted) in all.buffers() {
            let mut alone = Renderer::new().draw(&scene, &camera, &settings, &[output]).unwrap();
            assert!(alone.buffers() == [(output, wanted)], "{output:?}");
        }
    }
}

#[test]
fn barycentrics_and_positions_lead_to_the_point_on_the_pixels_ray() {
    let (positions, triangles) = ball(5);
    let (mesh, poses) = (ball_mesh(5), random_poses(8, 12));
    // A scene in a scene is one node, whose space is that scene's world.
    let inner = scene_of(poses.iter().map(|&pose| (&mesh, pose)));
    let outer_pose = at(0.5, 0.0, 1.0) * DMat4::from_rotation_z(0.7);
    let mut scene = Scene::new();
    scene.add(&inner, outer_pose).unwrap();
    let camera = looking_from([0.0, 1.0, 7.0], &scene);
    let (frame, k) = (draw(&scene, &camera, &Settings::default()), camera.intrinsics().unwrap());

    assert_nearly_all((0..frame.mask.len()).filter(|&pixel| frame.mask[pixel] == 1).map(|pixel| {
        let (copy, triangle) = (
            frame.triangles[pixel] as usize / triangles.len(),
            frame.triangles[pixel] as usize % triangles.len(),
        );
        let weights = Vec3::from(frame.barycentrics[pixel]);
        assert!(
            frame.nodes[pixel] == 0
                && weights.min_element() >= 0.0
                && (weights.element_sum() - 1.0).abs() < 1e-6
        );
        let [a, b, c] = triangles[triangle].map(|index| Vec3::from(positions[index as usize]));
        let in_node = poses[copy].transform_point3((a * weights.x + b * weights.y + c * weights.z).into());
        assert!(in_node.abs_diff_eq(Vec3::from(frame.positions[pixel]).into(), 1e-5));

        let [x, y] = [pixel % 150, pixel / 150].map(|coordinate| coordinate as f64);
        let on_ray = DVec3::new((x - k.cx) / k.fx, (y - k.cy) / k.fy, 1.0) * f64::from(frame.depth[pixel]);
        (camera.pose() * outer_pose).transform_point3(in_node).abs_diff_eq(on_ray, 1e-3)
    }));
}

#[test]
fn linear_colour_has_no_tone_curve_and_straight_alpha() {
    let glow =
        Material::builder().base_color([0.0, 0.0, 0.0, 0.25]).emission([8.0, 0.5, 0.0]).alpha(Alpha::Blend);
    let scene = scene_of([(&square(&glow.build().unwrap()), DMat4::IDENTITY)]);
    let settings = unlit().with_shading(Shading::Studio).with_lights(frusta::Lights::None);
    let camera = front_camera(&scene, 8, 2.0);
    let frame = draw(&scene, &camera, &settings);
    assert_eq!([frame.linear[0], frame.linear[4 * 8 + 4]], [[0.0; 4], [8.0, 0.5, 0.0, 0.25]]);

    let white = settings.with_background(frusta::Background::Solid("white".parse().unwrap()));
    let frame = draw(&scene, &camera, &white);
    assert_eq!([frame.linear[0], frame.linear[4 * 8 + 4]], [[1.0; 4], [2.75, 0.875, 0.75, 1.0]]);
}

#[test]
fn a_buffer_of_the_wrong_size_is_an_error() {
    let scene = scene_of([(&ball_mesh(3), DMat4::IDENTITY)]);
    let buffers = &mut [(Output::Normals, &mut [0; 4 * 64][..])];
    let drawn = Renderer::new().draw_into(&scene, &front_camera(&scene, 8, 2.0), &unlit(), buffers);
    assert_eq!(drawn.unwrap_err().kind(), ErrorKind::Usage);
}
