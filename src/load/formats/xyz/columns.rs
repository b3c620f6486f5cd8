//! Which columns of a point list hold the position, the colour and the normal.

use glam::DVec3;

use crate::load::files::table::{self, Row};
use crate::load::files::text;

/// Without a header, so many of the first rows decide what the further columns are.
const MOST_JUDGED: usize = 1 << 16;

pub(super) struct Columns {
    pub position: [usize; 3],
    pub color: Option<[usize; 3]>,
    pub normal: Option<[usize; 3]>,
    /// How many the header names.
    pub named: Option<usize>,
}

impl Columns {
    /// From a row that names x, y and z, which may be a comment.
    pub fn from_header(row: Row) -> Option<Self> {
        let start = row.text.iter().position(|byte| !b"#/% \t".contains(byte))?;
        let name_of = |cell: &[u8]| {
            let name = text::decode(cell).to_ascii_lowercase();
            // Without a unit, as in `X (m)`.
            name.split(['(', '[']).next().unwrap_or_default().replace([' ', '_', '.', '-'], "")
        };
        let mut names: Vec<String> = table::cells(&row.text[start..]).into_iter().map(name_of).collect();
        if !row.text.iter().any(|byte| b",;".contains(byte)) {
            names.retain(|name| !name.is_empty());
        }
        let find = |spellings: &[[&str; 3]]| {
            let place = |wanted: &str| names.iter().position(|name| name == wanted);
            spellings.iter().find_map(|[x, y, z]| Some([place(x)?, place(y)?, place(z)?]))
        };
        Some(Self {
            position: find(&[
                ["x", "y", "z"],
                ["easting", "northing", "elevation"],
                ["easting", "northing", "height"],
            ])?,
            color: find(&[["r", "g", "b"], ["red", "green", "blue"], ["rf", "gf", "bf"]]),
            normal: find(&[["nx", "ny", "nz"], ["normalx", "normaly", "normalz"]]),
            named: Some(names.len()),
        })
    }

    /// The first three numbers in a row are the position. What follows is judged by its values.
    pub fn from_values<'a>(first: Row, rows: impl Iterator<Item = Row<'a>> + Clone) -> Option<Self> {
        let is_number = |cell: &f64| first.text.is_empty() || !cell.is_nan();
        let start = first.cells.windows(3).position(|three| three.iter().all(is_number))?;
        let width = first.cells.len();
        let judged = rows.filter(|row| row.cells.len() == width).take(MOST_JUDGED);
        let triples = |at: usize| judged.clone().map(move |row| DVec3::from_slice(&row.cells[at..]));
        let fits = |&at: &usize| at + 3 <= width;

        // Pure red has unit length too.
        let are_normals = |&at: &usize| {
            let mut given = triples(at).filter(|vector| *vector != DVec3::ZERO && vector.is_finite());
            given.clone().all(|vector| (vector.length() - 1.0).abs() < 0.01)
                && given.any(|vector| vector.min_element() < 0.0 || vector.fract() != DVec3::ZERO)
        };
        let are_colors = |&at: &usize| {
            let are_whole = |color: DVec3| color.fract() == DVec3::ZERO && color.max_element() <= 65535.0;
            triples(at).all(|color| color.min_element() >= 0.0)
                && (triples(at).all(are_whole) || triples(at).all(|color| color.max_element() <= 1.0))
        };
        let after = start + 3;
        let normal = [after, width - 3].into_iter().filter(|&at| at >= after).filter(fits).find(are_normals);
        let others = match normal {
            Some(at) if at == after => after + 3..width,
            Some(at) => after..at,
            None => after..width,
        };
        // Of four, scanners put an intensity first, and others an alpha last.
        let ends_in_alpha = || judged.clone().all(|row| [1.0, 255.0].contains(&row.cells[others.end - 1]));
        let color = match others.len() {
            3 => Some(others.start),
            4 => Some(others.start + usize::from(!ends_in_alpha())),
            _ => None,
        };
        let three = |at: usize| [at, at + 1, at + 2];
        Some(Self {
            position: three(start),
            color: color.filter(are_colors).map(three),
            normal: normal.map(three),
            named: None,
        })
    }
}
