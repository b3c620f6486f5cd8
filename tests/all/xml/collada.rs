//! COLLADA's text, nodes, primitives and controllers.

use super::*;

pub fn source(id: &str, stride: usize, numbers: &str) -> String {
    let params = "<param name='X' type='float'/>".repeat(if stride == 16 { 1 } else { stride });
    format!(
        "<source id='{id}'><float_array id='{id}-a'>{numbers}</float_array>
<technique_common><accessor source='#{id}-a' stride='{stride}'>{params}</accessor></technique_common></source>"
    )
}

pub const VERTEX: &str = "<input semantic='VERTEX' source='#v' offset='0'/>";
/// The square from -1 to 1.
pub const CORNERS: &str = "-1 -1 0 1 -1 0 1 1 0 -1 1 0";
const INSTANCE: &str = "<instance_geometry url='#g'/>";

pub fn geometry(id: &str, positions: &str, rest: &str) -> String {
    format!(
        "<library_geometries><geometry id='{id}'><mesh>{}
<vertices id='v'><input semantic='POSITION' source='#p'/></vertices>{rest}</mesh></geometry></library_geometries>",
        source("p", 3, positions)
    )
}

fn square() -> String {
    geometry("g", CORNERS, &format!("<triangles>{VERTEX}<p>0 1 2 0 2 3</p></triangles>"))
}

pub fn document(libraries: &str, node: &str) -> String {
    format!(
        "<COLLADA>{libraries}
<library_visual_scenes><visual_scene id='other'/><visual_scene id='s'><node name='n'>{node}</node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url='#s'/></scene></COLLADA>"
    )
}

#[test]
fn every_encoding_and_spelling_reads_the_same() {
    let text = document(&square(), INSTANCE).replace("'n'", "'Дом &lt;&#49;&gt; & &x;'");
    let text = text.replace('<', "<d:").replace("<d:/", "</d:");
    let text = text.replace(CORNERS, "-1 &#x2d;1 0<!-- 7 --> <![CDATA[1,0 -1 0]]>&#10;+1 1e0 0\t-1 1 0");
    let doctype = "<!DOCTYPE d:COLLADA [<!ENTITY x SYSTEM 'secret.txt'>]>";
    for file in encodings(&format!("{doctype}{text}")) {
        let scene = clean(file);
        assert_eq!(scene.objects(), ["Дом <1> & &x;"]);
        assert_eq!(quarters(&scene), [GREY; 4]);
        assert_bounds(&scene, [-1.0, -1.0, 0.0], [1.0, 1.0, 0.0]);
    }
}

#[test]
fn transforms_apply_from_the_last() {
    let moved = |steps: &str| clean(document(&square(), &format!("{steps}{INSTANCE}")));
    let steps = "<translate>5 0 0</translate><rotate>0 0 2 90</rotate><scale>3 1 1</scale>";
    assert_bounds(&moved(steps), [4.0, -3.0, 0.0], [6.0, 3.0, 0.0]);
    assert_bounds(
        &moved("<matrix>1 0 0 5 0 1 0 6 2 0 1 7 0 0 0 1</matrix>"),
        [4.0, 5.0, 5.0],
        [6.0, 7.0, 9.0],
    );
    assert_bounds(&moved("<lookat>3 0 0 0 0 0 0 0 1</lookat>"), [3.0, -1.0, -1.0], [3.0, 1.0, 1.0]);
    assert_bounds(&moved("<skew>45 0 1 0 1 0 0</skew>"), [-2.0, -1.0, 0.0], [2.0, 1.0, 0.0]);
}

#[test]
fn nodes_are_instanced_and_the_asset_is_only_reported() {
    let libraries = format!(
        "<asset><unit meter='0.0254'/><up_axis>Z_UP</up_axis></asset>{}
         <library_nodes><node id='g'><translate>0 3 0</translate>{INSTANCE}</node></library_nodes>",
        square()
    );
    let file = document(
        &libraries,
        "<instance_node url='#g'/><node><scale>2 2 2</scale><instance_node url='#g'/></node>",
    );
    let scene = clean(&file);
    assert_bounds(&scene, [-2.0, 2.0, 0.0], [2.0, 8.0, 0.0]);
    assert_eq!((scene.triangle_count(), scene.meters_per_unit()), (4, Some(0.0254)));
    let upright = frusta::Camera::builder(96, 72).up([0.0, 0.0, 1.0]).build(&scene).unwrap();
    assert!(render(&scene, &upright, &Default::default()) == framed(&scene));
    assert!(framed(&clean(file.replace("Z_UP", "Y_UP"))) != framed(&scene));
}

#[test]
fn every_kind_of_primitive_is_read() {
    let positions = format!("{CORNERS} -.2 -.2 0 .2 -.2 0 .2 .2 0 -.2 .2 0");
    let of = |kind: &str, lists: &str| {
        clean(document(&geometry("g", &positions, &format!("<{kind}>{VERTEX}{lists}</{kind}>")), INSTANCE))
    };
    for (kind, lists, triangles) in [
        ("polylist", "<vcount>4 3</vcount><p>0 1 2 3 4 5 6</p>", 3),
        ("polygons", "<p>0 1 2 3</p><p>4 5 6</p>", 3),
        ("tristrips", "<p>0 1 3 2</p>", 2),
        ("trifans", "<p>0 1 2 3</p>", 2),
        ("polygons", "<ph><p>0 1 2 3</p><h>4 5 6 7</h></ph>", 8),
    ] {
        let scene = of(kind, lists);
        assert_eq!((scene.triangle_count(), quarters(&scene)), (triangles, [GREY; 4]), "{kind}");
        assert_eq!(probe(&scene, 0.0, 0.1)[3] == 0, lists.contains("<h>"));
    }
    assert_eq!(of("lines", "<p>0 1 2 3</p>").line_count(), 2);
    assert_eq!(of("linestrips", "<p>0 1 2 3</p><p>4 5</p>").line_count(), 4);
}

#[test]
fn accessors_and_offsets_choose_the_values() {
    let rest = format!(
        "<source id='c'><float_array id='all'>9 9 1 9 0 0 0 9 0 1</float_array><technique_common>
         <accessor source='#all' offset='2' stride='4'><param name='R'/><param/><param name='G'/><param name='B'/></accessor>
         </technique_common></source>{}
         <triangles><input semantic='COLOR' source='#c' offset='0'/><input semantic='NORMAL' source='#n' offset='3'/>
         <input semantic='VERTEX' source='#v' offset='1'/><input semantic='TEXTANGENT' source='#n' offset='2'/>
         <p>0 0 7 0 0 1 7 0 0 2 7 0  1 0 7 0 1 2 7 0 1 3 7 0</p></triangles>",
        source("n", 3, "3 0 4")
    );
    let scene = clean(document(&geometry("g", CORNERS, &rest), INSTANCE));
    assert_eq!([probe(&scene, 0.5, -0.5), probe(&scene, -0.5, 0.5)], [RED, BLUE]);
    let normal = maps(&scene, &front_camera(&scene, 1, 0.1)).normals[0];
    assert!((normal[0] - 0.6).abs() < 1e-3, "{normal:?}");
}

#[test]
fn a_long_array_is_read_in_pieces() {
    let (positions, triangles) = ball(70);
    let numbers: String =
        positions.as_flattened().iter().map(|&number| format!("{} ", f64::from(number))).collect();
    let indices: String = triangles.as_flattened().iter().map(|index| format!("{index}\n")).collect();
    let mesh = geometry("g", &numbers, &format!("<triangles>{VERTEX}<p>{indices}</p></triangles>"));
    assert!(framed(&clean(document(&mesh, INSTANCE))) == framed(&clean(obj_text(&positions, &triangles))));
}

#[test]
fn a_morph_and_a_skin_give_the_stored_pose() {
    let morph = format!(
        "<controller id='m'><morph source='#g'><source id='t'><IDREF_array>wide</IDREF_array></source>{}
         <targets><input semantic='MORPH_TARGET' source='#t'/><input semantic='MORPH_WEIGHT' source='#w'/></targets></morph></controller>",
        source("w", 1, "0.5")
    );
    let skin = format!(
        "<controller id='k'><skin source='#m'><bind_shape_matrix>1 0 0 0 0 1 0 0 0 0 1 1 0 0 0 1</bind_shape_matrix>
         <source id='j'><Name_array>hip knee</Name_array></source>{}{}
         <joints><input semantic='JOINT' source='#j'/><input semantic='INV_BIND_MATRIX' source='#b'/></joints>
         <vertex_weights><input semantic='JOINT' source='#j' offset='0'/><input semantic='WEIGHT' source='#w' offset='1'/>
         <vcount>1 1 2 2</vcount><v>0 0 0 0 0 0 1 0 0 0 1 0</v></vertex_weights></skin></controller>",
        source("b", 16, "1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1  1 0 0 0 0 1 0 -1 0 0 1 0 0 0 0 1"),
        source("w", 1, "0.2")
    );
    let libraries = square() + &geometry("wide", "-3 -1 0 3 -1 0 3 1 0 -3 1 0", "") + &morph + &skin;
    let morphed = document(&libraries, "<instance_controller url='#m'/>");
    assert_bounds(&clean(&morphed), [-2.0, -1.0, 0.0], [2.0, 1.0, 0.0]);
    assert_bounds(
        &clean(morphed.replace("<morph ", "<morph method='RELATIVE' ")),
        [-2.5, -1.5, 0.0],
        [2.5, 1.5, 0.0],
    );

    // The upper corners follow the knee by half, and it has risen by 4.
    let nodes = "<node sid='hip'><translate>50 0 0</translate></node>
        <node id='root' sid='hip'><translate>1 0 0</translate><node sid='knee'><translate>0 5 0</translate></node></node>
        <node><scale>9 9 9</scale><instance_controller url='#k'><skeleton>#root</skeleton></instance_controller></node>";
    assert_bounds(&clean(document(&libraries, nodes)), [-1.0, -1.0, 1.0], [3.0, 3.0, 1.0]);
    warned(document(&libraries, &nodes.replace("knee", "toe")), "joints that are not in the scene");
    refused(morphed.replace("<morph source='#g'", "<morph source='#m'"), "one skin and one morph at most");
}

#[test]
fn a_zae_opens_the_document_that_its_manifest_names() {
    let [one, two] = [1, 2].map(|count| document(&square(), &INSTANCE.repeat(count)));
    let manifest = b"<?xml version='1.0'?>\n<dae_root>./in/the%20root.dae#s</dae_root>";
    let file =
        zip(&[("a.dae", one.as_bytes()), ("in/the root.dae", two.as_bytes()), ("manifest.xml", manifest)]);
    assert_eq!(clean(file).triangle_count(), 4);
}

#[test]
fn faults_name_their_line() {
    let whole = document(&square(), INSTANCE);
    refused(whole.replace("0 2 3</p>", "0 2 4</p>"), "model:3: vertex index 4 is out of range");
    refused(whole.replace("0 2 3</p>", "0\n\n2 x</p>"), "model:5: 'x' is not a number");
    refused(whole.replace("</mesh>", ""), "model:3: the XML is damaged");
    refused(whole.replace("source='#p'", "source='#q'"), "model:3: the source '#q' does not exist");
    refused(document(&square(), "<matrix>1 2</matrix>"), "model:4: <matrix> needs 16 numbers");
    assert_eq!(warned(whole.replace("0 2 3</p>", "0 2</p>"), "do not fit").triangle_count(), 1);
    warned(document(&square(), &format!("{INSTANCE}<instance_node url='b.dae#n'/>")), "in another file");
    let spline = square() + "<geometry id='c'><spline/></geometry>";
    warned(document(&spline, &format!("{INSTANCE}<instance_geometry url='#c'/>")), "not a mesh");
    for length in 10..whole.len() {
        refused(&whole[..length], "cut short");
    }
}

#[test]
fn nothing_expands_without_bound() {
    refused(document(&square(), "<node id='a'><instance_node url='#a'/></node>"), "'a' contains itself");
    refused(document(&square(), &"<node>".repeat(5000)), "one inside another, are past the limit");
    let link = |copies: usize| {
        move |id: u32| {
            format!("<node id='{id}'>{}</node>", format!("<instance_node url='#{}'/>", id + 1).repeat(copies))
        }
    };
    let chain = |copies: usize| {
        let nodes: String = (0..20_000).map(link(copies)).collect();
        document(
            &format!("{}{nodes}<node id='20000'>{INSTANCE}</node>", square()),
            "<instance_node url='#0'/>",
        )
    };
    assert_eq!(clean(chain(1)).triangle_count(), 2);
    refused(chain(2), "instanced nodes are past the limit");

    let bound = |id: u32| {
        format!(
            "<instance_geometry url='#g'><bind_material><technique_common><instance_material symbol='{id}'/></technique_common></bind_material></instance_geometry>"
        )
    };
    let padded = square().replace(CORNERS, &"0 ".repeat(300_000));
    refused(document(&padded, &(0..1000).map(bound).collect::<String>()), "each time that it is used");
}
