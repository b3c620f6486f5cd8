//! A scene as bytes.

use super::*;

#[test]
fn a_scene_arrives_whole_and_still_shares_its_meshes() {
    let mut scene = busy_scene();
    let [first, hidden, gone] = [0, 1, 2].map(|number| scene.node_numbered(number).unwrap());
    scene.set_visible(hidden, false).unwrap();
    scene.remove(gone).unwrap();
    let bytes = scene.to_bytes().unwrap();
    let copy = Scene::from_bytes(&bytes).unwrap();
    assert!(copy.to_bytes().unwrap() == bytes && copy.nodes().eq(scene.nodes()));

    let camera = looking_from([1.0, 2.0, 6.0], &scene);
    let frame = |scene: &Scene| draw(scene, &camera, &Settings::default());
    assert!(frame(&copy) == frame(&scene));
    let squashed: Vec<[f32; 3]> = ball(9).0.iter().map(|&[x, y, z]| [x, 0.3 * y, z]).collect();
    copy.mesh(first).unwrap().set_vertices(&squashed, None).unwrap();
    assert!(frame(&copy) != frame(&scene));
    scene.mesh(first).unwrap().set_vertices(&squashed, None).unwrap();
    assert!(frame(&copy) == frame(&scene));
}

#[test]
fn other_bytes_are_refused() {
    let bytes = scene_of([(&ball_mesh(2), at(1.0, 0.0, 0.0))]).to_bytes().unwrap();
    for place in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[place] ^= 1;
        assert!(Scene::from_bytes(&changed).is_err() && Scene::from_bytes(&bytes[..place]).is_err());
    }
    let version = bytes.iter().position(|&byte| byte == b'\n').unwrap();
    let later = [&bytes[..version], b"9", &bytes[version..]].concat();
    assert!(Scene::from_bytes(&later).unwrap_err().to_string().contains("between equal versions"));
}

/// The checksum is mended after each change, so that the checks behind it are reached.
#[test]
fn forged_bytes_give_an_error_or_a_picture() {
    let material =
        Material::builder().base_color_map(&TextureMap::new(Picture::from_rgba(1, 1, vec![9; 4]).unwrap()));
    let mut scene = scene_of([(&square(&material.build().unwrap()), at(1.0, 0.0, 0.0))]);
    scene.add(Light::spot(1.0), at(0.0, 0.0, 3.0)).unwrap();
    let bytes = scene.to_bytes().unwrap();
    let camera = Camera::builder(8, 8).eye([0.0, 0.0, 5.0]).build(&scene).unwrap();
    let (mut renderer, mut opened) = (Renderer::new(), 0);
    for (place, byte) in (0..bytes.len() - 4).flat_map(|place| [(place, 2), (place, 255)]) {
        let mut forged = bytes[..bytes.len() - 4].to_vec();
        forged[place] = byte;
        forged.extend(crc32fast::hash(&forged).to_ne_bytes());
        if let Ok(scene) = Scene::from_bytes(&forged) {
            renderer.draw(&scene, &camera, &Settings::default(), &ALL).unwrap();
            opened += 1;
        }
    }
    assert!(opened > 100 && opened < 2 * bytes.len() - 100);
}
