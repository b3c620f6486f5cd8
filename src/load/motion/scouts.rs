//! The few vertices of a mesh that tell how far it reaches in any pose.

use std::collections::BTreeMap;
use std::iter::repeat_n;
use std::sync::Arc;

use glam::DVec3;

use super::outline::outermost;
use crate::error::Result;
use crate::load::geometry::primitive::Primitive;
use crate::load::rig::{Change, Flexible, Influence, Target};
use crate::memory::{collect, reserve};
use crate::scene::Geometry;

/// How finely a whole primitive is outlined, and what one joint or one morph target moves.
pub(super) const CELLS_OF_WHOLE: usize = 12;
const CELLS_OF_PART: usize = 5;

/// Primitives often share a list of vertices, and use a few each.
fn used(count: usize, lists: [&[u32]; 3]) -> Result<Vec<bool>> {
    let mut is_used = collect(repeat_n(false, count))?;
    lists.into_iter().flatten().for_each(|&vertex| is_used[vertex as usize] = true);
    Ok(is_used)
}

pub(super) fn of_rigid(geometry: &Geometry, cells: usize) -> Result<Vec<DVec3>> {
    let lists = [geometry.triangles.as_flattened(), geometry.lines.as_flattened(), &geometry.points];
    let is_used = used(geometry.positions.len(), lists)?;
    let place = |(position, is_used): (&glam::Vec3, bool)| match is_used {
        true => position.as_dvec3() + geometry.origin,
        false => DVec3::NAN,
    };
    let points = collect(geometry.positions.iter().zip(is_used).map(place))?;
    Ok(outermost(&points, cells).into_iter().map(|vertex| points[vertex]).collect())
}

/// One that has only the scouts' positions.
pub(super) fn of_flexible(whole: &Flexible) -> Result<Flexible> {
    let scouts = choose(whole)?;
    let mut numbers = collect(repeat_n(None, whole.primitive.positions.len()))?;
    (0..).zip(&scouts).for_each(|(number, &vertex)| numbers[vertex as usize] = Some(number));
    let renumbered = |vertex: u32| numbers[vertex as usize];

    let positions = collect(scouts.iter().map(|&vertex| whole.primitive.positions[vertex as usize]))?;
    let targets = whole.targets.iter().map(|target| {
        let kept = |change: &Change| Some(Change { vertex: renumbered(change.vertex)?, ..*change });
        Target { positions: target.positions.iter().filter_map(kept).collect(), ..Target::default() }
    });
    let kept =
        |influence: &Influence| Some(Influence { vertex: renumbered(influence.vertex)?, ..*influence });
    Ok(Flexible {
        primitive: Arc::new(Primitive { positions, ..Primitive::default() }),
        targets: targets.collect(),
        influences: whole.influences.iter().filter_map(kept).collect(),
    })
}

/// The outermost of them all, of those that each joint leads, and of where each target takes its own.
fn choose(whole: &Flexible) -> Result<Vec<u32>> {
    let Primitive { positions, triangles, lines, points, .. } = &*whole.primitive;
    let is_used = used(positions.len(), [triangles.as_flattened(), lines.as_flattened(), points])?;
    let place = |vertex: u32| if is_used[vertex as usize] { positions[vertex as usize] } else { DVec3::NAN };

    let all = collect((0..positions.len() as u32).map(place))?;
    let mut scouts: Vec<u32> =
        outermost(&all, CELLS_OF_WHOLE).into_iter().map(|vertex| vertex as u32).collect();
    for vertices in led_by_each_joint(whole)?.values() {
        let limb = collect(vertices.iter().copied().map(place))?;
        scouts.extend(outermost(&limb, CELLS_OF_PART).into_iter().map(|index| vertices[index]));
    }
    for Target { positions: changes, .. } in &whole.targets {
        // Weights may be negative.
        for sign in [1.0, -1.0] {
            let moved =
                collect(changes.iter().map(|change| place(change.vertex) + change.offset.as_dvec3() * sign))?;
            scouts.extend(outermost(&moved, CELLS_OF_PART).into_iter().map(|index| changes[index].vertex));
        }
    }
    scouts.sort_unstable();
    scouts.dedup();
    Ok(scouts)
}

/// The vertices in which it has the greatest weight.
fn led_by_each_joint(whole: &Flexible) -> Result<BTreeMap<u32, Vec<u32>>> {
    let mut leaders: Vec<Option<Influence>> = collect(repeat_n(None, whole.primitive.positions.len()))?;
    for influence in &whole.influences {
        let leader = &mut leaders[influence.vertex as usize];
        if leader.is_none_or(|leader| influence.weight > leader.weight) {
            *leader = Some(*influence);
        }
    }
    let mut led: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for Influence { vertex, joint, .. } in leaders.into_iter().flatten() {
        let vertices = led.entry(joint).or_default();
        reserve(vertices, 1)?;
        vertices.push(vertex);
    }
    Ok(led)
}
