//! Draco files.

use frusta::{ErrorKind, Loader, Scene};

use crate::support::*;

// Kinds of attribute.
pub const POSITION: u8 = 0;
const NORMAL: u8 = 1;
pub const COLOR: u8 = 2;
pub const TEXCOORD: u8 = 3;

/// Types of component, each with its size.
type Component = (u8, usize);
pub const UINT8: Component = (2, 1);
pub const UINT16: Component = (4, 2);
pub const FLOAT32: Component = (9, 4);
const FLOAT64: Component = (10, 8);

pub const CORNERS: [[f32; 3]; 4] = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];

/// Writes Draco's sequential form with no compression. Attributes are numbered from 0.
pub struct Drc {
    point_count: usize,
    head: Vec<u8>,
    descriptions: Vec<[u8; 5]>,
    values: Vec<u8>,
}

fn varint(number: usize) -> Vec<u8> {
    if number < 128 { vec![number as u8] } else { [vec![number as u8 | 128], varint(number >> 7)].concat() }
}

impl Drc {
    pub fn mesh(point_count: usize, indices: &[u8]) -> Self {
        let counts = [varint(indices.len() / 3), varint(point_count)].concat();
        Self {
            head: [b"DRACO\x02\x02\x01\0\0\0", &counts[..], &[1], indices].concat(),
            ..Self::cloud(point_count)
        }
    }

    pub fn cloud(point_count: usize) -> Self {
        let head = [&b"DRACO\x02\x03\0\0\0\0"[..], &(point_count as u32).to_le_bytes()].concat();
        Self { point_count, head, descriptions: Vec::new(), values: Vec::new() }
    }

    /// From -1 to 1.
    pub fn square() -> Self {
        Self::mesh(4, &[0, 1, 2, 0, 2, 3]).with(POSITION, FLOAT32, &CORNERS)
    }

    pub fn with<T: bytemuck::Pod>(mut self, kind: u8, (component, size): Component, values: &[T]) -> Self {
        let width = size_of_val(values) / size / self.point_count;
        self.descriptions.push([kind, component, width as u8, 0, self.descriptions.len() as u8]);
        self.values.extend(bytemuck::cast_slice::<T, u8>(values));
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        let count = self.descriptions.len();
        [&self.head, &[1, count as u8][..], self.descriptions.as_flattened(), &vec![0; count], &self.values]
            .concat()
    }

    fn scene(&self) -> Scene {
        let scene = parse(self.bytes()).unwrap();
        assert_eq!(scene.warnings(), [""; 0]);
        scene
    }
}

#[test]
fn the_reference_encoders_mesh_and_point_cloud_are_the_tube_that_it_was_given() {
    for (name, triangles, points) in [("tube", 1024, 0), ("tube-points", 0, 32 * 17)] {
        let scene = Scene::open(project(&format!("tests/suite/models/{name}.drc"))).unwrap();
        assert_eq!((scene.triangle_count(), scene.point_count()), (triangles, points));
        assert_eq!(scene.warnings(), [""; 0]);
        assert!(scene.bounds().min.abs_diff_eq([-0.5, 0.0, -0.5].into(), 1e-3), "{name}");
        assert!(scene.bounds().max.abs_diff_eq([0.5, 2.0, 0.5].into(), 1e-3), "{name}");
    }
}

#[test]
fn colours_are_srgb_in_any_type_and_alpha_blends_unless_it_is_unset() {
    for (drc, wanted) in [
        (Drc::square().with(COLOR, UINT8, &[[51_u8, 102, 255]; 4]), [51, 102, 255, 255]),
        (Drc::square().with(COLOR, UINT8, &[[51_u8, 102, 255, 0]; 4]), [51, 102, 255, 255]),
        (Drc::square().with(COLOR, UINT8, &[[51_u8, 102, 255, 102]; 4]), [51, 102, 255, 102]),
        (Drc::square().with(COLOR, UINT8, &[51_u8; 4]), [51, 51, 51, 255]),
        (Drc::square().with(COLOR, UINT16, &[[13107_u16, 26214, 65535]; 4]), [51, 102, 255, 255]),
        (Drc::square().with(COLOR, FLOAT32, &[[0.2_f32, 0.4, 1.0]; 4]), [51, 102, 255, 255]),
        (Drc::square().with(COLOR, FLOAT32, &[[51_f32, 102.0, 255.0]; 4]), [51, 102, 255, 255]),
    ] {
        assert_eq!(probe(&drc.scene(), 0.3, 0.1), wanted);
    }
}

#[test]
fn normals_and_texture_coordinates_mean_what_they_do_in_an_obj() {
    let uvs = [[0_f32, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let drc = Drc::square().with(NORMAL, FLOAT32, &[[0_f32, 3.0, 4.0]; 4]).with(TEXCOORD, FLOAT32, &uvs);
    let obj = SQUARE.replace("f 1/1 2/2 3/3 4/4", "vn 0 3 4\nf 1/1/1 2/2/1 3/3/1\nf 1/1/1 3/3/1 4/4/1");
    let folder = Folder::with(&[("m.obj", &obj.replace("mtllib m.mtl\n", "").replace("usemtl a\n", ""))]);
    folder.write("m.drc", drc.bytes());
    quadrants().save(folder.path("t.png")).unwrap();
    let open = |name| Loader::new().texture(folder.path("t.png")).open(folder.path(name)).unwrap();
    assert_eq!(probe(&open("m.drc"), -0.5, 0.5), [255, 0, 0, 255]);
    assert!(framed(&open("m.drc")).rgba() == framed(&open("m.obj")).rgba());
}

#[test]
fn positions_in_64_bits_keep_their_precision() {
    let far = [[5e6, 0.0, 0.0], [5e6 + 0.125, 0.25, 0.0]];
    let bounds = Drc::cloud(2).with::<[f64; 3]>(POSITION, FLOAT64, &far).scene().bounds();
    assert_eq!([bounds.min.to_array(), bounds.max.to_array()], far);
}

#[test]
fn faults_are_named_and_huge_counts_are_refused_at_once() {
    let square = Drc::square().bytes();
    for length in 6..square.len() {
        let error = parse(&square[..length]).unwrap_err();
        assert!(error.cause().contains("the Draco data is damaged or cut short"), "{length}: {error}");
    }
    let stray = Drc::mesh(4, &[0, 1, 9]).with(POSITION, FLOAT32, &CORNERS);
    for (file, kind, cause) in [
        (stray.bytes(), ErrorKind::Invalid, "damaged"),
        (Drc::cloud(4).with(NORMAL, FLOAT32, &CORNERS).bytes(), ErrorKind::Invalid, "no positions"),
        ([b"DRACO\x03", &square[6..]].concat(), ErrorKind::Unsupported, "version 3.2 of Draco"),
        (Drc::cloud(1 << 30).bytes(), ErrorKind::Limit, "vertices or triangles"),
        (Drc::mesh(1 << 26, &[]).bytes(), ErrorKind::Limit, "unpacked bytes"),
    ] {
        let error = parse(file).unwrap_err();
        assert!(error.kind() == kind && error.cause().contains(cause), "{cause}: {error}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_lack_of_memory_is_an_ordinary_error() {
    let folder = Folder::new();
    folder.write("m.drc", Drc::cloud(20_000_000).bytes());
    let said = folder.shell("ulimit -v 600000; frusta m.drc --threads 2 -o out.png 2>&1 || echo status $?");
    assert!(said.contains("m.drc: there is not enough memory") && said.ends_with("status 2\n"), "{said}");
}
