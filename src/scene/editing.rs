//! Adding, moving, hiding and removing nodes. An error leaves the scene as it was.

use std::sync::{Arc, OnceLock, PoisonError};

use glam::{DAffine3, DMat4};

use super::contents::{LastStage, Scene};
use super::light::Light;
use super::mesh::Mesh;
use super::model::Model;
use super::node::{Node, NodeId, checked_pose};
use crate::error::{Error, ErrorKind, Result};

/// What a node can hold: a [`Mesh`], a [`Light`], or all that another [`Scene`] shows at that moment.
/// Their geometry is shared, and never copied.
#[derive(Clone, Debug)]
pub struct Thing(Arc<Model>);

impl From<&Mesh> for Thing {
    fn from(mesh: &Mesh) -> Self {
        Self(Arc::new(Model::of_mesh(mesh.clone())))
    }
}

impl From<Light> for Thing {
    fn from(light: Light) -> Self {
        Self(Arc::new(Model::of_light(light)))
    }
}

impl From<&Scene> for Thing {
    fn from(scene: &Scene) -> Self {
        let mut nodes = scene.visible_nodes();
        if let (Some(only), None) = (nodes.next(), nodes.next())
            && only.world_from_model == DAffine3::IDENTITY
        {
            return Self(only.model.clone());
        }
        let mut model = Model::default();
        scene.visible_nodes().for_each(|node| model.include(&node.model, node.world_from_model));
        Self(Arc::new(model))
    }
}

impl Scene {
    /// Places a mesh, a light or another scene. The pose goes from its space to the world's, and may be
    /// any affine one: a mirror keeps the outside in front, and a flattened mesh shows what is left.
    ///
    /// ```
    /// use frusta::glam::{DMat4, DVec3};
    /// use frusta::{Light, Scene};
    ///
    /// let gears = Scene::open("assets/gears.obj")?;
    /// let mut scene = Scene::new();
    /// let left = scene.add(&gears, DMat4::IDENTITY)?;
    /// scene.add(&gears, DMat4::from_translation(DVec3::X * 10.0))?;
    /// scene.add(Light::directional(3.0), DMat4::from_rotation_x(-1.0))?;
    /// scene.set_pose(left, DMat4::from_rotation_y(0.5))?;
    /// assert_eq!(scene.triangle_count(), 2 * gears.triangle_count());
    /// # Ok::<(), frusta::Error>(())
    /// ```
    pub fn add(&mut self, thing: impl Into<Thing>, pose: DMat4) -> Result<NodeId> {
        self.add_model(thing.into().0, pose)
    }

    fn add_model(&mut self, model: Arc<Model>, pose: DMat4) -> Result<NodeId> {
        let world_from_model = checked_pose(pose)?;
        model.check()?;
        let id = NodeId(self.next_id);
        let too_many =
            || Error::new(ErrorKind::Limit, "this scene has used up its node ids: start a new one");
        self.next_id = self.next_id.checked_add(1).ok_or_else(too_many)?;
        self.nodes.insert(id, Node { model, world_from_model, is_visible: true });
        self.forget_stage();
        Ok(id)
    }

    /// Takes a node out of the scene. Its id is then an error everywhere.
    pub fn remove(&mut self, node: NodeId) -> Result<()> {
        self.nodes.remove(&node).ok_or_else(|| gone(node))?;
        self.forget_stage();
        Ok(())
    }

    /// Gives a node something else to hold. Its id, its pose and whether it is shown stay.
    pub fn replace(&mut self, node: NodeId, thing: impl Into<Thing>) -> Result<()> {
        let Thing(model) = thing.into();
        model.check()?;
        self.nodes.get_mut(&node).ok_or_else(|| gone(node))?.model = model;
        self.forget_stage();
        Ok(())
    }

    /// Moves a node, at a cost that does not depend on the size of its meshes.
    pub fn set_pose(&mut self, node: NodeId, pose: DMat4) -> Result<()> {
        let pose = checked_pose(pose)?;
        self.nodes.get_mut(&node).ok_or_else(|| gone(node))?.world_from_model = pose;

        let last = self.last_stage.get_mut().unwrap_or_else(PoisonError::into_inner);
        if last.stage.is_some() && last.moves.len() < self.nodes.len() {
            last.moves.push((node, pose));
        } else {
            *last = LastStage::default();
        }
        Ok(())
    }

    /// From the node's space to the world's.
    pub fn pose(&self, node: NodeId) -> Result<DMat4> {
        Ok(self.node(node)?.world_from_model.into())
    }

    /// Hides a node, or shows it again.
    pub fn set_visible(&mut self, node: NodeId, visible: bool) -> Result<()> {
        let found = self.nodes.get_mut(&node).ok_or_else(|| gone(node))?;
        if std::mem::replace(&mut found.is_visible, visible) != visible {
            self.forget_stage();
        }
        Ok(())
    }

    /// Whether a node is shown.
    pub fn is_visible(&self, node: NodeId) -> Result<bool> {
        Ok(self.node(node)?.is_visible)
    }

    /// The mesh of a node that holds just one, which was made in code.
    pub fn mesh(&self, node: NodeId) -> Option<&Mesh> {
        let [only] = &self.nodes.get(&node)?.model.pieces[..] else { return None };
        only.mesh.faces().map(|_| &only.mesh)
    }

    /// Every node, hidden ones too, in the order in which they were added.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> {
        self.nodes.keys().copied()
    }

    /// The node with this [`number`](NodeId::number), if the scene has it.
    pub fn node_numbered(&self, number: i32) -> Option<NodeId> {
        Some(NodeId(number)).filter(|id| self.nodes.contains_key(id))
    }

    fn node(&self, node: NodeId) -> Result<&Node> {
        self.nodes.get(&node).ok_or_else(|| gone(node))
    }

    fn forget_stage(&mut self) {
        *self.last_stage.get_mut().unwrap_or_else(PoisonError::into_inner) = LastStage::default();
        self.objects = OnceLock::new();
    }
}

fn gone(node: NodeId) -> Error {
    Error::new(ErrorKind::Usage, format!("node {} is not in this scene", node.0))
}
