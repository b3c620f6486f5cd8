//! Nodes that place one another, each any number of times, and the copies of meshes that they come to.

use glam::DAffine3;

use crate::error::{Error, Result};
use crate::load::assembly::Assembly;
use crate::load::copies::MeshCopy;
use crate::load::files::text;
use crate::load::geometry::draft::Draft;
use crate::load::limits;
use crate::memory;

/// Each copy of a mesh keeps its own name.
const LONGEST_NAME: usize = 128;

#[derive(Default)]
pub(crate) struct Node {
    /// Without one, it goes by that of the node that places it.
    pub name: String,
    pub mesh: Option<usize>,
    /// Each with the transform from its space to this node's.
    children: Vec<(usize, DAffine3)>,
}

/// The first node is the root.
pub(crate) struct Hierarchy {
    pub nodes: Vec<Node>,
}

impl Hierarchy {
    pub const ROOT: usize = 0;

    pub fn new() -> Self {
        Self { nodes: vec![Node::default()] }
    }

    pub fn add(&mut self, name: &str) -> Result<usize> {
        make_room_for_name(self.nodes.len())?;
        let node = Node { name: name.chars().take(LONGEST_NAME).collect(), ..Node::default() };
        memory::extend(&mut self.nodes, [node].into_iter())?;
        Ok(self.nodes.len() - 1)
    }

    pub fn link(&mut self, parent: usize, child: usize, parent_from_child: DAffine3) -> Result<()> {
        memory::extend(&mut self.nodes[parent].children, [(child, parent_from_child)].into_iter())
    }

    /// Refuses a cycle or too many copies, in a time that does not depend on their number.
    pub fn check(&self) -> Result<()> {
        const OPEN: u64 = u64::MAX;
        // How many nodes each one comes to, itself included. 0 until it is met.
        let mut sizes: Vec<u64> = memory::zeros(self.nodes.len())?;
        let mut path = memory::with_capacity(self.nodes.len())?;
        path.push((Self::ROOT, 0));
        while let Some((node, next)) = path.pop() {
            sizes[node] = OPEN;
            let children = &self.nodes[node].children;
            let Some(&(child, _)) = children.get(next) else {
                sizes[node] = 1 + children.iter().map(|&(child, _)| sizes[child]).sum::<u64>();
                limits::check(sizes[node], limits::INSTANCED_NODES, "instanced nodes")?;
                continue;
            };
            path.push((node, next + 1));
            if sizes[child] == OPEN {
                let name = text::quoted(self.nodes[child].name.as_bytes());
                let name = if name == "''" { "an object" } else { &name };
                return Err(Error::invalid(format!("{name} contains itself")));
            }
            path.extend((sizes[child] == 0).then_some((child, 0)));
        }
        Ok(())
    }

    /// Visits each copy of each node, with its pose and its name. [`Self::check`] must have passed.
    pub fn walk(&self, visit: &mut dyn FnMut(usize, &DAffine3, &str) -> Result<()>) -> Result<()> {
        let mut waiting = vec![(Self::ROOT, DAffine3::IDENTITY, "")];
        while let Some((number, pose, inherited)) = waiting.pop() {
            let node = &self.nodes[number];
            let name = if node.name.is_empty() { inherited } else { &node.name };
            visit(number, &pose, name)?;
            let children = node.children.iter().rev();
            memory::extend(&mut waiting, children.map(|&(child, local)| (child, pose * local, name)))?;
        }
        Ok(())
    }

    /// Each copy of a mesh is an object. The materials and the origins are left to the caller.
    pub fn assemble(&self, meshes: Vec<Draft>) -> Result<Assembly> {
        let (mut copies, mut objects) = (Vec::new(), Vec::new());
        self.walk(&mut |node, &model_from_mesh, name| {
            let Some(mesh) = self.nodes[node].mesh else { return Ok(()) };
            make_room_for_name(objects.len())?;
            let copy = MeshCopy { mesh, model_from_mesh, object: objects.len() as u32 };
            memory::extend(&mut copies, [copy].into_iter())?;
            memory::extend(&mut objects, [name.to_owned()].into_iter())
        })?;
        let mut assembly = Assembly::of_copies(meshes, &copies)?;
        assembly.objects = objects;
        Ok(assembly)
    }
}

fn make_room_for_name(number: usize) -> Result<()> {
    const NAMES_A_PIECE: usize = 1024;
    if number.is_multiple_of(NAMES_A_PIECE) {
        memory::check_room_for_piece(number / NAMES_A_PIECE)
    } else {
        Ok(())
    }
}
