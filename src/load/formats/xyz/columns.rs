//! Which columns of a point list hold the position, the colour and the normal.

use glam::DVec3;

use super::layout::Layout;
use crate::error::Error;
use crate::load::context::Context;
use crate::load::files::table::{self, Row};
use crate::load::files::text;

const POSITIONS: &[[&str; 3]] = &[
    ["x", "y", "z"],
    ["posx", "posy", "posz"],
    ["positionx", "positiony", "positionz"],
    ["points0", "points1", "points2"],
    ["easting", "northing", "elevation"],
    ["easting", "northing", "elev"],
    ["easting", "northing", "height"],
];
const COLORS: &[[&str; 3]] = &[["r", "g", "b"], ["red", "green", "blue"], ["rf", "gf", "bf"]];
const NORMALS: &[[&str; 3]] =
    &[["nx", "ny", "nz"], ["normalx", "normaly", "normalz"], ["normals0", "normals1", "normals2"]];

pub(super) struct Columns {
    pub position: [usize; 3],
    pub color: Option<[usize; 3]>,
    pub normal: Option<[usize; 3]>,
}

impl Columns {
    pub fn choose(context: &mut Context, layout: &Layout) -> Self {
        if let Some(named) = layout.titles.iter().find_map(|&title| Self::from_header(title, layout)) {
            return named;
        }
        let header = layout.titles.first().filter(|title| title.cells.len() == layout.width);
        let start = layout.first_number.max(usize::from(header.is_some() && layout.starts_with_index()));
        let columns = Self::from_values(layout, start);
        if let Some(header) = header.filter(|_| layout.width > start + 3) {
            let cause =
                format!("the header names no x, y and z, so they are taken from column {} on", start + 1);
            context.warn(Error::invalid(cause).at_line(header.line));
        } else if columns.color.is_none() && layout.width >= start + 7 {
            context.note("no columns are known to be colours: a header such as `x y z r g b` names them");
        }
        columns
    }

    /// From a row that names x, y and z, which may be a comment.
    fn from_header(header: Row, layout: &Layout) -> Option<Self> {
        let mut names = names_in(header.text);
        if names.len() + 1 == layout.width && layout.starts_with_index() {
            names.insert(0, String::new());
        }
        // Words without a column are a remark before the names, or else parts of a name with spaces.
        let is_known =
            |name: &str| [POSITIONS, COLORS, NORMALS].iter().any(|all| all.as_flattened().contains(&name));
        let mut spare = names.len().saturating_sub(layout.whole_rows().next()?.cells.len());
        names.retain(|name| {
            let is_dropped = spare > 0 && !is_known(name);
            spare -= usize::from(is_dropped);
            !is_dropped
        });
        let find = |spellings: &[[&str; 3]]| {
            let place = |wanted: &str| names.iter().position(|name| name == wanted);
            spellings.iter().find_map(|[x, y, z]| Some([place(x)?, place(y)?, place(z)?]))
        };
        let position = find(POSITIONS)?;
        // Names for only some columns do not say which.
        (names.len() >= layout.width).then(|| Self { position, color: find(COLORS), normal: find(NORMALS) })
    }

    /// What follows the position is judged by its values.
    fn from_values(layout: &Layout, start: usize) -> Self {
        let width = layout.width;
        let triples = |at: usize| layout.whole_rows().map(move |row| DVec3::from_slice(&row.cells[at..]));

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
        let normal =
            [after, width - 3].into_iter().filter(|&at| at >= after && at + 3 <= width).find(are_normals);
        let others = match normal {
            Some(at) if at == after => after + 3..width,
            Some(at) => after..at,
            None => after..width,
        };
        // Of four, scanners put an intensity first, and others an alpha last.
        let ends_in_alpha =
            || layout.whole_rows().all(|row| [1.0, 255.0].contains(&row.cells[others.end - 1]));
        let color = match others.len() {
            3 => Some(others.start),
            4 => Some(others.start + usize::from(!ends_in_alpha())),
            _ => None,
        };
        let three = |at: usize| [at, at + 1, at + 2];
        Self { position: three(start), color: color.filter(are_colors).map(three), normal: normal.map(three) }
    }
}

/// In lower case, and without marks or a unit, as in `X (m)`.
fn names_in(header: &[u8]) -> Vec<String> {
    let start = header.iter().position(|byte| !b"#/% \t".contains(byte)).unwrap_or(header.len());
    let after_label = memchr::memmem::find(header, b": ").map_or(start, |colon| colon + 2);
    let header = &header[after_label..];
    let name_of = |cell: &[u8]| {
        let name = text::decode(cell).to_ascii_lowercase();
        name.split(['(', '['])
            .next()
            .unwrap_or_default()
            .replace(|letter: char| !letter.is_alphanumeric(), "")
    };
    if header.iter().any(|byte| b",;".contains(byte)) {
        return table::cells(header).into_iter().map(name_of).collect();
    }
    let cells = match header.contains(&b'\t') {
        true => header.split(|&byte| byte == b'\t').collect(),
        false => table::cells(header),
    };
    cells.into_iter().map(name_of).filter(|name| !name.is_empty()).collect()
}
