//! What the records of vertices, faces, strips and edges mean.

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::header::{Element, Encoding, Type};
use super::values::{Record, Scalars};
use crate::error::{Error, Result};
use crate::load::geometry::draft::{linear_color, usable_normal, usable_uv};
use crate::load::geometry::polygon::Splitter;
use crate::load::geometry::positions::Positions;
use crate::load::limits;

/// The places of several scalars, if the element has them all.
fn find_all<const N: usize>(element: &Element, names: [&[&str]; N]) -> Option<[usize; N]> {
    let places = names.map(|names| element.find(names, false));
    places.iter().all(Option::is_some).then(|| places.map(|place| place.unwrap_or(0)))
}

/// The places of red, green, blue and perhaps alpha, each with the value that means 1.
struct ColorLayout([Option<(usize, f64)>; 4]);

impl ColorLayout {
    fn of(element: &Element) -> Option<Self> {
        let names = [
            ["red", "diffuse_red", "r"],
            ["green", "diffuse_green", "g"],
            ["blue", "diffuse_blue", "b"],
            ["alpha", "diffuse_alpha", "a"],
        ];
        let channels = names.map(|names| {
            let place = element.find(&names, false)?;
            Some(match element.properties[place].value {
                Type::F32 | Type::F64 => (place, 1.0),
                Type::U16 => (place, 65535.0),
                _ => (place, 255.0),
            })
        });
        channels[..3].iter().all(Option::is_some).then_some(Self(channels))
    }

    fn read(&self, record: &impl Scalars) -> Vec4 {
        let color = Vec4::from(
            self.0.map(|channel| channel.map_or(1.0, |(place, one)| (record.scalar(place) / one) as f32)),
        );
        // Floats that hold bytes.
        let color = if color.truncate().max_element() >= 2.0 {
            (color.truncate() / 255.0).extend(color.w)
        } else {
            color
        };
        linear_color(color)
    }
}

pub(super) struct VertexLayout {
    position: [usize; 3],
    /// Whether the positions are binary floats of 32 bits.
    pub is_narrow: bool,
    normal: Option<[usize; 3]>,
    uv: Option<[usize; 2]>,
    color: Option<ColorLayout>,
}

impl VertexLayout {
    pub fn of(element: &Element, encoding: Encoding) -> Result<Self> {
        let position = find_all(element, [&["x"], &["y"], &["z"]])
            .ok_or_else(|| Error::invalid("the vertices lack x, y or z"))?;
        Ok(Self {
            position,
            is_narrow: encoding != Encoding::Text
                && position.iter().all(|&place| element.properties[place].value == Type::F32),
            normal: find_all(element, [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]),
            uv: find_all(
                element,
                [&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]],
            ),
            color: ColorLayout::of(element),
        })
    }
}

#[derive(Default)]
pub(super) struct Vertices {
    /// One of these two holds the positions.
    pub narrow: Vec<Vec3>,
    pub wide: Vec<DVec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec4>,
}

impl Vertices {
    #[inline]
    pub fn add(&mut self, layout: &VertexLayout, record: &impl Scalars) {
        let vector = |places: [usize; 3]| DVec3::from(places.map(|place| record.scalar(place)));
        match layout.is_narrow {
            true => self.narrow.push(vector(layout.position).as_vec3()),
            false => self.wide.push(vector(layout.position)),
        }
        self.normals.extend(layout.normal.map(|places| usable_normal(vector(places))));
        self.uvs.extend(
            layout.uv.map(|places| usable_uv(places.map(|place| record.scalar(place) as f32).into())),
        );
        self.colors.extend(layout.color.as_ref().map(|color| color.read(record)));
    }
}

enum Shape {
    Polygon(usize),
    Strips(usize),
    Edge([usize; 2]),
    Unknown,
}

pub(super) struct FaceLayout {
    shape: Shape,
    uvs: Option<usize>,
    texture: Option<usize>,
    color: Option<ColorLayout>,
}

impl FaceLayout {
    pub fn of(element: &Element) -> Self {
        let indices = element.indices();
        let shape = match element.name.as_str() {
            "face" => indices.map(Shape::Polygon),
            "tristrips" => indices.map(Shape::Strips),
            "edge" => find_all(element, [&["vertex1"], &["vertex2"]]).map(Shape::Edge),
            _ => None,
        };
        Self {
            shape: shape.unwrap_or(Shape::Unknown),
            uvs: element.find(&["texcoord"], true),
            texture: element.find(&["texnumber"], false),
            color: ColorLayout::of(element),
        }
    }
}

/// `uvs`, `colors` and `textures` have an entry for each triangle whose element has them.
#[derive(Default)]
pub(super) struct Faces {
    pub triangles: Vec<[u32; 3]>,
    pub diagonals: Vec<u8>,
    pub lines: Vec<[u32; 2]>,
    pub uvs: Vec<[Vec2; 3]>,
    pub colors: Vec<Vec4>,
    pub textures: Vec<u32>,
    pub splitter: Splitter,
}

impl Faces {
    #[inline]
    pub fn add(&mut self, layout: &FaceLayout, record: &Record, positions: &Positions) -> Result<()> {
        let check = |indices: &[f64]| match indices
            .iter()
            .find(|index| !(0.0..positions.len() as f64).contains(index))
        {
            Some(&index) => Err(out_of_range(index, positions.len())),
            None => Ok(()),
        };
        let Self { triangles, diagonals, lines, uvs, colors, textures, splitter } = self;
        let mut emit = |indices: &[f64], places: [usize; 3], inner_edges: u8| {
            triangles.push(places.map(|place| indices[place] as u32));
            diagonals.push(inner_edges);
            if let Some(list) = layout.uvs.map(|place| record.list(place)) {
                let uv = |place: usize| {
                    list.get(2 * place..2 * place + 2)
                        .map_or(Vec2::ZERO, |uv| Vec2::new(uv[0] as f32, uv[1] as f32))
                };
                uvs.push(places.map(uv).map(usable_uv));
            }
            colors.extend(layout.color.as_ref().map(|color| color.read(record)));
            textures.extend(layout.texture.map(|place| record.scalar(place) as u32));
        };
        match layout.shape {
            Shape::Polygon(place) => {
                let indices = record.list(place);
                check(indices)?;
                match *indices {
                    [] | [_] => {}
                    [from, to] => lines.push([from as u32, to as u32]),
                    [_, _, _] => emit(indices, [0, 1, 2], 0),
                    _ => {
                        limits::check(
                            indices.len() as u64,
                            limits::POLYGON_CORNERS,
                            "corners in one polygon",
                        )?;
                        splitter.split(
                            indices.len(),
                            |k| positions.get(indices[k] as u32),
                            |places, inner| emit(indices, places, inner),
                        );
                    }
                }
            }
            Shape::Strips(place) => {
                for strip in record.list(place).split(|&index| index == -1.0 || index == f64::from(u32::MAX))
                {
                    check(strip)?;
                    // Every other triangle is turned over, and those that repeat a vertex only join strips.
                    for (k, three) in strip
                        .windows(3)
                        .enumerate()
                        .filter(|(_, v)| v[0] != v[1] && v[1] != v[2] && v[0] != v[2])
                    {
                        emit(three, if k % 2 == 0 { [0, 1, 2] } else { [1, 0, 2] }, 0);
                    }
                }
            }
            Shape::Edge(places) => {
                let ends = places.map(|place| record.scalar(place));
                check(&ends)?;
                lines.push(ends.map(|index| index as u32));
            }
            Shape::Unknown => {}
        }
        Ok(())
    }
}

pub(super) fn out_of_range(index: f64, vertex_count: usize) -> Error {
    Error::invalid(format!("vertex index {index} is out of range: the file has {vertex_count} vertices"))
}
