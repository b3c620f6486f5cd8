//! Geomview's Object File Format, as text.

mod header;

use std::io::Read;

use glam::{DVec3, Vec2, Vec4};

use super::ply::make_untyped_linear;
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::table::{Row, Table};
use crate::load::files::text;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::flat_colors::apply_colors;
use crate::load::geometry::points::make_points_if_bare;
use crate::load::geometry::polygon::Splitter;
use crate::load::geometry::positions::Positions;
use crate::load::geometry::values::{usable_normal, usable_uv};
use crate::load::limits;
use crate::memory;
use crate::scene::{Material, VertexColors};
use header::Header;

pub(crate) fn read(context: &mut Context, reader: &mut (dyn Read + Send)) -> Result<Draft> {
    let table = Table::read(reader)?;
    let mut rows = table.rows();
    let header = Header::read(&mut rows)?;
    let mut rows = rows.filter(|row| !row.cells.is_empty());
    let row_count = rows.clone().count() as u64;
    limits::check(header.vertex_count.min(row_count), limits::ELEMENTS, "vertices")?;

    let mut mesh = Mesh::default();
    let vertex_rows = row_count.saturating_sub(header.face_count) as usize;
    let width = header.least_width() + 4 * usize::from(header.has_colors);
    let number_count = || rows.clone().take(vertex_rows).map(|row| row.cells.len() as u64).sum::<u64>();
    if vertex_rows as u64 != header.vertex_count
        && number_count() == header.vertex_count.saturating_mul(width as u64)
    {
        // Only a face must have a line to itself.
        let mut numbers = memory::with_capacity(number_count() as usize)?;
        rows.by_ref().take(vertex_rows).for_each(|row| numbers.extend_from_slice(row.cells));
        numbers.chunks(width).try_for_each(|vertex| mesh.add_vertex(&header, vertex))?;
    } else {
        for row in rows.by_ref().take(header.vertex_count as usize) {
            check_numbers(row, header.least_width())?;
            mesh.add_vertex(&header, row.cells)?;
        }
    }
    if (mesh.positions.len() as u64) < header.vertex_count {
        let cause = format!(
            "the file is cut short: it has {} of {} vertices",
            mesh.positions.len(),
            header.vertex_count
        );
        return Err(Error::invalid(cause));
    }

    for number in 0..header.face_count {
        let next = rows.next();
        let is_cut = |row: &Row| row.cells.len() as f64 <= row.cells[0] && rows.clone().next().is_none();
        let Some(row) = next.filter(|row| !is_cut(row)) else {
            context.warn(Error::invalid(format!(
                "the file is cut short: it has {number} of {} faces",
                header.face_count
            )));
            break;
        };
        mesh.add_face(row).map_err(|error| error.at_line(row.line))?;
    }
    // A list of edges may follow.
    if let Some(row) = rows.find(|row| row.text.is_empty() && row.cells.len() > 3) {
        context.warn(
            Error::invalid("there are more rows than the header counts, and they are left out")
                .at_line(row.line),
        );
    }
    drop(table);
    mesh.finish(context)
}

/// An error unless the row starts with this many numbers.
fn check_numbers(row: Row, count: usize) -> Result<()> {
    let cause = match row.cells.get(..count) {
        Some(cells) if row.text.is_empty() || !cells.iter().any(|cell| cell.is_nan()) => return Ok(()),
        Some(_) => format!("{} is not a row of numbers", text::quoted(row.text)),
        None => format!("the row has {} numbers, and needs {count}", row.cells.len()),
    };
    Err(Error::invalid(cause).at_line(row.line))
}

#[derive(Default)]
struct Mesh {
    positions: Vec<DVec3>,
    draft: Draft,
    /// As written. Each is empty until there is a colour, and has NaN for none.
    triangle_colors: Vec<Vec4>,
    line_colors: Vec<Vec4>,
    uses_color_map: bool,
    splitter: Splitter,
}

impl Mesh {
    fn add_vertex(&mut self, header: &Header, numbers: &[f64]) -> Result<()> {
        let (coordinates, mut rest) = numbers.split_at(header.dimensions);
        let mut position =
            DVec3::from(std::array::from_fn(|axis| coordinates.get(axis).copied().unwrap_or(0.0)));
        if header.is_homogeneous {
            position /= rest.split_off_first().unwrap_or(&1.0);
        }
        if let (true, [color @ .., u, v]) = (header.has_uvs, rest) {
            memory::extend(
                &mut self.draft.uvs[0].values,
                [usable_uv(Vec2::new(*u as f32, *v as f32))].into_iter(),
            )?;
            rest = color;
        }
        if header.has_normals {
            let starts_with_normal = (DVec3::from_slice(rest).length() - 1.0).abs() < 0.01;
            let normal = match header.may_put_color_first && !starts_with_normal {
                true => rest.split_off(rest.len() - 3..),
                false => rest.split_off(..3),
            };
            let normal = usable_normal(normal.map_or(DVec3::ZERO, DVec3::from_slice));
            memory::extend(&mut self.draft.normals.values, [normal].into_iter())?;
        }
        let color = self.color(rest);
        memory::extend(&mut self.positions, [position].into_iter())?;
        color_newest(&mut self.draft.colors, self.positions.len(), 1, color)
    }

    fn add_face(&mut self, row: Row) -> Result<()> {
        let count = row.cells[0];
        if count < 0.0 || count.fract() != 0.0 {
            return Err(Error::invalid("a face must start with its number of corners"));
        }
        limits::check(count as u64, limits::POLYGON_CORNERS, "corners in a polygon")?;
        check_numbers(row, 1 + count as usize)?;
        let (corners, color) = row.cells[1..].split_at(count as usize);
        let vertex_count = self.positions.len();
        let is_index = |index: f64| f64::from(index as u32) == index && (index as usize) < vertex_count;
        if let Some(index) = corners.iter().find(|&&index| !is_index(index)) {
            let cause = format!(
                "vertex index {} is out of range: the file has {vertex_count} vertices",
                text::quoted(index.to_string().as_bytes())
            );
            return Err(Error::invalid(cause));
        }

        let color = self.color(color);
        let Self { positions, draft, splitter, .. } = self;
        match *corners {
            [] => Ok(()),
            [point] => memory::extend(&mut draft.points, [point as u32].into_iter()),
            [start, end] => {
                memory::extend(&mut draft.lines, [[start as u32, end as u32]].into_iter())?;
                color_newest(&mut self.line_colors, draft.lines.len(), 1, color)
            }
            _ => {
                let more = corners.len() - 2;
                limits::check((draft.triangles.len() + more) as u64, limits::ELEMENTS, "primitives")?;
                memory::reserve(&mut draft.triangles, more)?;
                memory::reserve(&mut draft.diagonals, more)?;
                let emit = |places: [usize; 3], diagonals: u8| {
                    draft.triangles.push(places.map(|place| corners[place] as u32));
                    draft.diagonals.push(diagonals);
                };
                splitter.split(corners.len(), |place| positions[corners[place] as usize], emit);
                color_newest(&mut self.triangle_colors, draft.triangles.len(), more, color)
            }
        }
    }

    fn color(&mut self, numbers: &[f64]) -> Vec4 {
        self.uses_color_map |= matches!(numbers, [index] if index.is_finite());
        match numbers {
            [_, _, _] => DVec3::from_slice(numbers).as_vec3().extend(f32::NAN),
            [_, _, _, alpha, ..] => DVec3::from_slice(numbers).as_vec3().extend(*alpha as f32),
            _ => Vec4::NAN,
        }
    }

    fn finish(self, context: &mut Context) -> Result<Draft> {
        let Self { positions, mut draft, mut triangle_colors, mut line_colors, uses_color_map, .. } = self;
        if uses_color_map {
            context.warn(Error::invalid("colours that are numbers in a colour map are not shown"));
        }
        draft.positions = Positions::Wide(positions);
        if draft.diagonals.iter().all(|&diagonals| diagonals == 0) {
            draft.diagonals = Vec::new();
        }
        draft.add_normals_if_none(context.normals)?;
        // A file may give bytes to its vertices and fractions to its faces.
        for colors in [&mut draft.colors, &mut triangle_colors, &mut line_colors] {
            make_untyped_linear(colors);
        }
        draft.materials = vec![Material::default()];
        apply_colors(&mut draft, &mut triangle_colors, &mut line_colors)?;
        make_points_if_bare(&mut draft)?;
        draft.objects = vec![String::new()];
        draft.set_single_part(0, 0, VertexColors::Replace);
        Ok(draft)
    }
}

/// Gives a colour to the last `count` of `total` things.
fn color_newest(colors: &mut Vec<Vec4>, total: usize, count: usize, color: Vec4) -> Result<()> {
    if !(colors.is_empty() && color.x.is_nan()) {
        memory::reserve(colors, total - colors.len())?;
        colors.resize(total - count, Vec4::NAN);
        colors.resize(total, color);
    }
    Ok(())
}
