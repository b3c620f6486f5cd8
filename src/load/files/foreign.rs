//! Formats that frusta does not read: what they are called, and what to do with them.

use std::path::Path;

use crate::error::{Error, ErrorKind};

const GLTF: &str = "convert it to glTF (.glb)";
const FROM_BLENDER: &str = "export it from Blender as glTF (.glb)";
const FROM_ITS_PROGRAM: &str = "export it from that program as glTF, FBX or OBJ";
const FROM_CAD: &str = "export it from a CAD program, such as FreeCAD, as glTF, 3MF or STL";
const PLY: &str = "convert it to PLY";
const UNPACK: &str = "unpack it first";

struct Foreign {
    name: &'static str,
    /// Bytes, any of which tell it, each with its place in the file.
    marks: &'static [(usize, &'static [u8])],
    /// For a file without a mark, and for an archive's members.
    extensions: &'static [&'static str],
    advice: &'static str,
}

const fn foreign(
    name: &'static str,
    marks: &'static [(usize, &'static [u8])],
    extensions: &'static [&'static str],
    advice: &'static str,
) -> Foreign {
    Foreign { name, marks, extensions, advice }
}

const FOREIGN: &[Foreign] = &[
    foreign("a USD file", &[(0, b"#usda"), (0, b"PXR-USDC")], &["usd", "usda", "usdc", "usdz"], GLTF),
    foreign("a STEP or IFC file", &[(0, b"ISO-10303-21")], &["step", "stp", "ifc"], FROM_CAD),
    foreign("an IGES file", &[(72, b"S      1"), (72, b"S0000001")], &["iges", "igs"], FROM_CAD),
    foreign("a Blender file", &[(0, b"BLENDER")], &["blend"], FROM_BLENDER),
    foreign("a 3DS file", &[(6, b"\x02\0\x0a\0\0\0")], &["3ds"], GLTF),
    foreign("a 3ds Max file", &[], &["max"], FROM_ITS_PROGRAM),
    foreign("a Maya file", &[(0, b"//Maya"), (8, b"Maya"), (16, b"Maya")], &["ma", "mb"], FROM_ITS_PROGRAM),
    foreign("a Cinema 4D file", &[(1, b"C4DC4D")], &["c4d"], FROM_ITS_PROGRAM),
    foreign("a SketchUp file", &[(4, b"S\0k\0e\0t\0c\0h\0U\0p\0")], &["skp"], FROM_ITS_PROGRAM),
    foreign("a Rhino file", &[(0, b"3D Geometry File Format")], &["3dm"], FROM_ITS_PROGRAM),
    foreign("a SolidWorks file", &[], &["sldprt", "sldasm"], FROM_ITS_PROGRAM),
    foreign(
        "a CAD part",
        &[],
        &["x_t", "x_b", "sat", "jt", "catpart", "ipt", "f3d", "prt"],
        FROM_ITS_PROGRAM,
    ),
    foreign("a FreeCAD file", &[], &["fcstd"], FROM_CAD),
    foreign("a BREP file", &[(0, b"DBRep_DrawableShape")], &["brep"], FROM_CAD),
    foreign("an AutoCAD file", &[(0, b"AC10"), (0, b"AutoCAD Binary DXF")], &["dwg", "dxf"], FROM_CAD),
    foreign("a LightWave file", &[(8, b"LWO2"), (8, b"LWO3"), (8, b"LWOB")], &["lwo"], GLTF),
    foreign("a Modo file", &[(8, b"LXOB")], &["lxo"], FROM_ITS_PROGRAM),
    foreign("an AC3D file", &[(0, b"AC3D")], &["ac"], GLTF),
    foreign("an ASE file", &[(0, b"*3DSMAX_ASCIIEXPORT")], &["ase"], GLTF),
    foreign("a MilkShape file", &[(0, b"MS3D")], &["ms3d"], GLTF),
    foreign("a game engine's model", &[], &["b3d", "iqm", "mdl", "md5mesh", "ogex", "smd"], GLTF),
    foreign("an Alembic file", &[(0, b"Ogawa")], &["abc"], GLTF),
    foreign("a VRML file", &[(0, b"#VRML")], &["wrl", "vrml"], GLTF),
    foreign("an X3D file", &[(0, b"#X3D")], &["x3d", "x3dv"], GLTF),
    foreign("a DirectX file", &[(0, b"xof 0")], &[], GLTF),
    foreign("a Quake model", &[(0, b"IDP2"), (0, b"IDP3"), (0, b"IDPO")], &["md2", "md3"], GLTF),
    foreign("a MikuMikuDance model", &[(0, b"PMX ")], &["pmx", "pmd"], GLTF),
    foreign("a MagicaVoxel file", &[(0, b"VOX ")], &["vox"], "export it from that program as OBJ or PLY"),
    foreign("an AMF file", &[], &["amf"], "convert it to 3MF"),
    foreign("a URDF robot", &[], &["urdf"], "open the meshes that it names, or convert it to glTF (.glb)"),
    foreign("a VTK file", &[(0, b"# vtk DataFile")], &["vtk", "vtp", "vtu"], PLY),
    foreign("a PCD point cloud", &[(0, b"# .PCD")], &["pcd"], PLY),
    foreign("a LAS point cloud", &[(0, b"LASF")], &["las", "laz"], PLY),
    foreign("an E57 point cloud", &[(0, b"ASTM-E57")], &["e57"], PLY),
    foreign("a packed Gaussian splat file", &[], &["splat", "ksplat", "spz"], PLY),
    foreign("a RAR archive", &[(0, b"Rar!\x1a")], &["rar"], UNPACK),
    foreign("a 7-Zip archive", &[(0, b"7z\xbc\xaf")], &["7z"], UNPACK),
    foreign("a tar archive", &[(257, b"ustar")], &["tar"], UNPACK),
    foreign("an xz archive", &[(0, b"\xfd7zXZ")], &[], UNPACK),
    foreign("a bzip2 archive", &[(4, b"1AY&SY")], &[], UNPACK),
];

/// The extensions of the XML formats above, by their top element in lower case.
const XML_ROOTS: [(&str, &str); 4] = [("x3d", "x3d"), ("amf", "amf"), ("robot", "urdf"), ("vtkfile", "vtk")];

impl Foreign {
    fn refusal(&self) -> Error {
        let cause = format!("this is {}, which frusta does not read: {}", self.name, self.advice);
        Error::new(ErrorKind::Unsupported, cause)
    }
}

pub(crate) fn by_content(head: &[u8]) -> Option<Error> {
    let head = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head);
    let has = |&(place, mark): &(usize, &[u8])| head.get(place..).is_some_and(|rest| rest.starts_with(mark));
    FOREIGN.iter().find(|format| format.marks.iter().any(has)).map(Foreign::refusal)
}

pub(crate) fn by_name(name: &Path) -> Option<Error> {
    by_extension(&name.extension()?.to_str()?.to_ascii_lowercase())
}

pub(super) fn by_xml_root(root: &str) -> Option<Error> {
    by_extension(XML_ROOTS.iter().find(|(known, _)| *known == root)?.1)
}

fn by_extension(extension: &str) -> Option<Error> {
    FOREIGN.iter().find(|format| format.extensions.contains(&extension)).map(Foreign::refusal)
}

/// For a format that only this build lacks.
#[allow(dead_code, reason = "a build with every format has no use for it")]
pub(crate) fn lacks_feature(what: &str, feature: &str) -> Error {
    let cause = format!("this build of frusta cannot read {what}: build it with `--features {feature}`");
    Error::new(ErrorKind::Unsupported, cause)
}
