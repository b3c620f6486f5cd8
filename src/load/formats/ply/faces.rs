//! What the records of faces, strips and edges mean.

use glam::{Vec2, Vec4};

use super::colors::ColorLayout;
use super::header::Element;
use super::record::{Record, Scalars};
use crate::error::{Error, Result};
use crate::load::geometry::polygon::Splitter;
use crate::load::geometry::positions::Positions;
use crate::load::geometry::values::usable_uv;
use crate::load::limits;
use crate::memory;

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
    pub color: Option<ColorLayout>,
}

impl FaceLayout {
    pub fn of(element: &Element) -> Self {
        let indices = element.indices();
        let shape = match element.name.as_str() {
            "face" => indices.map(Shape::Polygon),
            "tristrips" => indices.map(Shape::Strips),
            "edge" => element.find_all([&["vertex1"], &["vertex2"]]).map(Shape::Edge),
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

/// The other lists have an entry for each triangle or line, if its element has such a property.
#[derive(Default)]
pub(super) struct Faces {
    pub triangles: Vec<[u32; 3]>,
    pub diagonals: Vec<u8>,
    pub uvs: Vec<[Vec2; 3]>,
    pub colors: Vec<Vec4>,
    pub textures: Vec<u32>,
    pub lines: Vec<[u32; 2]>,
    pub line_colors: Vec<Vec4>,
}

/// The vertices that faces may name.
#[derive(Clone, Copy)]
pub(super) struct Named<'a> {
    pub positions: &'a Positions,
    /// More than there are, if the file was cut among them.
    pub promised: usize,
}

impl Named<'_> {
    #[inline]
    fn has_all(self, indices: &[f64]) -> Result<bool> {
        let first_past = |count: usize| indices.iter().find(|index| !(0.0..count as f64).contains(index));
        if first_past(self.positions.len()).is_none() {
            return Ok(true);
        }
        first_past(self.promised).map_or(Ok(false), |&index| Err(out_of_range(index, self.promised)))
    }
}

impl Faces {
    #[inline]
    pub fn add(
        &mut self,
        layout: &FaceLayout,
        record: &Record,
        vertices: Named,
        splitter: &mut Splitter,
    ) -> Result<()> {
        match layout.shape {
            Shape::Polygon(place) => match *record.list(place) {
                ref indices if !vertices.has_all(indices)? => {}
                [] | [_] => {}
                [from, to] => self.add_line(layout, record, [from, to])?,
                ref indices @ [_, _, _] => {
                    self.reserve(layout, 1)?;
                    self.add_triangle(layout, record, indices, [0, 1, 2], 0);
                }
                ref indices => {
                    limits::check(indices.len() as u64, limits::POLYGON_CORNERS, "corners in one polygon")?;
                    self.reserve(layout, indices.len() - 2)?;
                    splitter.split(
                        indices.len(),
                        |k| vertices.positions.get(indices[k] as u32),
                        |places, diagonals| self.add_triangle(layout, record, indices, places, diagonals),
                    );
                }
            },
            Shape::Strips(place) => {
                let ends_strip = |&index: &f64| index == -1.0 || index == f64::from(u32::MAX);
                for strip in record.list(place).split(ends_strip) {
                    if vertices.has_all(strip)? {
                        self.add_strip(layout, record, strip)?;
                    }
                }
            }
            Shape::Edge(places) => {
                let ends = places.map(|place| record.scalar(place));
                if vertices.has_all(&ends)? {
                    self.add_line(layout, record, ends)?;
                }
            }
            Shape::Unknown => {}
        }
        Ok(())
    }

    #[inline]
    fn reserve(&mut self, layout: &FaceLayout, triangles: usize) -> Result<()> {
        let count_if = |is_present: bool| if is_present { triangles } else { 0 };
        memory::reserve(&mut self.triangles, triangles)?;
        memory::reserve(&mut self.diagonals, triangles)?;
        memory::reserve(&mut self.uvs, count_if(layout.uvs.is_some()))?;
        memory::reserve(&mut self.colors, count_if(layout.color.is_some()))?;
        memory::reserve(&mut self.textures, count_if(layout.texture.is_some()))
    }

    #[inline]
    fn add_triangle(
        &mut self,
        layout: &FaceLayout,
        record: &Record,
        indices: &[f64],
        places: [usize; 3],
        diagonals: u8,
    ) {
        self.triangles.push(places.map(|place| indices[place] as u32));
        self.diagonals.push(diagonals);
        if let Some(list) = layout.uvs.map(|place| record.list(place)) {
            let uv = |place: usize| {
                list.get(2 * place..2 * place + 2)
                    .map_or(Vec2::ZERO, |uv| Vec2::new(uv[0] as f32, uv[1] as f32))
            };
            self.uvs.push(places.map(uv).map(usable_uv));
        }
        self.colors.extend(layout.color.map(|color| color.read(record)));
        self.textures.extend(layout.texture.map(|place| record.scalar(place) as u32));
    }

    /// Every other triangle is turned over, and those that repeat a vertex only join strips.
    fn add_strip(&mut self, layout: &FaceLayout, record: &Record, strip: &[f64]) -> Result<()> {
        self.reserve(layout, strip.len())?;
        for (k, three) in strip.windows(3).enumerate() {
            if three[0] != three[1] && three[1] != three[2] && three[0] != three[2] {
                self.add_triangle(layout, record, three, if k % 2 == 0 { [0, 1, 2] } else { [1, 0, 2] }, 0);
            }
        }
        Ok(())
    }

    fn add_line(&mut self, layout: &FaceLayout, record: &Record, ends: [f64; 2]) -> Result<()> {
        memory::reserve(&mut self.lines, 1)?;
        self.lines.push(ends.map(|index| index as u32));
        if let Some(color) = layout.color {
            memory::reserve(&mut self.line_colors, 1)?;
            self.line_colors.push(color.read(record));
        }
        Ok(())
    }
}

pub(super) fn out_of_range(index: f64, vertex_count: usize) -> Error {
    Error::invalid(format!("vertex index {index} is out of range: the file has {vertex_count} vertices"))
}
