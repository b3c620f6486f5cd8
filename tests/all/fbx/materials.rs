//! Colours, transparency and textures.

use base64::Engine;
use frusta::{Loader, Scene};

use super::writer::{Fbx, layer};
use crate::support::{Folder, assert_close, byte, framed, probe, quadrants};

const BLENDER: &str = "Blender (stable FBX IO) - 4.2.0 - 5.12.3";
const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const YELLOW: [u8; 4] = [255, 255, 0, 255];

/// The square with material 3. Its first texture coordinates are x and y, and its second lie in the green quadrant.
fn painted(model: &str, list: &str) -> Fbx {
    let first = layer("UV: 0", "ByPolygonVertex", "Name: \"first\"\nUV: 0,0, 1,0, 1,1, 0,1");
    let second = layer("UV: 1", "AllSame", "Name: \"second\"\nUV: 0.75,0.75");
    let mut file = Fbx::square("", &(first + &second));
    file.material(1, model, list);
    file
}

fn folder_with_image() -> Folder {
    let folder = Folder::new();
    quadrants().save(folder.path("q.png")).unwrap();
    folder
}

#[track_caller]
fn beside_image(file: &Fbx) -> Scene {
    let folder = folder_with_image();
    folder.write("model.fbx", file.text());
    Loader::new().strict(true).open(folder.path("model.fbx")).unwrap()
}

#[test]
fn phong_colours_are_srgb_and_physical_ones_linear() {
    let mut file = painted("phong", "DiffuseColor=0.2,1,0; DiffuseFactor=1");
    assert_eq!(probe(&file.scene(), 0.5, 0.3), [51, 255, 0, 255]);
    file.creator = BLENDER;
    assert_close(probe(&file.scene(), 0.5, 0.3), [byte(0.2), 255.0, 0.0], 1.0);
    let dimmed = painted("lambert", "DiffuseColor=1,1,1; DiffuseFactor=0.5");
    assert_close(probe(&dimmed.scene(), 0.5, 0.3), [byte(0.5)], 1.0);
}

#[test]
fn a_material_looks_as_the_same_one_in_mtl_does() {
    let folder =
        Folder::with(&[("a.obj", "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nusemtl a\nf 1 2 3 4\n")]);
    let phong = "DiffuseColor=0.5,0,0; SpecularColor=0,1,0; ShininessExponent=4; EmissiveColor=0,0,0.5";
    let blender =
        "DiffuseColor=1,1,0; Shininess=25; ReflectionFactor=1; EmissiveColor=1,1,1; EmissiveFactor=0";
    for (creator, model, list, mtl) in [
        ("", "phong", phong, "Kd 0.5 0 0\nKs 0 1 0\nNs 4\nKe 0 0 0.5"),
        ("", "lambert", phong, "Kd 0.5 0 0\nNs 4\nKe 0 0 0.5"),
        (BLENDER, "phong", blender, "Kd 1 1 0\nPr 0.5\nPm 1"),
    ] {
        folder.write("a.mtl", format!("newmtl a\n{mtl}\n"));
        let mut file = painted(model, list);
        file.creator = creator;
        assert!(framed(&file.scene()) == framed(&folder.scene("a.obj")), "{mtl}");
    }
}

#[test]
fn transparency_is_read_as_each_exporter_writes_it() {
    for (list, opacity) in [
        ("TransparentColor=0.25,0.25,0.25; TransparencyFactor=1", 0.75),
        ("TransparentColor=1,1,1; TransparencyFactor=0.25", 0.75),
        ("TransparentColor=0,0,0; TransparencyFactor=0.25", 0.75),
        ("TransparentColor=0,0,0; TransparencyFactor=1", 1.0),
        ("TransparentColor=1,1,1", 1.0),
        ("TransparentColor=1,1,1; TransparencyFactor=1; Opacity=0.5", 0.5),
    ] {
        let alpha = probe(&painted("phong", list).scene(), 0.5, 0.3)[3];
        assert!((f64::from(alpha) - 255.0 * opacity).abs() <= 1.0, "{list} gave {alpha}");
    }
    assert_eq!(probe(&painted("phong", "Opacity=0").warned("invisible"), 0.5, 0.3)[3], 255);
}

#[test]
fn a_texture_replaces_the_colour_and_is_laid_as_it_says() {
    for (creator, list, wanted) in [
        ("", "", BLUE),
        ("", "Translation=0.5,0,0", YELLOW),
        ("", "Scaling=1,3,1", RED),
        ("", "Scaling=1,3,1; TextureScalingPivot=0,0.25,0", BLUE),
        ("", "Rotation=0,0,90", YELLOW),
        ("", "Translation=1,0,0", BLUE),
        ("", "Translation=1,0,0; WrapModeU=1", YELLOW),
        ("", "Scaling=3,1,1; UVSwap=1", YELLOW),
        ("", "UVSet=\"second\"", GREEN),
        ("", "UVSet=\"unknown\"", BLUE),
        (BLENDER, "Scaling=1,0.333,1", RED),
        (BLENDER, "Rotation=0,0,-1.5708", YELLOW),
    ] {
        let mut file = painted("phong", "DiffuseColor=0,0,0");
        file.creator = creator;
        file.texture(3, "DiffuseColor", "C:\\elsewhere\\Q.PNG", list);
        assert_eq!(probe(&beside_image(&file), 0.25, 0.25), wanted, "{list}");
    }
}

#[test]
fn an_opacity_map_may_use_the_other_set_of_coordinates() {
    let folder = folder_with_image();
    folder.write("mask.png", folder.read("q.png"));
    // The mask's green is the opacity, and the blue quadrant has none.
    for (set, alpha) in [("first", 0), ("second", 255)] {
        let mut file = painted("phong", "");
        file.texture(3, "DiffuseColor", "q.png", "UVSet=\"first\"");
        file.texture(3, "TransparentColor", "mask.png", &format!("UVSet=\"{set}\""));
        folder.write("model.fbx", file.text());
        assert_eq!(probe(&folder.scene("model.fbx"), 0.25, 0.2), [0, 0, alpha, alpha]);
    }
}

#[test]
fn an_embedded_image_needs_no_file() {
    let content = base64::prelude::BASE64_STANDARD.encode(folder_with_image().read("q.png"));
    let mut file = painted("phong", "");
    let texture = file.texture(3, "DiffuseColor", "gone.png", "");
    file.add("Video", "Clip", texture, &format!("RelativeFilename: \"gone.png\"\nContent: , \"{content}\""));
    assert_eq!(probe(&file.scene(), 0.25, 0.75), RED);
}

#[test]
fn a_named_image_obeys_confinement_and_is_never_overwritten() {
    let folder = folder_with_image();
    let mut file = painted("phong", "");
    file.texture(3, "DiffuseColor", "../q.png", "");
    folder.write("inner/model.fbx", file.text());
    assert_eq!(folder.scene("inner/model.fbx").texture_count(), 1);
    folder.fails("inner/model.fbx --confine inner --strict -o out.png", "confined");
    let image = folder.read("q.png");
    assert_eq!(folder.run("inner/model.fbx -o q.png").status, 2);
    assert_eq!(folder.read("q.png"), image);
}

#[test]
fn what_cannot_be_shown_is_warned_of() {
    let mut missing = painted("phong", "DiffuseColor=0,0,0");
    missing.texture(3, "DiffuseColor", "gone\u{1b}.png", "");
    assert_eq!(probe(&missing.warned("'gone\\u{1b}.png' was not found"), 0.5, 0.3), [204, 204, 204, 255]);

    let mut displaced = painted("phong", "");
    displaced.texture(3, "Displacement", "q.png", "");
    displaced.warned("displacement maps are left out");

    let mut layered = painted("phong", "");
    let layers = layered.define("LayeredTexture", "", "");
    layered.connect_to(layers, 3, "DiffuseColor");
    (0..2).for_each(|_| _ = layered.add("Texture", "", layers, ""));
    layered.warned("only the first is shown");
}
