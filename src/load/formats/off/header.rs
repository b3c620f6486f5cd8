//! An OFF's keyword, which says what a vertex holds, and its counts.

use crate::error::{Error, ErrorKind, Result};
use crate::load::files::table::{Row, Rows};
use crate::load::files::text;

#[derive(Default)]
pub(super) struct Header {
    pub has_uvs: bool,
    pub has_colors: bool,
    pub has_normals: bool,
    /// MeshLab writes `NCOFF`, with the colour before the normal.
    pub may_put_color_first: bool,
    /// A last coordinate divides the others.
    pub is_homogeneous: bool,
    pub dimensions: usize,
    pub vertex_count: u64,
    pub face_count: u64,
}

impl Header {
    /// Leaves `rows` at the first vertex. The keyword is optional.
    pub fn read(rows: &mut Rows) -> Result<Self> {
        let mut header = Self { dimensions: 3, ..Self::default() };
        let mut states_dimensions = false;
        let mut numbers: Vec<f64> = Vec::new();
        let mut line = 1;
        while numbers.len() < 2 + usize::from(states_dimensions) {
            let row = rows.next().ok_or_else(|| Error::invalid("the OFF file ends before its counts"))?;
            line = row.line;
            if let Some(after_keyword) = header.take_keyword(row, &mut states_dimensions)? {
                numbers = after_keyword;
            } else if row.text.is_empty() || !numbers.is_empty() {
                numbers.extend(row.cells);
            }
        }

        let whole = |number: f64| match number >= 0.0 && number.fract() == 0.0 {
            true => Ok(number as u64),
            false => {
                Err(Error::invalid("the counts of vertices and faces are not whole numbers").at_line(line))
            }
        };
        if states_dimensions {
            header.dimensions = whole(numbers.remove(0))? as usize;
        }
        if !(1..=3).contains(&header.dimensions) {
            let cause = format!("the vertices have {} dimensions, and frusta draws 3", header.dimensions);
            return Err(Error::new(ErrorKind::Unsupported, cause).at_line(line));
        }
        Ok(Self { vertex_count: whole(numbers[0])?, face_count: whole(numbers[1])?, ..header })
    }

    /// If the row holds the keyword, returns the numbers after it. ModelNet leaves no space before them.
    fn take_keyword(&mut self, row: Row, states_dimensions: &mut bool) -> Result<Option<Vec<f64>>> {
        let statement = text::decode(row.text).to_ascii_uppercase();
        let statement = statement.split('#').next().unwrap_or_default();
        let is_prefix = |prefix: &str| prefix.chars().all(|letter| "STCN4".contains(letter));
        let Some((prefix, rest)) = statement.split_once("OFF").filter(|(prefix, _)| is_prefix(prefix)) else {
            return Ok(None);
        };
        if rest.trim_start().starts_with("BINARY") {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "this is a binary OFF file: save it as text, or as PLY",
            ));
        }
        // `nOFF` and `NOFF` differ only in case.
        let letters = &row.text[..prefix.len()];
        *states_dimensions = letters.ends_with(b"n") && row.text[prefix.len()..].starts_with(b"OFF");
        self.has_normals = prefix.matches('N').count() > usize::from(*states_dimensions);
        self.has_uvs = prefix.contains("ST");
        self.has_colors = prefix.contains('C');
        self.may_put_color_first = prefix.contains("NC");
        self.is_homogeneous = prefix.contains('4');
        Ok(Some(text::words(rest.as_bytes()).map_while(|word| text::number(word, &mut false)).collect()))
    }

    /// How many numbers a vertex has, beside its colour.
    pub fn least_width(&self) -> usize {
        self.dimensions
            + usize::from(self.is_homogeneous)
            + 3 * usize::from(self.has_normals)
            + 2 * usize::from(self.has_uvs)
    }
}
