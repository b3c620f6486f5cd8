//! The node hierarchy: which nodes the default scene draws, and where.
//!
//! Only the nodes that the picture depends on are checked. The walks keep their own stacks, since a
//! chain of nodes can be as long as the file.

use std::collections::HashMap;

use glam::DMat4;

use super::expansion::{self, Cost};
use super::json::Json;
use super::transform::parent_from_node;
use crate::error::Result;
use crate::memory::{collect, reserve};

const CYCLE: &str = "is below itself: the nodes form a cycle";

/// One place where a node's mesh is drawn.
pub(super) struct Instance {
    pub node: usize,
    pub mesh: usize,
    pub world_from_node: DMat4,
    /// An index into the hierarchy's `steps`.
    pub step: usize,
}

/// One visit to a node, on the way down to the instances.
pub(super) struct Step {
    pub node: usize,
    /// The earlier step that led to it, unless the scene starts here.
    pub above: Option<usize>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Visit {
    #[default]
    Unseen,
    /// The walk is below it.
    Open,
    Closed,
}

/// What is known of a node so far.
#[derive(Clone, Default)]
struct Node {
    visit: Visit,
    /// Of several, the first in the scene.
    parent: Option<usize>,
    mesh: Option<usize>,
    cost: Cost,
    /// Whether it has been drawn, and whether that was because the scene itself lists it.
    drawn: bool,
    listed: bool,
}

pub(super) struct Hierarchy<'a> {
    list: Json<'a>,
    nodes: Vec<Node>,
    /// Where the scene starts.
    tops: Vec<usize>,
    /// Through each node's `parent`. Only tops, joints, lights and cameras need it.
    world_from_node: HashMap<usize, DMat4>,
    /// Those that [`Self::instances`] took.
    pub steps: Vec<Step>,
}

impl<'a> Hierarchy<'a> {
    /// Refuses a scene that has a cycle, or that expands past the limits.
    pub fn survey(root: Json<'a>) -> Result<Self> {
        let list = root.get("nodes");
        let mut hierarchy = Self {
            list,
            nodes: collect(list.items()?.map(|_| Node::default()))?,
            tops: Vec::new(),
            world_from_node: HashMap::new(),
            steps: Vec::new(),
        };
        let scene = default_scene(root)?;
        let starts: Vec<usize> = match scene {
            Some(scene) => indices(scene.get("nodes"))?,
            None => (0..list.len()).collect(),
        };
        let mesh_costs: Vec<u64> = root.get("meshes").items_if_any().map(expansion::of_mesh).collect();
        for &start in &starts {
            hierarchy.measure(start, &mesh_costs)?;
        }
        hierarchy.find_other_parents();

        hierarchy.tops = starts;
        hierarchy.tops.retain(|&top| scene.is_some() || hierarchy.nodes[top].parent.is_none());
        hierarchy.total_cost().check(list.len())?;
        Ok(hierarchy)
    }

    /// Finds the mesh, the parent and the cost of this node and of each below it.
    fn measure(&mut self, top: usize, mesh_costs: &[u64]) -> Result<()> {
        enum Task {
            Open { node: usize, parent: Option<usize> },
            Close { node: usize, children: Vec<usize> },
        }
        let mut tasks = vec![Task::Open { node: top, parent: None }];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Open { node, parent } => {
                    let json = self.list.at(node).object()?;
                    let known = &mut self.nodes[node];
                    known.parent = known.parent.or(parent);
                    match known.visit {
                        Visit::Unseen => known.visit = Visit::Open,
                        Visit::Open => return Err(json.fault(CYCLE)),
                        Visit::Closed => continue,
                    }
                    let children = indices(json.get("children"))?;
                    tasks.push(Task::Close { node, children: children.clone() });
                    tasks.extend(
                        children.iter().rev().map(|&child| Task::Open { node: child, parent: Some(node) }),
                    );
                }
                Task::Close { node, children } => self.close(node, &children, mesh_costs)?,
            }
        }
        Ok(())
    }

    fn close(&mut self, node: usize, children: &[usize], mesh_costs: &[u64]) -> Result<()> {
        let json = self.list.at(node);
        let mesh = json.get("mesh").present().map(|mesh| mesh.index_into("meshes")).transpose()?;
        let mut cost = Cost::default();
        for &child in children {
            cost.add(self.nodes[child].cost);
        }
        if let Some(mesh) = mesh {
            cost.add(expansion::of_node(json, mesh_costs[mesh]));
        } else if cost.nodes > 0 {
            cost.add(Cost { nodes: 1, ..Cost::default() });
        }
        // Each link is looked at whenever the node is reached, even one that leads to no mesh.
        if cost.nodes > 0 {
            cost.add(Cost { upkeep: children.len() as u64, ..Cost::default() });
        }
        self.nodes[node] = Node { visit: Visit::Closed, mesh, cost, ..self.nodes[node] };
        Ok(())
    }

    /// A joint, or a node that the scene lists, may hang from nodes outside the scene.
    fn find_other_parents(&mut self) {
        for (parent, json) in self.list.items_if_any().enumerate() {
            for child in json.get("children").items_if_any() {
                if let Ok(child) = child.index_into("nodes") {
                    self.nodes[child].parent.get_or_insert(parent);
                }
            }
        }
    }

    /// A top that is listed twice, or is below another, is drawn once and so counts once.
    fn total_cost(&self) -> Cost {
        let mut tops = self.tops.clone();
        tops.sort_unstable();
        tops.dedup();
        let mut total = Cost::default();
        for top in tops.into_iter().map(|top| &self.nodes[top]) {
            if top.parent.is_none_or(|parent| self.nodes[parent].visit == Visit::Unseen) {
                total.add(top.cost);
            }
        }
        total
    }

    /// In the file's order, with parents first. A node is drawn once for each way to reach it.
    pub fn instances(&mut self) -> Result<Vec<Instance>> {
        let mut instances = Vec::new();
        for top in std::mem::take(&mut self.tops) {
            if self.nodes[top].drawn || self.nodes[top].cost.nodes == 0 {
                continue;
            }
            self.nodes[top].listed = true;
            let mut waiting = vec![(top, None, self.world_from_node(top)?)];
            while let Some((node, above, world_from_node)) = waiting.pop() {
                let step = self.steps.len();
                reserve(&mut self.steps, 1)?;
                self.steps.push(Step { node, above });
                self.nodes[node].drawn = true;
                if let Some(mesh) = self.nodes[node].mesh {
                    reserve(&mut instances, 1)?;
                    instances.push(Instance { node, mesh, world_from_node, step });
                }
                for child in indices(self.list.at(node).get("children"))?.into_iter().rev() {
                    let known = &self.nodes[child];
                    // Some writers list every node in the scene, and not only the roots.
                    let is_drawn_here = known.listed && known.parent == Some(node);
                    if known.cost.nodes > 0 && !is_drawn_here {
                        let world_from_child = world_from_node * parent_from_node(self.list.at(child))?;
                        waiting.push((child, Some(step), world_from_child));
                    }
                }
            }
        }
        Ok(instances)
    }

    /// The nodes that [`Self::instances`] drew or passed through.
    pub fn drawn(&self) -> Vec<usize> {
        (0..self.nodes.len()).filter(|&node| self.nodes[node].drawn).collect()
    }

    /// The nodes that the scene reaches, with or without a mesh.
    pub fn in_scene(&self) -> Vec<usize> {
        (0..self.nodes.len()).filter(|&node| self.nodes[node].visit == Visit::Closed).collect()
    }

    /// The node, its first parent, that one's, and so on. In a cycle it never ends.
    pub fn lineage(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    /// Of a node with several parents, by way of the first.
    pub fn world_from_node(&mut self, node: usize) -> Result<DMat4> {
        let mut matrix = DMat4::IDENTITY;
        let mut chain = Vec::new();
        for ancestor in self.lineage(node) {
            if let Some(&known) = self.world_from_node.get(&ancestor) {
                matrix = known;
                break;
            }
            if chain.len() == self.nodes.len() {
                return Err(self.list.at(ancestor).fault(CYCLE));
            }
            chain.push(ancestor);
        }
        for ancestor in chain.into_iter().rev() {
            matrix *= parent_from_node(self.list.at(ancestor))?;
            self.world_from_node.insert(ancestor, matrix);
        }
        Ok(matrix)
    }
}

/// The one that the file chooses, or else the first that has nodes.
pub(super) fn default_scene(root: Json) -> Result<Option<Json>> {
    if let Some(chosen) = root.get("scene").present() {
        return chosen.follow("scenes").map(Some);
    }
    let scenes = root.get("scenes");
    Ok(scenes.items()?.find(|scene| scene.get("nodes").len() > 0).or(scenes.at(0).present()))
}

fn indices(nodes: Json) -> Result<Vec<usize>> {
    nodes.items()?.map(|node| node.index_into("nodes")).collect()
}
