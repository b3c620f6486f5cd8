//! Linear colour as OpenEXR.

use exr::prelude::read_first_rgba_layer_from_file;
use frusta::{Camera, MapFormat, Output, Renderer, Settings};

use super::five_models;
use crate::support::*;

fn pixels(folder: &Folder, name: &str) -> Vec<Vec<[f32; 4]>> {
    let image = read_first_rgba_layer_from_file(
        folder.path(name),
        |size, _| vec![vec![[0.0; 4]; size.x()]; size.y()],
        |rows, at, pixel: (f32, f32, f32, f32)| rows[at.y()][at.x()] = pixel.into(),
    );
    image.unwrap().layer_data.channel_data.pixels
}

#[test]
fn an_exr_holds_linear_light_times_alpha() {
    let folder = Folder::with(&[("m.obj", SQUARE), ("m.mtl", "newmtl a\nKd 1 0.6 0\nd 0.25")]);
    let view = "--size 3x2 --ortho --eye 0,0,5 --frustum 0,3,-3,1,1,9";
    folder.ok(&format!("m.obj -o m.exr {view} --shading unlit --background transparent"));
    let rows = pixels(&folder, "m.exr");
    let wanted = [0.25, 0.25 * linear(0.6), 0.0, 0.25];
    assert!(rows[0][0].iter().zip(wanted).all(|(&got, wanted)| (f64::from(got) - wanted).abs() < 1e-3));
    assert_eq!(rows.concat()[1..], [[0.0; 4]; 5]);
}

#[test]
fn an_exr_keeps_what_is_brighter_than_white() {
    let folder = Folder::new();
    let strength = serde_json::json!({"KHR_materials_emissive_strength": {"emissiveStrength": 40}});
    let material = serde_json::json!({"emissiveFactor": [1, 0.5, 0], "extensions": strength});
    folder.write("m.glb", crate::gltf::Gltf::square(material).glb());
    folder.ok("m.glb -o m.exr --size 9 --lights none");
    assert_eq!(pixels(&folder, "m.exr")[4][4], [40.0, 20.0, 0.0, 1.0]);
}

#[test]
fn batches_and_the_library_write_the_same_exr() {
    let folder = five_models();
    folder.ok("models -o out/{name}.bin --format exr --size 24x16");
    let scene = folder.scene("models/b.obj");
    let camera = Camera::framing(&scene, 24, 16).unwrap();
    let draw = |output| Renderer::new().draw(&scene, &camera, &Settings::default(), &[output]).unwrap();
    assert!(draw(Output::Linear).encode(MapFormat::LinearExr).unwrap() == folder.read("out/b.bin"));
    assert!(draw(Output::Color).encode(MapFormat::LinearExr).is_err());
    folder.fails("models/a.obj --turntable 2 -o a.exr", "{frame}");
}
