//! COLLADA's effects, images and transparency.

use super::collada::{CORNERS, VERTEX, document, geometry, source};
use super::*;

const BOUND: &str = "<instance_geometry url='#g'><bind_material><technique_common>
<instance_material symbol='skin' target='#m'><bind_vertex_input semantic='UV' input_set='1'/></instance_material>
</technique_common></bind_material></instance_geometry>";

/// A square whose second set of texture coordinates is upright. `profile` comes before its technique.
fn square(libraries: &str, profile: &str, shader: &str) -> String {
    let faces = format!(
        "{}{}<polylist material='skin'>{VERTEX}<input semantic='TEXCOORD' source='#t0' offset='0' set='0'/>
         <input semantic='TEXCOORD' source='#t1' offset='0' set='1'/><vcount>4</vcount><p>0 1 2 3</p></polylist>",
        source("t0", 2, "1 0 2 0 2 1 1 1"),
        source("t1", 3, "0 0 0 1 0 0 1 1 0 0 1 0"),
    );
    let libraries = format!(
        "{libraries}<library_materials><material id='m'><instance_effect url='#m'/></material></library_materials>
         <library_effects><effect id='m'><profile_COMMON>{profile}<technique>{shader}</technique></profile_COMMON></effect></library_effects>{}",
        geometry("g", CORNERS, &faces)
    );
    document(&libraries, BOUND)
}

fn middle(file: &str) -> [u8; 4] {
    probe(&clean(file), 0.1, 0.3)
}

#[test]
fn colours_are_srgb_and_may_be_parameters() {
    let orange = "<color>1 0.4 0.2 1</color>";
    for shader in ["lambert", "phong", "blinn"] {
        assert_eq!(
            middle(&square("", "", &format!("<{shader}><diffuse>{orange}</diffuse></{shader}>"))),
            [255, 102, 51, 255]
        );
    }
    let constant = clean(square("", "", &format!("<constant><emission>{orange}</emission></constant>")));
    assert_eq!(
        render(&constant, &front_camera(&constant, 1, 0.5), &Default::default()).pixel(0, 0),
        [255, 102, 51, 255]
    );

    let file = square(
        "",
        "<newparam sid='c'><float4>1 0 0 1</float4></newparam>",
        "<phong><diffuse><param ref='c'/></diffuse></phong>",
    );
    assert_eq!(middle(&file), RED);
    let set =
        "<instance_effect url='#m'><setparam ref='c'><float3>0 0 1</float3></setparam></instance_effect>";
    assert_eq!(middle(&file.replace("<instance_effect url='#m'/>", set)), BLUE);
    assert_eq!(middle(&file.replace("material='skin'", "")), RED);
    warned(file.replace("target='#m'", "target='#lost'"), "the material '#lost' does not exist");
}

#[test]
fn lighting_is_that_of_the_same_mtl() {
    let shader = "<phong><emission><color>.3 0 0 1</color></emission><diffuse><color>0 .5 0 1</color></diffuse>
        <specular><color>0 0 .9 1</color></specular><shininess><float>4</float></shininess></phong>
        <extra><technique profile='FCOLLADA'><bump><texture texture='i' texcoord='UV'/></bump></technique></extra>";
    let folder = Folder::with(&[
        ("m.dae", &square("<image id='i'><init_from>n.png</init_from></image>", "", shader)),
        ("m.obj", SQUARE),
        ("m.mtl", "newmtl a\nKe .3 0 0\nKd 0 .5 0\nKs 0 0 .9\nNs 4\nbump n.png"),
    ]);
    folder.write("n.png", std::fs::read(project("tests/suite/textures/normal.png")).unwrap());
    assert!(framed(&folder.scene("m.dae")) == framed(&folder.scene("m.obj")));
}

#[test]
fn transparency_follows_the_modes_and_the_exporters_habits() {
    for (tool, mode, color, factor, alpha) in [
        ("", "A_ONE", "0 0 0 .5", 0.8, 102.0),
        ("", "A_ZERO", "0 0 0 .5", 0.8, 153.0),
        ("", "RGB_ZERO", ".2 .2 .2 1", 1.0, 204.0),
        ("", "RGB_ONE", ".2 .2 .2 1", 1.0, 51.0),
        ("", "A_ONE", "1 1 1 1", 0.0, 255.0),
        ("", "RGB_ZERO", "1 1 1 1", 1.0, 255.0),
        ("Google SketchUp 6.4.112", "", "1 1 1 1", 0.2, 204.0),
        ("Google SketchUp 8.0", "", "1 1 1 1", 0.2, 51.0),
    ] {
        let asset =
            format!("<asset><contributor><authoring_tool>{tool}</authoring_tool></contributor></asset>");
        let shader = format!(
            "<lambert><transparent opaque='{mode}'><color>{color}</color></transparent>
             <transparency><float>{factor}</float></transparency></lambert>"
        );
        assert_close(middle(&square(&asset, "", &shader)), [204.0, 204.0, 204.0, alpha], 1.5);
    }
}

const TEXTURED: &str = "<lambert><diffuse><texture texture='s' texcoord='UV'/></diffuse></lambert>";

#[test]
fn textures_are_found_by_every_route() {
    let picture = png(&quadrants());
    let hex: String = picture.iter().map(|byte| format!("{byte:02X}")).collect();
    let surface = "<newparam sid='f'><surface><init_from>i</init_from></surface></newparam>
        <newparam sid='s'><sampler2D><source>f</source><wrap_s>MIRROR</wrap_s></sampler2D></newparam>";
    let folder = Folder::new();
    folder.write("maps/a é.png", &picture);
    for (image, profile) in [
        ("<image id='i'><init_from>maps/a%20%C3%A9.png</init_from></image>", surface),
        ("<image id='s'><init_from>\n file:///C:/Users/me/maps/a é.png </init_from></image>", ""),
        (&format!("<image id='x' name='s'><data>{hex}</data></image>"), ""),
        (&format!("<image id='s'><init_from><hex format='PNG'>{hex}</hex></init_from></image>"), ""),
        (
            "<image id='i'><init_from><ref>.\\maps\\a é.png</ref></init_from></image>",
            "<newparam sid='s'><sampler2D><instance_image url='#i'/></sampler2D></newparam>",
        ),
    ] {
        folder.write("m.dae", square(image, profile, TEXTURED));
        assert_eq!(quarters(&folder.scene("m.dae")), [RED, GREEN, BLUE, YELLOW], "{image}");
    }

    let file = square("<image id='i'><init_from>maps/a é.png</init_from></image>", surface, TEXTURED);
    let first_set = file.replace("input_set='1'", "input_set='0'");
    let packed = zip(&[("m.dae", first_set.as_bytes()), ("maps/a é.png", &picture)]);
    assert_eq!(quarters(&clean(packed)), [GREEN, RED, YELLOW, BLUE]);
    assert_eq!(quarters(&warned(&file, "the texture 'maps/a é.png' was not found")), [GREY; 4]);
}

#[test]
fn a_texture_is_confined_and_never_overwritten() {
    let file = square("<image id='s'><init_from>../t.png</init_from></image>", "", TEXTURED);
    let folder = Folder::with(&[("in/m.dae", &file)]);
    let picture = png(&quadrants());
    folder.write("t.png", &picture);
    folder.fails("in/m.dae --confine in --strict -o out.png", "confined");
    assert_eq!(folder.run("in/m.dae -o t.png").status, 2);
    assert_eq!(folder.read("t.png"), picture);
}

#[test]
fn each_side_of_a_sketchup_face_shows_its_own_material() {
    let side = |name: &str, color: &str| {
        format!(
            "<material id='{name}'><instance_effect url='#{name}'/></material><effect id='{name}'><profile_COMMON>
             <technique><lambert><diffuse><color>{color} 1</color></diffuse></lambert></technique></profile_COMMON></effect>"
        )
    };
    let faces = format!(
        "<triangles material='front'>{VERTEX}<p>0 1 2 0 2 3</p></triangles><triangles material='back'>{VERTEX}<p>3 2 0 0 2 1</p></triangles>"
    );
    let asset = "<asset><contributor><authoring_tool>SketchUp 21.1</authoring_tool></contributor></asset>";
    let libraries =
        [asset, &side("front", "1 0 0"), &side("back", "0 0 1"), &geometry("g", CORNERS, &faces)].concat();
    for (degrees, color) in [(0, RED), (180, BLUE)] {
        let node = format!("<rotate>0 1 0 {degrees}</rotate><instance_geometry url='#g'/>");
        assert_eq!(middle(&document(&libraries, &node)), color);
    }
}
