//! Which nodes an animation moves, and the bone that each hangs from.

use std::collections::HashMap;

use super::channels::{Channels, Tracks};
use super::json::Json;
use super::nodes::{Hierarchy, Instance};
use super::transform::{parent_from_node, parts};
use crate::error::Result;
use crate::load::rig::{Anchor, Bone, Rig, Track};
use crate::memory::{reserve, with_capacity};

pub(super) struct Rigging<'a> {
    nodes: Json<'a>,
    tracks: HashMap<usize, Tracks>,
    /// For each of the hierarchy's steps.
    of_steps: Vec<Anchor>,
    /// Through each node's first parent.
    of_nodes: HashMap<usize, Anchor>,
    pub rig: Rig,
}

impl<'a> Rigging<'a> {
    /// The hierarchy has listed its instances.
    pub fn new(root: Json<'a>, channels: Channels, hierarchy: &Hierarchy) -> Result<Self> {
        let mut rigging = Self {
            nodes: root.get("nodes"),
            tracks: channels.of_nodes,
            of_steps: with_capacity(hierarchy.steps.len())?,
            of_nodes: HashMap::new(),
            rig: Rig { key_times: channels.key_times, ..Rig::default() },
        };
        for step in &hierarchy.steps {
            let anchor = match step.above {
                Some(above) => rigging.below(rigging.of_steps[above], step.node)?,
                None => rigging.of_node(hierarchy, step.node)?,
            };
            rigging.of_steps.push(anchor);
        }
        Ok(rigging)
    }

    pub fn of_instance(&self, instance: &Instance) -> Anchor {
        self.of_steps[instance.step]
    }

    /// The hierarchy has placed this node, so no cycle lies above it.
    pub fn of_node(&mut self, hierarchy: &Hierarchy, node: usize) -> Result<Anchor> {
        let mut anchor = Anchor::MODEL;
        let mut chain = Vec::new();
        for ancestor in hierarchy.lineage(node) {
            if let Some(&known) = self.of_nodes.get(&ancestor) {
                anchor = known;
                break;
            }
            chain.push(ancestor);
        }
        for ancestor in chain.into_iter().rev() {
            anchor = self.below(anchor, ancestor)?;
            self.of_nodes.insert(ancestor, anchor);
        }
        Ok(anchor)
    }

    /// Those of these nodes that move, each with its place in the list.
    pub fn moving_among(&mut self, hierarchy: &Hierarchy, nodes: &[usize]) -> Result<Vec<(usize, Anchor)>> {
        let mut moving = Vec::new();
        for (place, &node) in nodes.iter().enumerate() {
            let anchor = self.of_node(hierarchy, node)?;
            moving.extend(anchor.moves().then_some((place, anchor)));
        }
        Ok(moving)
    }

    pub fn weights_of(&self, node: usize) -> Option<Track> {
        self.tracks.get(&node)?.weights.clone()
    }

    fn below(&mut self, parent: Anchor, node: usize) -> Result<Anchor> {
        let json = self.nodes.at(node);
        let has_keys =
            |own: &&Tracks| own.translation.is_some() || own.rotation.is_some() || own.scale.is_some();
        let Some(tracks) = self.tracks.get(&node).filter(has_keys) else {
            return Ok(parent.then(parent_from_node(json)?));
        };
        let (translation, rotation, scale) = parts(json)?;
        reserve(&mut self.rig.bones, 1)?;
        self.rig.bones.push(Bone {
            parent,
            translation: (translation, tracks.translation.clone()),
            rotation: (rotation, tracks.rotation.clone()),
            scale: (scale, tracks.scale.clone()),
        });
        Ok(Anchor { bone: Some(self.rig.bones.len() - 1), ..Anchor::MODEL })
    }
}
