//! A mesh as its part lists it.

use std::ops::Range;

use glam::DVec3;

use crate::error::{Error, Result};
use crate::load::files::xml::{self, Attributes, Reader, Tag};
use crate::load::limits;
use crate::memory;

/// In place of a number that a triangle leaves out.
pub(super) const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Mesh {
    pub positions: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub beams: Vec<[u32; 2]>,
    /// Each triangle's group and its corners' indices, as far as the last triangle that has any.
    pub properties: Vec<[u32; 4]>,
    /// The triangles that were painted in a slicer, in order, each with its range of `paint`.
    pub painted: Vec<(usize, Range<usize>)>,
    pub paint: Vec<u8>,
}

impl Mesh {
    pub fn read(reader: &mut Reader, tag: &Tag) -> Result<Self> {
        let mut mesh = Self::default();
        while let Some(list) = reader.child(tag)? {
            while let Some(entry) = reader.child(&list)? {
                match entry.name {
                    "vertex" => mesh.add_vertex(entry.attributes)?,
                    "triangle" => mesh.add_triangle(entry.attributes)?,
                    "beams" => mesh.add_beams(reader, &entry)?,
                    _ => {}
                }
            }
        }
        Ok(mesh)
    }

    fn add_vertex(&mut self, attributes: Attributes) -> Result<()> {
        let mut coordinates = [None; 3];
        for attribute in attributes.raw() {
            let (name, value) = attribute?;
            if let &[axis @ b'x'..=b'z'] = name.as_bytes() {
                coordinates[usize::from(axis - b'x')] = Some(xml::number(value)?);
            }
        }
        let [Some(x), Some(y), Some(z)] = coordinates else {
            return Err(Error::invalid("a <vertex> needs x, y and z"));
        };
        limits::check(self.positions.len() as u64 + 1, limits::ELEMENTS, "vertices")?;
        memory::extend(&mut self.positions, [DVec3::new(x, y, z)].into_iter())
    }

    fn add_triangle(&mut self, attributes: Attributes) -> Result<()> {
        let number = self.triangles.len();
        let (mut corners, mut properties) = ([ABSENT; 3], [ABSENT; 4]);
        for attribute in attributes.raw() {
            let (name, value) = attribute?;
            let place = match *name.as_bytes() {
                _ if value.is_empty() => continue,
                [b'v', digit @ b'1'..=b'3'] => &mut corners[usize::from(digit - b'1')],
                [b'p', digit @ b'1'..=b'3'] => &mut properties[usize::from(digit - b'0')],
                [b'p', b'i', b'd'] => &mut properties[0],
                _ if name == "paint_color" || name.ends_with(":mmu_segmentation") => {
                    let range = self.paint.len()..self.paint.len() + value.len();
                    memory::extend(&mut self.paint, value.bytes())?;
                    memory::extend(&mut self.painted, [(number, range)].into_iter())?;
                    continue;
                }
                _ => continue,
            };
            *place = Attributes::parse_whole(value)?;
        }
        self.check_indices(&corners, "a <triangle> needs v1, v2 and v3")?;
        if properties != [ABSENT; 4] {
            let lacking = number + 1 - self.properties.len();
            memory::reserve(&mut self.properties, lacking)?;
            self.properties.resize(number, [ABSENT; 4]);
            self.properties.push(properties);
        }
        memory::extend(&mut self.triangles, [corners].into_iter())
    }

    fn add_beams(&mut self, reader: &mut Reader, list: &Tag) -> Result<()> {
        while let Some(Tag { attributes, .. }) = reader.child(list)? {
            let ends = [attributes.whole("v1")?, attributes.whole("v2")?].map(|end| end.unwrap_or(ABSENT));
            self.check_indices(&ends, "a <beam> needs v1 and v2")?;
            memory::extend(&mut self.beams, [ends].into_iter())?;
        }
        Ok(())
    }

    fn check_indices(&self, indices: &[u32], if_absent: &str) -> Result<()> {
        let count = self.positions.len();
        match indices.iter().find(|&&index| index as usize >= count) {
            None => Ok(()),
            Some(&ABSENT) => Err(Error::invalid(if_absent)),
            Some(index) => Err(Error::invalid(format!(
                "vertex index {index} is out of range: the mesh has {count} vertices"
            ))),
        }
    }
}
