//! The numbers that users know a primitive by. Within a node or a whole scene, all the triangles
//! come first, then the lines, and then the points.

use super::node::NodeId;
use super::stage::{Counts, Instance, Stage};
use crate::error::{Error, ErrorKind, Result};

/// The numbers below this fit an `i32`.
const MOST_NUMBERED: u64 = 1 << 31;

/// Which of the three kinds holds the primitive with this number, and its number within that kind.
fn split(counts: Counts, number: u64) -> (usize, u64) {
    match number.checked_sub(counts[0]) {
        None => (0, number),
        Some(stroke) if stroke < counts[1] => (1, stroke),
        Some(stroke) => (2, stroke - counts[1]),
    }
}

fn first_of_kind(counts: Counts, kind: usize) -> u64 {
    counts[..kind].iter().sum()
}

impl Stage {
    #[inline]
    pub fn node_of(&self, instance: &Instance) -> NodeId {
        self.nodes[instance.node as usize].id
    }

    /// Of the primitive with this number in the instance's mesh.
    #[inline]
    pub fn id_in_node(&self, instance: &Instance, number: u32) -> i32 {
        let (kind, number) = split(self.shape_of(instance).geometry.counts(), number.into());
        let node = &self.nodes[instance.node as usize];
        (first_of_kind(node.counts, kind) + instance.earlier[kind] + number) as i32
    }

    #[inline]
    pub fn id_in_scene(&self, instance: &Instance, number: u32) -> i32 {
        let (kind, number) = split(self.shape_of(instance).geometry.counts(), number.into());
        (first_of_kind(self.counts, kind) + self.earlier_in_scene(instance, kind) + number) as i32
    }

    fn earlier_in_scene(&self, instance: &Instance, kind: usize) -> u64 {
        self.nodes[instance.node as usize].earlier[kind] + instance.earlier[kind]
    }

    /// The instance and the number in its mesh of the primitive with this id.
    pub(super) fn find_id(&self, id: u64) -> Option<(&Instance, u32)> {
        if id >= self.counts.iter().sum() {
            return None;
        }
        let (kind, number) = split(self.counts, id);
        let after =
            self.instances.partition_point(|instance| self.earlier_in_scene(instance, kind) <= number);
        let instance = &self.instances[after - 1];
        let first = first_of_kind(self.shape_of(instance).geometry.counts(), kind);
        Some((instance, (first + number - self.earlier_in_scene(instance, kind)) as u32))
    }

    /// An index into the scene's objects.
    pub fn object_of(&self, instance: &Instance, number: u32) -> usize {
        let geometry = &self.shape_of(instance).geometry;
        let in_mesh = geometry.parts[geometry.part_index(number)].object;
        self.nodes[instance.node as usize].first_object
            + (self.piece_of(instance).first_object + in_mesh) as usize
    }

    pub fn check_ids_in_scene(&self) -> Result<()> {
        check(self.counts, "the scene")
    }

    pub fn check_ids_in_nodes(&self) -> Result<()> {
        self.nodes.iter().try_for_each(|node| check(node.counts, "a node"))
    }
}

fn check(counts: Counts, holder: &str) -> Result<()> {
    let count: u64 = counts.iter().sum();
    if count <= MOST_NUMBERED {
        return Ok(());
    }
    let cause = format!("{holder} has {count} primitives, and ids can number only {MOST_NUMBERED}");
    Err(Error::new(ErrorKind::Limit, cause))
}
