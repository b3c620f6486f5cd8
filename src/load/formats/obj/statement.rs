//! The meaning of any one OBJ statement, however it is spelt.

use glam::{DVec3, Vec2, Vec4};

use super::block::{Block, Item};
use crate::error::{Error, Result};
use crate::load::files::text;
use crate::load::geometry::draft::Kind;
use crate::load::geometry::normals::Smoothing;
use crate::load::geometry::values::{usable_normal, usable_uv};
use crate::load::limits;

/// Statements that change nothing in a picture of polygons.
const IGNORED: &str = "vp cstype deg bmat step parm trim hole scrv sp end con mg bevel c_interp d_interp lod \
    shadow_obj trace_obj ctech stech maplib usemap call csh vw vc t";

impl Block {
    pub fn parse_statement(&mut self, statement: &[u8], line: u32) -> Result<()> {
        let (written, rest) = text::split_keyword(statement);
        let mut buffer = [0; 16];
        let keyword = buffer.get_mut(..written.len()).map_or(&b"?"[..], |lower| {
            lower.copy_from_slice(written);
            lower.make_ascii_lowercase();
            lower
        });
        match keyword {
            [] | [b'#', ..] => {}
            b"v" => self.vertex(rest, line)?,
            b"vt" => {
                let ([u, v, ..], _) = self.numbers(rest, 1, line)?;
                self.uvs.push(usable_uv(Vec2::new(u as f32, v as f32)));
            }
            b"vn" => {
                let ([x, y, z, ..], _) = self.numbers(rest, 3, line)?;
                self.normals.push(usable_normal(DVec3::new(x, y, z)));
            }
            b"f" | b"fo" => self.element(Kind::Triangles, rest, line)?,
            b"l" => self.element(Kind::Lines, rest, line)?,
            b"p" => self.element(Kind::Points, rest, line)?,
            b"usemtl" => self.items.push(Item::Material(text::name(rest), line)),
            b"mtllib" => self.items.push(Item::Library(text::decode(rest).into_owned(), line)),
            b"o" => self.items.push(Item::Object(text::name(rest))),
            b"g" => self.items.push(Item::Group(text::name(rest))),
            b"s" => {
                let word = fields(rest).next().unwrap_or_default();
                let number =
                    integer(word).map_or(u32::from(word.eq_ignore_ascii_case(b"on")), |number| number as u32);
                self.items.push(Item::Smoothing(Smoothing::group(number)));
            }
            b"curv" | b"curv2" | b"surf" => {
                self.warn("free-form curves and surfaces are not drawn: export them as polygons", line)
            }
            _ if written[0] == b'#' || IGNORED.split(' ').any(|ignored| ignored.as_bytes() == keyword) => {}
            _ => _ = self.unknown.get_or_insert_with(|| (text::quoted(written), line)),
        }
        Ok(())
    }

    /// The first seven numbers, and how many there are.
    fn numbers(&mut self, rest: &[u8], least: usize, line: u32) -> Result<([f64; 7], usize)> {
        let mut values = [0.0; 7];
        let mut count = 0;
        let mut comma = false;
        for (value, word) in values.iter_mut().zip(text::words(rest)) {
            let before_comment = || word.split(|&byte| byte == b'#').next().unwrap_or_default();
            let whole = text::number(word, &mut comma);
            match whole.or_else(|| text::number(before_comment(), &mut comma)) {
                Some(number) => {
                    *value = number;
                    count += 1;
                }
                None if count >= least || word[0] == b'#' => {}
                None => return Err(Error::invalid(format!("{} is not a number", text::quoted(word)))),
            }
            if whole.is_none() {
                break;
            }
        }
        if comma {
            self.warn("numbers have a decimal comma, which is read as a point", line);
        }
        if count < least {
            return Err(Error::invalid(format!("the line has {count} of the {least} numbers that it needs")));
        }
        Ok((values, count))
    }

    fn vertex(&mut self, rest: &[u8], line: u32) -> Result<()> {
        // A fourth number alone is a weight for curves, and does not move the vertex.
        let ([x, y, z, red, green, blue, _], count) = self.numbers(rest, 3, line)?;
        if count >= 6 {
            self.colors.resize(self.positions.len(), Vec4::NAN);
            self.colors.push(DVec3::new(red, green, blue).as_vec3().extend(1.0));
        }
        self.positions.push(DVec3::new(x, y, z));
        Ok(())
    }

    fn element(&mut self, kind: Kind, rest: &[u8], line: u32) -> Result<()> {
        let count = fields(rest).count();
        if count < [3, 2, 1][kind as usize] {
            self.warn("a face or line with too few vertices is left out", line);
            return Ok(());
        }
        if kind == Kind::Triangles {
            limits::check(count as u64, limits::POLYGON_CORNERS, "corners in one polygon")?;
        }
        for word in fields(rest) {
            let mut corner = [0; 3];
            for (index, written) in corner
                .iter_mut()
                .zip(word.split(|&byte| byte == b'/'))
                .filter(|(_, written)| !written.is_empty())
            {
                *index = integer(written)
                    .ok_or_else(|| Error::invalid(format!("{} is not a vertex index", text::quoted(word))))?;
            }
            if corner[0] == 0 {
                return Err(Error::invalid(format!(
                    "{} names no vertex: indices start at 1",
                    text::quoted(word)
                )));
            }
            self.push_corner(corner);
        }
        self.push_element(kind, count as u32, line);
        Ok(())
    }
}

/// The words before any comment.
fn fields(rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    text::words(&rest[..memchr::memchr(b'#', rest).unwrap_or(rest.len())])
}

/// Also takes `3.0`, as scripts that keep indices in float arrays write them.
fn integer(word: &[u8]) -> Option<i64> {
    fast_float2::parse::<f64, _>(word)
        .ok()
        .filter(|value| value.fract() == 0.0)
        .map(|value| value.clamp(-1e15, 1e15) as i64)
}
