//! 3MF: objects and their places, properties, slicers' projects, and faults.

use frusta::Picture;

use super::*;

/// The square from -1 to 1. Its first triangle is the lower right one.
fn square(object: &str, [first, second]: [&str; 2]) -> String {
    format!(
        r#"<object {object}><mesh><vertices>
<vertex x="-1" y="-1" z="0"/><vertex x="1" y="-1" z="0"/><vertex z="0" y="1" x="1"/><vertex x="-1" y="1" z="0"/>
</vertices><triangles>
<triangle v1="0" v2="1" v3="2" {first}/><triangle v1="0" v2="2" v3="3" {second}></triangle>
</triangles></mesh></object>"#
    )
}

fn plain() -> String {
    square("id='1'", ["", ""])
}

const ITEM: &str = "<item objectid='1'/>";

fn model(attributes: &str, resources: &str, build: &str) -> String {
    format!("<model {attributes}><resources>{resources}</resources><build>{build}</build></model>")
}

fn package(model: impl AsRef<[u8]>, others: &[(&str, &[u8])]) -> Vec<u8> {
    zip(&[&[("3D/3dmodel.model", model.as_ref())], others].concat())
}

fn of(resources: &str) -> Vec<u8> {
    package(model("", resources, ITEM), &[])
}

fn halves(scene: &Scene) -> [[u8; 4]; 2] {
    [probe(scene, 0.5, -0.5), probe(scene, -0.5, 0.5)]
}

#[test]
fn items_and_components_are_placed_across_parts() {
    let root = model(
        "unit='centimeter' xmlns:q='http://schemas.microsoft.com/3dmanufacturing/production/2015/06' requiredextensions='q'",
        "<object id='1' name='pair'><components>
           <component q:path='/3D/a%20b.model' objectid='1' transform='2 0 0 0 1 0 0 0 1 10 0 0'/>
           <component q:path='/3D/a%20b.model' objectid='1'/></components></object>",
        "<item objectid='1' transform='0 1 0 -1 0 0 0 0 1 0 0 5'/>",
    );
    let rels = b"<Relationships><Relationship Target='/t.png' Type='x/thumbnail'/><Relationship Target='/x/Root.model' Type='x/3dmodel'/></Relationships>";
    let file = |unit: &str| {
        let part = model(unit, &plain(), ITEM);
        zip(&[("_rels/.rels", rels), ("3D/a b.model", part.as_bytes()), ("x/root.model", root.as_bytes())])
    };
    let scene = clean(file(""));
    assert_bounds(&scene, [-1.0, -1.0, 5.0], [1.0, 12.0, 5.0]);
    assert_eq!((scene.triangle_count(), scene.meters_per_unit()), (4, Some(0.01)));
    assert_eq!(scene.objects(), ["pair", "pair"]);
    assert_bounds(&clean(file("unit='millimeter'")), [-0.1, -0.1, 5.0], [0.1, 10.2, 5.0]);
}

#[test]
fn z_is_up() {
    let stl = "solid\nfacet normal 0 0 1\nouter loop\nvertex -1 -1 0\nvertex 1 -1 0\nvertex 1 1 0\nendloop\nendfacet\nendsolid";
    let half = plain().replace(r#"<triangle v1="0" v2="2" v3="3" ></triangle>"#, "");
    assert!(framed(&clean(of(&half))) == framed(&clean(stl)));
}

#[test]
fn every_encoding_and_prefix_reads_the_same() {
    let text = model("xmlns:c='x'", &square("id='1' name='Дом &amp;&#x21;'", ["", ""]), ITEM);
    let text = text.replace('<', "<c:").replace("<c:/", "</c:").replace("x=\"-1\"", "x = ' &#45;1,0'");
    for file in encodings(&text) {
        let scene = clean(package(file, &[]));
        assert_eq!(scene.objects(), ["Дом &!"]);
        assert_bounds(&scene, [-1.0, -1.0, 0.0], [1.0, 1.0, 0.0]);
    }
}

const COLORS: &str = "<basematerials id='5'><base displaycolor='#FF0000'/><base displaycolor='#0000ffff'/></basematerials>
<m:colorgroup id='6'><m:color color='#00FF00'/><m:color color='#000000'/><m:color color='#FFFFFF80'/></m:colorgroup>
<m:compositematerials id='7' matid='5' matindices='0 1'><m:composite values='0.1 0.3'/></m:compositematerials>
<m:multiproperties id='8' pids='5 6'><m:multi pindices='1 2'/></m:multiproperties>";

#[test]
fn colours_come_from_the_object_the_face_or_the_corners() {
    let with =
        |first: &str| clean(of(&format!("{COLORS}{}", square("id='1' pid='5' pindex='1'", [first, ""]))));
    assert_eq!(halves(&clean(of(&plain()))), [GREY; 2]);
    assert_eq!(halves(&with("p1='0'")), [RED, BLUE]);
    assert_eq!(halves(&with("pid='6' p1='0'")), [GREEN, BLUE]);
    assert_close(halves(&with("pid='6' p1='1' p2='0' p3='1'"))[0], [0.0, byte(0.5), 0.0, 255.0], 1.0);
    assert_close(halves(&with("pid='6' p1='2'"))[0], [255.0, 255.0, 255.0, 128.0], 1.0);
    assert_close(halves(&with("pid='7' p1='0'"))[0], [byte(0.25), 0.0, byte(0.75), 255.0], 1.0);
    assert_close(halves(&with("pid='8' p1='0'"))[0], [byte(0.502), byte(0.502), 255.0, 255.0], 1.0);

    let astray = format!("{COLORS}{}", square("id='1'", ["pid='6' p1='3'", "pid='9' p1='0'"]));
    assert_eq!(halves(&warned(of(&astray), "property that does not exist")), [GREY; 2]);
    let clear = COLORS.replace("#00FF00", "#00FF0000") + &square("id='1' pid='6'", ["", ""]);
    assert_eq!(halves(&warned(of(&clear), "read as opaque")), [GREEN; 2]);
}

fn textured(style: &str, shift: f64, group: u32, picture: &Picture) -> Vec<u8> {
    let uvs = [(0.0, 0), (1.0, 0), (1.0, 1), (0.0, 1)]
        .map(|(u, v)| format!("<tex2coord u='{}' v='{v}'/>", u + shift));
    let multis = [0, 1, 2, 3].map(|corner| format!("<multi pindices='0 {corner}'/>")).concat();
    let resources = format!(
        "{COLORS}<texture2d id='2' path='/3D/t%201.png' {style}/><texture2dgroup id='3' texid='2'>{}</texture2dgroup>
         <multiproperties id='10' pids='5 3'>{multis}</multiproperties>
         <multiproperties id='11' pids='5 3' blendmethods='multiply'>{multis}</multiproperties>{}",
        uvs.concat(),
        square(&format!("id='1' pid='{group}'"), ["p1='0' p2='1' p3='2'", "p1='0' p2='2' p3='3'"])
    );
    package(model("", &resources, ITEM), &[("3D/t 1.png", &png(picture))])
}

#[test]
fn textures_are_tiled_filtered_and_layered() {
    let tiled = |style: &str| textured(style, 1.0, 3, &quadrants());
    assert_eq!(quarters(&clean(tiled(""))), [RED, GREEN, BLUE, YELLOW]);
    assert_eq!(quarters(&clean(tiled("tilestyleu='mirror'"))), [GREEN, RED, YELLOW, BLUE]);
    assert_eq!(quarters(&clean(tiled("tilestyleu='clamp'"))), [GREEN, GREEN, YELLOW, YELLOW]);
    warned(tiled("tilestyleu='none'"), "drawn as 'clamp'");
    assert_eq!(probe(&clean(tiled("filter='nearest'")), -0.02, 0.5), RED);
    assert_ne!(probe(&clean(tiled("")), -0.02, 0.5), RED);

    let veil = Picture::from_rgba(1, 1, vec![0, 255, 0, 51]).unwrap();
    assert_close(
        probe(&clean(textured("", 0.0, 10, &veil)), 0.5, 0.0),
        [byte(0.8), byte(0.2), 0.0, 255.0],
        1.0,
    );
    let black = [0, 0, 0, 255];
    assert_eq!(quarters(&clean(textured("", 0.0, 11, &quadrants()))), [RED, black, black, RED]);
}

const FILAMENTS: (&str, &[u8]) = (
    "Metadata/project_settings.config",
    br##"{"filament_colour": ["#FF0000", "#00FF00", "#0000FF", "#FFFF00"]}"##,
);

#[test]
fn a_bambu_project_has_its_filaments_and_no_modifiers() {
    let components =
        [0, 3, 6].map(|x| format!("<component objectid='2' transform='1 0 0 0 1 0 0 0 1 {x} 0 0'/>"));
    let root = square("id='2'", ["", ""])
        + &format!("<object id='1'><components>{}</components></object>", components.concat());
    let project = |second: u32, third: &str| {
        let config = format!(
            "<config><object id='1'><metadata key='name' value='Sign'/><metadata key='extruder' value='2'/><part id='2'/>
             <part id='2'><metadata key='extruder' value='{second}'/></part><part id='2' subtype='{third}'/></object></config>"
        );
        package(model("", &root, ITEM), &[("Metadata/model_settings.config", config.as_bytes()), FILAMENTS])
    };
    let scene = clean(project(3, "modifier_part"));
    assert_eq!([0.0, 3.0, 6.0].map(|x| probe(&scene, x, 0.5)), [GREEN, BLUE, [0; 4]]);
    assert_eq!(scene.objects(), ["Sign", "Sign"]);
    assert_eq!(probe(&warned(project(2, "negative_part"), "not cut"), 3.0, 0.5), GREY);
}

#[test]
fn paint_splits_triangles() {
    // The first is halved from its second corner. The second is quartered, with its middle left bare.
    let painted = square("id='1'", ["paint_color='80C5'", "s:mmu_segmentation='1C0C803'"]);
    let scene = clean(package(model("", &painted, ITEM), &[FILAMENTS]));
    assert_eq!(scene.triangle_count(), 6);
    assert_eq!([probe(&scene, 0.8, 0.0), probe(&scene, 0.0, -0.8)], [GREEN, BLUE]);
    let places = [(-0.8, -0.4), (0.4, 0.8), (-0.8, 0.8), (-0.2, 0.2)];
    assert_eq!(places.map(|(x, y)| probe(&scene, x, y)), [YELLOW, BLUE, GREEN, RED]);

    let damaged = package(model("", &square("id='1'", ["paint_color='43'", ""]), ITEM), &[FILAMENTS]);
    assert_eq!(warned(damaged, "paint is left out").triangle_count(), 2);
}

#[test]
fn prusa_and_cura_modifiers_are_left_out() {
    let project = |key: &str, value: &str| {
        let config = format!(
            "<config><object id='1'><volume firstid='0' lastid='0'/>
             <volume firstid='1' lastid='1'><metadata key='{key}' value='{value}'/></volume></object></config>"
        );
        let colors = b"; extruder_colour = \"\";#0000FF\n; filament_colour = #FF0000;#00FF00\n";
        let others =
            [("Metadata/Slic3r_PE_model.config", config.as_bytes()), ("Metadata/Slic3r_PE.config", colors)];
        halves(&clean(package(model("", &plain(), ITEM), &others)))
    };
    assert_eq!(project("volume_type", "SupportBlocker"), [GREY, [0; 4]]);
    assert_eq!(project("extruder", "2"), [RED, BLUE]);

    let blocker = square("id='2'", ["", ""]).replace(
        "<mesh>",
        "<metadatagroup><metadata name='cura:anti_overhang_mesh'>True</metadata></metadatagroup><mesh>",
    );
    let file = package(model("", &(plain() + &blocker), "<item objectid='1'/><item objectid='2'/>"), &[]);
    assert_eq!(clean(file).triangle_count(), 2);
}

#[test]
fn what_is_not_drawn_is_said() {
    let needing = |address: &str| {
        package(model(&format!("xmlns:e='{address}' requiredextensions='e'"), &plain(), ITEM), &[])
    };
    warned(needing("x/slice/2015/07"), "'x/slice/2015/07' is not read");
    refused(needing("x/securecontent/2019/04"), "encrypted");
    let lattice = plain().replace(
        "</mesh>",
        "<b:beamlattice><b:beams><b:beam v1='1' v2='3'/></b:beams></b:beamlattice></mesh>",
    );
    assert_eq!(warned(of(&lattice), "drawn as lines").line_count(), 1);
    assert_eq!(warned(package(model("", &plain(), ""), &[]), "no items").triangle_count(), 2);
    refused(package(model("", "", ""), &[("Metadata/plate_1.gcode", b"G28")]), "sliced G-code and no mesh");
}

#[test]
fn faults_name_their_part_and_line() {
    refused(of(&plain().replace("v3=\"3\"", "v3=\"4\"")), "3dmodel.model:4: vertex index 4 is out of range");
    refused(
        of(&plain().replace("x=\"1\"", "x=\"&big;\"")),
        ":2: '&big;' is not a number: frusta expands no entities",
    );
    refused(of(&plain().replace("</vertices>", "")), ":5: the XML is damaged");
    refused(of(&square("id='2'", ["", ""])), ":5: there is no object 1");
    refused(
        package(model("", "", "<item objectid='1' p:path='/no.model'/>"), &[]),
        "'/no.model' is not in the package",
    );
    refused(
        of("<object id='1' name='a'><components><component objectid='1'/></components></object>"),
        "'a' contains itself",
    );
    refused(of(&"<a>".repeat(5000)), "one inside another, are past the limit");

    let doubling = |id: u32| {
        format!(
            "<object id='{id}'><components>{}</components></object>",
            format!("<component objectid='{}'/>", id + 1).repeat(2)
        )
    };
    refused(
        of(&((1..80).map(doubling).collect::<String>() + &square("id='80'", ["", ""]))),
        "instanced nodes are past",
    );
    let whole = model("", &plain(), ITEM);
    for length in 1..whole.len() {
        refused(package(&whole[..length], &[]), "cut short");
    }
}
