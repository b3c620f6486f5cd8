//! The tidy `v`, `vt`, `vn` and `f` lines that make up nearly all of a large file, in one pass over
//! their bytes. Any other line is declined untouched, and gets the same meaning from `statement`.

use glam::{DVec3, Vec2};

use super::block::Block;
use super::cursor::{Cursor, Window};
use crate::load::geometry::draft::Kind;
use crate::load::geometry::values::{usable_normal, usable_uv};

/// Larger faces are rare enough for the slower path.
const MOST_CORNERS: usize = 8;

impl Block {
    /// Returns where the line ends, if it took the line.
    #[inline(always)]
    pub fn parse_quickly(&mut self, text: &Window) -> Option<usize> {
        let end = match text {
            [b'f', b' ', ..] => self.quick_face(Cursor::new(text, 2))?,
            [b'v', b' ', ..] => {
                let (position, end) = triple(Cursor::new(text, 2))?;
                self.positions.push(position);
                end
            }
            [b'v', b'n', b' ', ..] => {
                let (normal, end) = triple(Cursor::new(text, 3))?;
                self.normals.push(usable_normal(normal));
                end
            }
            [b'v', b't', b' ', ..] => {
                let mut cursor = Cursor::new(text, 3);
                let uv = Vec2::new(cursor.number()? as f32, cursor.number()? as f32);
                let end = cursor.line_end()?;
                self.uvs.push(usable_uv(uv));
                end
            }
            _ => return None,
        };
        self.line_count += 1;
        Some(end)
    }

    #[inline(always)]
    fn quick_face(&mut self, mut cursor: Cursor) -> Option<usize> {
        let triangle = [corner(&mut cursor)?, corner(&mut cursor)?, corner(&mut cursor)?];
        if let Some(end) = cursor.line_end() {
            self.push_face(&triangle);
            return Some(end);
        }

        let mut corners = [[0; 3]; MOST_CORNERS];
        corners[..3].copy_from_slice(&triangle);
        for last in 3..MOST_CORNERS {
            corners[last] = corner(&mut cursor)?;
            if let Some(end) = cursor.line_end() {
                self.push_face(&corners[..=last]);
                return Some(end);
            }
        }
        None
    }

    #[inline(always)]
    fn push_face(&mut self, corners: &[[i32; 3]]) {
        self.push_corners(corners);
        self.push_element(Kind::Triangles, corners.len() as u32, self.line_count + 1);
    }
}

/// Exactly three numbers, and where the line ends.
#[inline(always)]
fn triple(mut cursor: Cursor) -> Option<(DVec3, usize)> {
    Some((DVec3::new(cursor.number()?, cursor.number()?, cursor.number()?), cursor.line_end()?))
}

/// The indices of a position, a texture coordinate and a normal, with 0 for those that are absent.
#[inline(always)]
fn corner(cursor: &mut Cursor) -> Option<[i32; 3]> {
    let position = cursor.integer().filter(|position| position.value != 0)?;
    let mut indices = [position.value, 0, 0];
    // Most large files repeat the position's index.
    if cursor.take(b'/') {
        let has_uv = !cursor.take(b'/');
        if has_uv {
            indices[1] = cursor.integer_like(position)?;
        }
        if !has_uv || cursor.take(b'/') {
            indices[2] = cursor.integer_like(position)?;
        }
    }
    cursor.end_word().map(|()| indices)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::padded;

    #[test]
    fn an_index_that_only_begins_as_the_position_does_is_its_own() {
        let cases = [
            ("12/12/12", [12, 12, 12]),
            ("12/123/1", [12, 123, 1]),
            ("-12//-120", [-12, 0, -120]),
            ("1234567/1234567/12345678", [1234567, 1234567, 12345678]),
            ("-12345678/-12345679", [-12345678, -12345679, 0]),
        ];
        for (word, indices) in cases {
            assert_eq!(corner(&mut Cursor::new(&padded(format!("{word}\n").as_bytes()), 0)), Some(indices));
        }
    }
}
