//! The tidy `v`, `vt`, `vn` and `f` lines that make up nearly all of a large file, in one pass over
//! their bytes. Any other line is declined untouched, and gets the same meaning from `statement`.

use glam::{DVec3, Vec2};

use super::block::Block;
use crate::load::files::text::after_line_end;
use crate::load::geometry::draft::Kind;
use crate::load::geometry::values::{usable_normal, usable_uv};

/// Larger faces are rare enough for the slower path.
const MOST_CORNERS: usize = 8;

impl Block {
    /// Returns the text after the line, if it took the line.
    #[inline(always)]
    pub fn parse_quickly<'a>(&mut self, text: &'a [u8]) -> Option<&'a [u8]> {
        let rest = match text {
            [b'f', b' ', rest @ ..] => self.quick_face(rest)?,
            [b'v', b' ', rest @ ..] => {
                let (position, rest) = numbers::<3>(rest)?;
                self.positions.push(DVec3::from(position));
                rest
            }
            [b'v', b'n', b' ', rest @ ..] => {
                let (normal, rest) = numbers::<3>(rest)?;
                self.normals.push(usable_normal(DVec3::from(normal)));
                rest
            }
            [b'v', b't', b' ', rest @ ..] => {
                let ([u, v], rest) = numbers::<2>(rest)?;
                self.uvs.push(usable_uv(Vec2::new(u as f32, v as f32)));
                rest
            }
            _ => return None,
        };
        self.line_count += 1;
        Some(after_line_end(rest))
    }

    #[inline(always)]
    fn quick_face<'a>(&mut self, mut text: &'a [u8]) -> Option<&'a [u8]> {
        let mut corners = [[0; 3]; MOST_CORNERS];
        let mut count = 0;
        text = skip_spaces(text);
        while !at_line_end(text) {
            let corner = corners.get_mut(count)?;
            (corner[0], text) = integer(text)?;
            match text {
                [b'/', b'/', rest @ ..] => (corner[2], text) = integer(rest)?,
                [b'/', rest @ ..] => {
                    (corner[1], text) = integer(rest)?;
                    if let [b'/', rest @ ..] = text {
                        (corner[2], text) = integer(rest)?;
                    }
                }
                _ => {}
            }
            if corner[0] == 0 {
                return None;
            }
            text = after_word(text)?;
            count += 1;
        }
        if count < 3 {
            return None;
        }
        corners[..count].iter().for_each(|&corner| self.push_corner(corner));
        self.push_element(Kind::Triangles, count as u32, self.line_count + 1);
        Some(text)
    }
}

#[inline(always)]
fn at_line_end(text: &[u8]) -> bool {
    matches!(text, [b'\n' | b'\r', ..])
}

#[inline(always)]
fn skip_spaces(mut text: &[u8]) -> &[u8] {
    while let [b' ', rest @ ..] = text {
        text = rest;
    }
    text
}

/// Steps to the next word or the line end, unless the word goes on.
#[inline(always)]
fn after_word(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b' ', rest @ ..] => Some(skip_spaces(rest)),
        _ => at_line_end(text).then_some(text),
    }
}

/// Exactly `N` numbers, and then the line end.
#[inline(always)]
fn numbers<const N: usize>(mut text: &[u8]) -> Option<([f64; N], &[u8])> {
    let mut values = [0.0; N];
    text = skip_spaces(text);
    for value in &mut values {
        let length;
        (*value, length) = fast_float2::parse_partial(text).ok()?;
        text = after_word(&text[length..])?;
    }
    at_line_end(text).then_some((values, text))
}

/// Reads up to eight digits at once. More are left for the caller to stumble on.
#[inline(always)]
fn integer(text: &[u8]) -> Option<(i64, &[u8])> {
    const EACH_BYTE: u64 = u64::MAX / 255;
    let (sign, text) = text.strip_prefix(b"-").map_or((1, text), |rest| (-1, rest));
    let digits = u64::from_le_bytes(*text.first_chunk()?) ^ (EACH_BYTE * u64::from(b'0'));
    // Adding 118 sets the top bit of a byte above 9. A carry only spoils bytes after the first such.
    let length = ((digits.wrapping_add(EACH_BYTE * 118) | digits) & (EACH_BYTE * 128)).trailing_zeros() / 8;
    let digits = digits.checked_shl(64 - 8 * length)?;
    let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    let value = (fours.wrapping_mul(10_000) + (fours >> 32)) as u32;
    Some((sign * i64::from(value), &text[length as usize..]))
}
