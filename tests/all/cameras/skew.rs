//! Cameras whose K has a skew.

use frusta::glam::{DVec3, Vec3};
use frusta::{Camera, Intrinsics, Renderer, Scene, SurfacePoint};
use serde_json::json;

use crate::support::*;

const LENS: Intrinsics = Intrinsics { fx: 40.0, fy: 50.0, cx: 30.0, cy: 22.0 };
const SKEW: f64 = 20.0;
/// Part of the plane z = x/2 + y/4, which fills the picture.
const SLOPE: [[f32; 3]; 3] = [[-12.0, -8.0, -8.0], [40.0, -8.0, 18.0], [-12.0, 40.0, 4.0]];

/// Where the ray through a pixel's centre meets that plane, from (0, 0, 4).
fn seen_at(u: u32, v: u32) -> DVec3 {
    let down = (f64::from(v) - LENS.cy) / LENS.fy;
    let right = (f64::from(u) - LENS.cx - SKEW * down) / LENS.fx;
    let depth = 4.0 / (1.0 + right / 2.0 - down / 4.0);
    DVec3::new(right * depth, -down * depth, 4.0 - depth)
}

#[test]
fn depth_shading_and_the_matrix_follow_a_skewed_k() {
    let scene = Scene::builder(&SLOPE, &[[0, 1, 2]]).build().unwrap();
    let camera =
        Camera::builder(64, 48).eye([0.0, 0.0, 4.0]).intrinsics(LENS).skew(SKEW).build(&scene).unwrap();
    let depth = maps(&scene, &camera).depth;
    let position = |point: &SurfacePoint| point.position.as_vec3() / 16.0 + Vec3::splat(0.5);
    let picture = Renderer::new().render_with(&scene, &camera, &unlit(), position).unwrap();
    for (u, v) in [(3, 4), (60, 5), (10, 35), (55, 44)] {
        let point = seen_at(u, v);
        assert!((f64::from(depth[(64 * v + u) as usize]) - (4.0 - point.z)).abs() < 1e-5);
        assert_close(picture.pixel(u, v), (point / 16.0 + 0.5).to_array().map(byte), 0.7);
        let ndc = (camera.clip_from_view() * camera.view_from_world()).project_point3(point);
        assert!(((ndc.x + 1.0) * 32.0 - 0.5 - f64::from(u)).abs() < 1e-9);
    }
}

#[test]
fn framing_centres_the_model_through_a_skewed_lens() {
    let scene = Scene::open(project("assets/lighthouse.obj")).unwrap();
    let camera = Camera::builder(100, 300).skew(-400.0).build(&scene).unwrap();
    let ids = maps(&scene, &camera).ids;
    let columns = || (0..ids.len()).filter(|&pixel| ids[pixel] >= 0).map(|pixel| pixel % 100);
    let margins = [columns().min().unwrap(), 99 - columns().max().unwrap()];
    assert!(margins.iter().all(|margin| (4..=7).contains(margin)), "{margins:?}");
}

#[test]
fn a_saved_skew_reads_back_and_grows_with_zoom_and_scale() {
    let pose = [[1, 0, 0, 0], [0, -1, 0, 0], [0, 0, -1, 4]];
    let camera =
        json!({"width": 64, "height": 48, "pose": pose, "K": [[40, 20, 30], [0, 50, 22], [0, 0, 1]]});
    let file = json!({"version": 1, "cameras": [camera]}).to_string();
    let folder = Folder::with(&[("m.obj", &obj_text(&SLOPE, &[[0, 1, 2]])), ("c.json", &file)]);
    folder.ok("m.obj --cameras c.json --zoom 1.5 --camera-scale 2 --depth a.npy --save-cameras saved.json");
    assert_eq!(folder.json("saved.json")["cameras"][0]["K"][0][1], 60.0);
    folder.ok("m.obj --cameras saved.json --depth b.npy");
    assert!(folder.read("a.npy") == folder.read("b.npy"));
}
