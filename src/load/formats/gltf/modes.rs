//! A primitive's `mode`: from its indices to triangles, lines or points.

use super::json::Json;
use crate::error::Result;
use crate::load::geometry::primitive::Primitive;
use crate::memory::collect;

const POINTS: usize = 0;
const LINES: usize = 1;
const LINE_LOOP: usize = 2;
const LINE_STRIP: usize = 3;
pub(super) const TRIANGLES: usize = 4;
const TRIANGLE_STRIP: usize = 5;
const TRIANGLE_FAN: usize = 6;

pub(super) fn makes_triangles(mode: Json) -> bool {
    matches!(mode.whole_or(TRIANGLES), Ok(TRIANGLES..=TRIANGLE_FAN))
}

impl Primitive {
    pub(super) fn connect(&mut self, mode: Json, indices: Vec<u32>) -> Result<()> {
        let count = indices.len();
        let pairs = indices.windows(2).map(|pair| [pair[0], pair[1]]);
        let threes = indices.windows(3);
        match mode.whole_or(TRIANGLES)? {
            POINTS => self.points = indices,
            LINES => self.lines = collect(indices.as_chunks().0.iter().copied())?,
            LINE_LOOP if count < 2 => {}
            LINE_LOOP => self.lines = collect((0..count).map(|k| [indices[k], indices[(k + 1) % count]]))?,
            LINE_STRIP => self.lines = collect(pairs)?,
            TRIANGLES => self.triangles = collect(indices.as_chunks().0.iter().copied())?,
            TRIANGLE_STRIP => {
                self.triangles = collect(threes.enumerate().map(|(k, v)| [v[0], v[1 + k % 2], v[2 - k % 2]]))?
            }
            TRIANGLE_FAN => self.triangles = collect(threes.map(|v| [v[1], v[2], indices[0]]))?,
            _ => return Err(mode.is_not("a mode from 0 to 6")),
        }
        Ok(())
    }
}
