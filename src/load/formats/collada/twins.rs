//! SketchUp writes a face that has a material on each side as two faces in one place. Each must show
//! only from its front, or they would fight. Its other faces show from both sides.

use std::collections::{HashMap, HashSet};

use crate::error::Result;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::positions::position_key;
use crate::memory;
use crate::scene::Material;

/// Gives a single-sided material to each part that another repeats the other way round.
pub(super) fn cull_backs(drafts: &mut [Draft], materials: &mut Vec<Material>) -> Result<()> {
    let mut prints = Vec::new();
    for draft in &*drafts {
        let parts = &draft.parts[0];
        let end =
            |number: usize| parts.get(number + 1).map_or(draft.triangles.len(), |next| next.first as usize);
        let of_part =
            |number: usize| fingerprints(draft, &draft.triangles[parts[number].first as usize..end(number)]);
        memory::extend(&mut prints, (0..parts.len()).map(of_part))?;
    }
    let fronts: HashSet<u64> = prints.iter().map(|&[front, _]| front).collect();
    let mut culled = HashMap::new();
    for (part, [_, back]) in drafts.iter_mut().flat_map(|draft| &mut draft.parts[0]).zip(prints) {
        if fronts.contains(&back) {
            memory::reserve(materials, 1)?;
            part.material = *culled.entry(part.material).or_insert_with_key(|&original| {
                materials.push(Material { single_sided: true, ..materials[original as usize].clone() });
                materials.len() as u32 - 1
            });
        }
    }
    Ok(())
}

/// Of the triangles as they are, and turned over. Neither depends on their order or their first corners.
fn fingerprints(draft: &Draft, triangles: &[[u32; 3]]) -> [u64; 2] {
    let mut sums = [0u64; 2];
    for triangle in triangles {
        let [a, b, c] = triangle.map(|index| position_key(draft.positions.get(index)));
        let edge = |from: u64, to: u64| (from ^ to.rotate_left(23)) | 1;
        for (sum, [a, b, c]) in sums.iter_mut().zip([[a, b, c], [a, c, b]]) {
            *sum = sum.wrapping_add(edge(a, b).wrapping_mul(edge(b, c)).wrapping_mul(edge(c, a)));
        }
    }
    sums
}
