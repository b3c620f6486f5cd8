//! A mesh's lists of indices, to faces and lines.

use glam::{DAffine3, DMat4, DVec3};

use super::inputs::{Inputs, Loaded};
use super::library::Library;
use super::materials::Chosen;
use super::numbers;
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::xml::Element;
use crate::load::geometry::faces::{Corner, FaceWriter};
use crate::load::geometry::polygon::holes::split_around_holes;
use crate::load::geometry::transform::normal_matrix;
use crate::load::geometry::values::usable_normal;
use crate::load::limits;
use crate::memory;
use crate::scene::VertexColors;

pub(super) struct Primitives<'a> {
    pub writer: FaceWriter,
    vertices: Element<'a>,
    /// For each position of a skin, what moved it.
    poses: Vec<DAffine3>,
    uses_normals: bool,
    loaded: Loaded,
    /// Those of the element that is being added.
    material: u32,
    colors: VertexColors,
    is_damaged: bool,
}

impl<'a> Primitives<'a> {
    pub fn new(
        vertices: Element<'a>,
        positions: Vec<DVec3>,
        poses: Vec<DAffine3>,
        uses_normals: bool,
    ) -> Self {
        let mut writer = FaceWriter::default();
        writer.positions = positions;
        let (loaded, colors) = (Loaded::new(), VertexColors::Unused);
        Self { writer, vertices, poses, uses_normals, loaded, material: 0, colors, is_damaged: false }
    }

    pub fn add(
        &mut self,
        context: &mut Context,
        library: &Library,
        element: Element,
        chosen: &Chosen,
    ) -> Result<()> {
        let mut inputs = Inputs::read(
            library,
            (element, self.vertices),
            chosen.uv_set,
            &mut self.writer,
            &mut self.loaded,
        )?;
        if !self.uses_normals {
            inputs.drop_normals();
        }
        let are_lines = element.name().starts_with("line");
        if are_lines && inputs.has_colors() {
            context.warn(element.fault("is drawn without its vertex colours"));
        }
        self.material = chosen.material;
        self.colors = if inputs.has_colors() && !are_lines { chosen.colors } else { VertexColors::Unused };

        let counts = element.child("vcount").filter(|_| element.name() == "polylist");
        let counts = counts.map(numbers::indices).transpose()?;
        let mut counts = counts.as_ref().map(|counts| counts.iter());
        for list in element.children() {
            let added = match list.name() {
                "p" => {
                    let corners = self.corners(&inputs, list)?;
                    self.add_list(element.name(), &corners, counts.as_mut())
                }
                "ph" => self.add_holed(&inputs, list),
                _ => continue,
            };
            self.is_damaged |=
                !added.map_err(|error| if error.line().is_some() { error } else { list.locate(error) })?;
        }
        if std::mem::take(&mut self.is_damaged) || counts.is_some_and(|mut counts| counts.next().is_some()) {
            context.warn(
                element.fault("has indices that do not fit its inputs or its counts, and they are left out"),
            );
        }
        Ok(())
    }

    fn corners(&mut self, inputs: &Inputs, list: Element) -> Result<Vec<Corner>> {
        let indices = numbers::indices(list)?;
        self.is_damaged |= !indices.len().is_multiple_of(inputs.stride);
        let corners = indices.chunks_exact(inputs.stride).map(|own| inputs.corner(own, &mut self.is_damaged));
        let mut corners = memory::collect(corners)?;
        if !self.poses.is_empty() {
            // Corners that share a normal may follow different joints.
            let normals = &mut self.writer.normals;
            limits::check((normals.len() + corners.len()) as u64, limits::ELEMENTS, "normals")?;
            memory::reserve(normals, corners.len())?;
            for corner in corners.iter_mut().filter(|corner| corner.normal != Corner::NONE) {
                let Some(&pose) = self.poses.get(corner.position as usize) else { continue };
                let turned = normal_matrix(&DMat4::from(pose)) * normals[corner.normal as usize].as_dvec3();
                corner.normal = normals.len() as u32;
                normals.push(usable_normal(turned));
            }
        }
        Ok(corners)
    }

    fn face(&mut self, corners: &[Corner]) -> Result<()> {
        self.writer.add(corners, self.material, self.colors)
    }

    /// Returns whether every corner was used.
    fn add_list(
        &mut self,
        kind: &str,
        mut corners: &[Corner],
        counts: Option<&mut std::slice::Iter<u32>>,
    ) -> Result<bool> {
        match (kind, counts) {
            ("polylist", Some(counts)) => {
                while !corners.is_empty() {
                    let polygon = counts.next().and_then(|&count| corners.split_off(..count as usize));
                    let Some(polygon) = polygon else { return Ok(false) };
                    self.face(polygon)?;
                }
            }
            ("triangles" | "polylist" | "lines", _) => {
                let size = if kind == "lines" { 2 } else { 3 };
                corners.chunks_exact(size).try_for_each(|face| self.face(face))?;
                return Ok(corners.len().is_multiple_of(size));
            }
            ("linestrips", _) => corners.windows(2).try_for_each(|line| self.face(line))?,
            ("tristrips" | "trifans", _) => {
                for (number, three) in corners.windows(3).enumerate() {
                    let [a, b, c] = match kind {
                        "trifans" => [corners[0], three[1], three[2]],
                        _ => [three[number % 2], three[1 - number % 2], three[2]],
                    };
                    self.face(&[a, b, c])?;
                }
            }
            _ => self.face(corners)?,
        }
        Ok(true)
    }

    /// A `<ph>`, which holds an outline and then its holes.
    fn add_holed(&mut self, inputs: &Inputs, polygon: Element) -> Result<bool> {
        let (mut corners, mut holes) = (Vec::new(), Vec::new());
        for ring in polygon.children() {
            let ring = self.corners(inputs, ring)?;
            if ring.len() >= 3 {
                holes.extend((!corners.is_empty()).then_some(corners.len() as u32));
                limits::check(
                    (corners.len() + ring.len()) as u64,
                    limits::POLYGON_CORNERS,
                    "corners in a polygon",
                )?;
                corners.extend(ring);
            }
        }
        let position = |corner: &Corner| self.writer.positions.get(corner.position as usize).copied();
        let Some(positions) = corners.iter().map(position).collect::<Option<Vec<DVec3>>>() else {
            return Err(Error::invalid("a vertex index is out of range"));
        };
        let triangles = split_around_holes(&positions, &holes);
        let triangles =
            triangles.ok_or_else(|| Error::invalid("a polygon with holes is too intricate to split"))?;
        triangles
            .into_iter()
            .try_for_each(|places| self.face(&places.map(|place| corners[place as usize])))?;
        Ok(true)
    }
}
