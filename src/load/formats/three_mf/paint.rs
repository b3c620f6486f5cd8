//! A slicer's paint on one triangle: a tree of splits at the middles of edges, with a filament at each leaf.
//!
//! Its hexadecimal digits are read from the last. A digit's low two bits count the edges that are split.
//! Its high two bits say at which corner the pattern starts, or for a leaf give the filament.

use glam::DVec3;

use crate::error::Result;
use crate::memory;

/// Adds the middles to `positions`, and fills `pieces` with triangles and their filaments. Paint that
/// is damaged leaves none.
pub(super) fn split(
    triangle: [u32; 3],
    code: &[u8],
    positions: &mut Vec<DVec3>,
    pieces: &mut Vec<([u32; 3], u32)>,
) -> Result<()> {
    pieces.clear();
    let mut digits = code.iter().rev().map_while(|&digit| char::from(digit).to_digit(16));
    let mut waiting = Vec::new();
    let mut next = Some(triangle);
    while let Some(corners) = next {
        let Some(digit) = digits.next() else {
            pieces.clear();
            break;
        };
        let (splits, high) = (digit & 3, digit >> 2);
        if splits == 0 {
            let filament = if high < 3 { high } else { long_filament(&mut digits) };
            memory::extend(pieces, [(corners, filament)].into_iter())?;
        } else {
            memory::reserve(positions, 3)?;
            memory::reserve(&mut waiting, 4)?;
            let mut middle = |from: u32, to: u32| {
                positions.push(positions[from as usize].midpoint(positions[to as usize]));
                positions.len() as u32 - 1
            };
            let [a, b, c] = [0, 1, 2].map(|step| corners[(high as usize + step) % 3]);
            // The last piece comes first in the code.
            if splits == 1 {
                let bc = middle(b, c);
                waiting.extend([[a, b, bc], [bc, c, a]]);
            } else if splits == 2 {
                let [ab, ca] = [middle(a, b), middle(c, a)];
                waiting.extend([[a, ab, ca], [ab, b, ca], [b, c, ca]]);
            } else {
                let [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
                waiting.extend([[a, ab, ca], [ab, b, bc], [bc, c, ca], [ab, bc, ca]]);
            }
        }
        next = waiting.pop();
    }
    Ok(())
}

/// From the third on, digits add up as far as the first that is not F.
fn long_filament(digits: &mut dyn Iterator<Item = u32>) -> u32 {
    let mut filament: u32 = 3;
    for digit in digits {
        filament = filament.saturating_add(digit);
        if digit < 15 {
            break;
        }
    }
    filament
}
