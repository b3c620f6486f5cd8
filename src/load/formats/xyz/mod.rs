//! Point lists: a row of numbers for each point, under an optional header.

mod columns;
mod layout;

use std::io::Read;

use glam::DVec3;

use super::ply::make_untyped_linear;
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::table::{Row, Table};
use crate::load::geometry::draft::Draft;
use crate::load::geometry::flat_colors::apply_colors;
use crate::load::geometry::points::make_points_if_bare;
use crate::load::geometry::positions::Positions;
use crate::load::geometry::values::usable_normal;
use crate::load::limits;
use crate::memory;
use crate::scene::{Material, VertexColors};
use columns::Columns;
use layout::Layout;

pub(crate) fn read(context: &mut Context, reader: &mut (dyn Read + Send)) -> Result<Draft> {
    let table = Table::read(reader)?;
    let layout = Layout::find(table.rows())?;
    let columns = Columns::choose(context, &layout);

    let rows = layout.rows.clone().filter(|row| !row.cells.is_empty());
    let count = rows.clone().count();
    limits::check(count as u64, limits::ELEMENTS, "vertices")?;
    let mut draft = Draft::default();
    let mut positions = memory::with_capacity(count)?;
    draft.colors = memory::with_capacity(columns.color.map_or(0, |_| count))?;
    draft.normals.values = memory::with_capacity(columns.normal.map_or(0, |_| count))?;
    let (mut first_left_out, mut first_short) = (None, None);
    for row in rows {
        let Some(position) = vector(row, columns.position) else {
            first_left_out.get_or_insert(row.line);
            continue;
        };
        positions.push(position);
        if row.cells.len() < layout.width {
            first_short.get_or_insert(row.line);
        }
        let or_nan = |places: [usize; 3]| vector(row, places).unwrap_or(DVec3::NAN);
        draft.colors.extend(columns.color.map(|places| or_nan(places).as_vec3().extend(f32::NAN)));
        draft.normals.values.extend(columns.normal.map(|places| usable_normal(or_nan(places))));
    }
    if let Some(line) = first_left_out {
        let cause =
            format!("{} of {count} rows have no x, y and z, and are left out", count - positions.len());
        context.warn(Error::invalid(cause).at_line(line));
    }
    if let Some(line) = first_short {
        context.warn(
            Error::invalid("a row has fewer values than the others, so they may be in the wrong columns")
                .at_line(line),
        );
    } else if draft.colors.iter().any(|color| color.x.is_nan()) {
        context.warn(Error::invalid("some rows lack a colour, so their points are grey"));
    }
    drop(layout);
    drop(table);

    draft.positions = Positions::Wide(positions);
    draft.materials = vec![Material::default()];
    make_untyped_linear(&mut draft.colors);
    apply_colors(&mut draft, &mut Vec::new(), &mut Vec::new())?;
    make_points_if_bare(&mut draft)?;
    draft.objects = vec![String::new()];
    draft.set_single_part(0, 0, VertexColors::Replace);
    Ok(draft)
}

/// `None` if a cell is lacking, or is a word.
fn vector(row: Row, places: [usize; 3]) -> Option<DVec3> {
    let [x, y, z] = places.map(|place| row.cells.get(place).copied());
    Some(DVec3::new(x?, y?, z?)).filter(|vector| row.text.is_empty() || !vector.is_nan())
}
