//! The scene itself: its nodes, and what is known of the files that it came from.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::{DAffine3, DVec3};

use super::bounds::Bounds;
use super::light::Light;
use super::model::Model;
use super::model_camera::ModelCamera;
use super::node::{Node, NodeId, Nodes};
use super::stage::Stage;
use crate::parallel;

/// Everything that can be drawn: nodes, each of which places a mesh, a light or a whole model.
///
/// A scene from a file has one node, which holds all of it. Threads can share a scene, and a clone
/// shares its meshes. Hidden nodes count for nothing in its boxes, counts, ids and objects.
#[derive(Debug)]
pub struct Scene {
    pub(crate) nodes: Nodes,
    pub(crate) next_id: i32,
    pub(crate) origins: Origins,
    pub(super) last_stage: Mutex<LastStage>,
    pub(super) objects: OnceLock<Vec<String>>,
}

/// What is known of the files that a scene was opened from.
#[derive(Clone, Debug)]
pub(crate) struct Origins {
    /// The first file's own, or its format's habit.
    pub up: DVec3,
    /// The first file's unit in metres, if it states one.
    pub unit: Option<f64>,
    /// How many nodes and materials they define, and how many distinct images they use.
    pub node_count: usize,
    pub material_count: usize,
    pub texture_count: usize,
    pub cameras: Vec<ModelCamera>,
    pub animations: Vec<String>,
    pub variants: Vec<String>,
    /// The model and every file that it names and that was found.
    pub sources: Vec<PathBuf>,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
}

impl Default for Origins {
    fn default() -> Self {
        Self {
            up: DVec3::Y,
            unit: None,
            node_count: 0,
            material_count: 0,
            texture_count: 0,
            cameras: Vec::new(),
            animations: Vec::new(),
            variants: Vec::new(),
            sources: Vec::new(),
            warnings: Vec::new(),
            notes: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct LastStage {
    pub stage: Option<Arc<Stage>>,
    /// The new poses since it was made, in order.
    pub moves: Vec<(NodeId, DAffine3)>,
}

impl Default for Scene {
    fn default() -> Self {
        Self::from_parts(Nodes::new(), 0, Origins::default())
    }
}

impl Clone for Scene {
    fn clone(&self) -> Self {
        let last_stage = self.last_stage.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let clone = Self::from_parts(self.nodes.clone(), self.next_id, self.origins.clone());
        Self { last_stage: Mutex::new(last_stage), ..clone }
    }
}

impl Scene {
    /// A scene with nothing in it yet, and y up.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn from_parts(nodes: Nodes, next_id: i32, origins: Origins) -> Self {
        Self { nodes, next_id, origins, last_stage: Mutex::default(), objects: OnceLock::new() }
    }

    pub(crate) fn of_model(model: Model, origins: Origins) -> Self {
        let node = Node { model: Arc::new(model), world_from_model: DAffine3::IDENTITY, is_visible: true };
        Self::from_parts(Nodes::from([(NodeId(0), node)]), 1, origins)
    }

    /// The scene as it is now, which later changes do not touch.
    pub(crate) fn stage(&self) -> Arc<Stage> {
        // Nothing under this lock uses rayon, whose waiting threads could steal a task that needs it.
        let mut last = self.last_stage.lock().unwrap_or_else(PoisonError::into_inner);
        let LastStage { stage, moves } = &mut *last;
        let stage = stage.get_or_insert_with(|| Arc::new(Stage::new(&self.nodes, self.origins.up)));
        if !moves.is_empty() || stage.has_stale_shapes() {
            Arc::make_mut(stage).update(moves.drain(..));
        }
        stage.clone()
    }

    /// The box around what is drawn, in world space, which for a file is its own coordinates.
    pub fn bounds(&self) -> Bounds {
        self.stage().present_bounds()
    }

    /// The box that automatic framing fits. It is [`bounds`](Self::bounds), unless a few far strays
    /// would shrink the rest to a speck. A moment of a [`Motion`](crate::Motion) is framed by that one's instead.
    pub fn bulk(&self) -> Bounds {
        self.stage().present_bulk()
    }

    /// The number of triangles, with polygons counted as their triangles, in every copy that is drawn.
    pub fn triangle_count(&self) -> usize {
        self.stage().counts[0] as usize
    }

    /// The number of line segments.
    pub fn line_count(&self) -> usize {
        self.stage().counts[1] as usize
    }

    /// The number of points that are drawn as such.
    pub fn point_count(&self) -> usize {
        self.stage().counts[2] as usize
    }

    /// The number of vertices, used or not, in every copy that is drawn.
    pub fn vertex_count(&self) -> usize {
        let stage = self.stage();
        stage.instances.iter().map(|instance| stage.shape_of(instance).vertex_count).sum()
    }

    /// How many metres its first file says that one unit is. Coordinates are never scaled by it.
    pub fn meters_per_unit(&self) -> Option<f64> {
        self.origins.unit
    }

    /// The number of nodes that its files define. A format without nodes counts as one.
    #[doc(hidden)]
    pub fn file_node_count(&self) -> usize {
        self.origins.node_count
    }

    /// The number of materials that its files define.
    pub fn material_count(&self) -> usize {
        self.origins.material_count
    }

    /// The number of distinct images that those materials use.
    pub fn texture_count(&self) -> usize {
        self.origins.texture_count
    }

    /// The cameras that its files place, in the order in which they define them.
    pub fn cameras(&self) -> &[ModelCamera] {
        &self.origins.cameras
    }

    /// The lights of its files, and those that were added.
    pub fn lights(&self) -> impl Iterator<Item = &Light> {
        self.visible_nodes().flat_map(|node| &node.model.lights).map(|placed| &placed.light)
    }

    /// The names of its files' animations. One without a name has an empty one.
    pub fn animations(&self) -> &[String] {
        &self.origins.animations
    }

    /// The names of its files' material variants.
    pub fn variants(&self) -> &[String] {
        &self.origins.variants
    }

    /// The model's file, and every file that it names and that was found.
    pub fn sources(&self) -> &[PathBuf] {
        &self.origins.sources
    }

    /// What was wrong with the file but did not stop it from opening, a line for each cause.
    pub fn warnings(&self) -> &[String] {
        &self.origins.warnings
    }

    /// Advice about a file that was read rightly. A strict [`Loader`](crate::Loader) lets it pass.
    pub fn notes(&self) -> &[String] {
        &self.origins.notes
    }

    /// The names of the objects and groups, node after node, in the order of their numbers.
    pub fn objects(&self) -> &[String] {
        let of_nodes = || self.visible_nodes().flat_map(|node| node.model.objects.iter().cloned()).collect();
        self.objects.get_or_init(of_nodes)
    }

    /// The number of the object that holds the primitive with this id of [`Maps::ids`](crate::Maps::ids).
    pub fn object_of(&self, id: i32) -> Option<usize> {
        let stage = self.stage();
        let (instance, number) = stage.find_id(id.try_into().ok()?)?;
        Some(stage.object_of(instance, number))
    }

    /// [`object_of`](Self::object_of) for a whole map of ids, with -1 for the background.
    pub fn objects_of(&self, ids: &[i32]) -> Vec<i32> {
        let stage = self.stage();
        let find = |&id: &i32| stage.find_id(id.try_into().ok()?);
        let object = |(instance, number)| stage.object_of(instance, number) as i32;
        ids.iter().map(|id| find(id).map_or(-1, object)).collect()
    }

    /// Does now the work that does not depend on the camera, which the first frame would otherwise do.
    pub fn prepare(&self) {
        parallel::for_each(self.stage().shapes.iter(), |shape| _ = shape.clusters());
    }

    pub(super) fn visible_nodes(&self) -> impl Iterator<Item = &Node> {
        self.nodes.values().filter(|node| node.is_visible)
    }
}
