//! A scene as one frame sees it: a flat list of instances, each a shape at a pose.
//!
//! A scene keeps its last stage, and brings it up to date with the nodes that have moved and the
//! meshes that have new vertices. Nothing here looks at a vertex.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec3};

use super::bounds::Bounds;
use super::mesh::Mesh;
use super::model::{Model, Piece, PlacedLight};
use super::node::{NodeId, Nodes};
use super::shape::Shape;

/// Of triangles, lines and points.
pub(crate) type Counts = [u64; 3];

/// The bulk is a speck if the whole is this many times its size.
pub(crate) const SPECK: f64 = 16.0;

#[derive(Clone, Debug)]
pub(crate) struct Stage {
    /// Each mesh once, and the shape that it had.
    meshes: Vec<Mesh>,
    pub shapes: Vec<Arc<Shape>>,
    /// The visible ones, in the order of their ids.
    pub nodes: Vec<StagedNode>,
    /// Indices into `nodes`.
    nodes_with_lights: Vec<usize>,
    nodes_with_sweeps: Vec<usize>,
    pub instances: Vec<Instance>,
    /// Around each instance in world space, and empty if it cannot be drawn. They are kept apart,
    /// since a frame reads nothing else of what is out of view.
    pub boxes: Vec<Bounds>,
    /// Around those boxes and the sweeps, and the same without the strays. A turned mesh does not fill its box.
    pub hull: Bounds,
    pub bulk_hull: Option<Bounds>,
    /// The same two, fitted to the vertices when they are first asked for.
    /// Each at this moment, and over the whole motion.
    pub(super) bounds: [OnceLock<Bounds>; 2],
    pub(super) bulk: [OnceLock<Bounds>; 2],
    pub counts: Counts,
    has_stray_pieces: bool,
    /// Hidden ones too: switching a light off does not bring the studio's back.
    pub has_added_lights: bool,
    pub up: DVec3,
}

#[derive(Clone, Debug)]
pub(crate) struct StagedNode {
    pub id: NodeId,
    pub model: Arc<Model>,
    pub world_from_model: DAffine3,
    /// One for each of the model's pieces.
    pub instances: Range<usize>,
    pub first_object: usize,
    /// Its own, and those of all earlier nodes.
    pub counts: Counts,
    pub earlier: Counts,
}

#[derive(Clone, Debug)]
pub(crate) struct Instance {
    /// Indices into the stage's `shapes` and `nodes`, and into the pieces of that node's model.
    pub shape: u32,
    pub node: u32,
    pub piece: u32,
    pub world_from_mesh: DAffine3,
    /// Those of its node's earlier instances.
    pub earlier: Counts,
}

fn sum(a: Counts, b: Counts) -> Counts {
    std::array::from_fn(|kind| a[kind] + b[kind])
}

impl Stage {
    pub(super) fn new(nodes: &Nodes, up: DVec3) -> Self {
        let is_added = |placed: &PlacedLight| !placed.is_from_file;
        let mut stage = Self {
            meshes: Vec::new(),
            shapes: Vec::new(),
            nodes: Vec::with_capacity(nodes.len()),
            nodes_with_lights: Vec::new(),
            nodes_with_sweeps: Vec::new(),
            instances: Vec::with_capacity(nodes.values().map(|node| node.model.pieces.len()).sum()),
            boxes: Vec::new(),
            hull: Bounds::EMPTY,
            bulk_hull: None,
            bounds: Default::default(),
            bulk: Default::default(),
            counts: [0; 3],
            has_stray_pieces: false,
            has_added_lights: nodes.values().any(|node| node.model.lights.iter().any(is_added)),
            up,
        };
        let mut shape_numbers = HashMap::new();
        for (&id, node) in nodes.iter().filter(|(_, node)| node.is_visible) {
            stage.add(id, &node.model, node.world_from_model, &mut shape_numbers);
        }
        stage.boxes = stage.instances.iter().map(|instance| stage.box_around(instance)).collect();
        stage.measure();
        stage
    }

    fn add(&mut self, id: NodeId, model: &Arc<Model>, pose: DAffine3, numbers: &mut HashMap<usize, u32>) {
        let first_instance = self.instances.len();
        let mut counts = [0; 3];
        for (number, piece) in (0..).zip(&model.pieces) {
            let shape = *numbers.entry(piece.mesh.address()).or_insert_with(|| {
                self.meshes.push(piece.mesh.clone());
                self.shapes.push(piece.mesh.shape());
                self.shapes.len() as u32 - 1
            });
            self.has_stray_pieces |= piece.is_stray;
            let world_from_mesh = pose * piece.model_from_mesh;
            self.instances.push(Instance {
                shape,
                node: self.nodes.len() as u32,
                piece: number,
                world_from_mesh,
                earlier: counts,
            });
            counts = sum(counts, self.shapes[shape as usize].geometry.counts());
        }

        if !model.lights.is_empty() {
            self.nodes_with_lights.push(self.nodes.len());
        }
        if !model.sweeps.is_empty() {
            self.nodes_with_sweeps.push(self.nodes.len());
        }
        self.nodes.push(StagedNode {
            id,
            model: model.clone(),
            world_from_model: pose,
            instances: first_instance..self.instances.len(),
            first_object: self.nodes.last().map_or(0, |last| last.first_object + last.model.objects.len()),
            counts,
            earlier: self.counts,
        });
        self.counts = sum(self.counts, counts);
    }

    pub(super) fn has_stale_shapes(&self) -> bool {
        self.meshes.iter().zip(&self.shapes).any(|(mesh, shape)| !Arc::ptr_eq(&mesh.shape(), shape))
    }

    /// Takes the new poses of these nodes, and every mesh's present shape.
    pub(super) fn update(&mut self, moved: impl Iterator<Item = (NodeId, DAffine3)>) {
        let mut is_reshaped = Vec::with_capacity(self.shapes.len());
        for (mesh, shape) in self.meshes.iter().zip(&mut self.shapes) {
            let earlier = std::mem::replace(shape, mesh.shape());
            is_reshaped.push(!Arc::ptr_eq(&earlier, shape));
        }
        if is_reshaped.contains(&true) {
            for (number, instance) in self.instances.iter().enumerate() {
                if is_reshaped[instance.shape as usize] {
                    self.boxes[number] = self.box_around(instance);
                }
            }
        }

        // Programs mostly move their nodes in order.
        let mut place = 0;
        for (id, pose) in moved {
            if self.nodes.get(place).is_none_or(|node| node.id != id) {
                let Ok(found) = self.nodes.binary_search_by_key(&id, |node| node.id) else { continue };
                place = found;
            }
            self.nodes[place].world_from_model = pose;
            let node = &self.nodes[place];
            for (number, piece) in node.instances.clone().zip(&node.model.pieces) {
                self.instances[number].world_from_mesh = pose * piece.model_from_mesh;
                self.boxes[number] = self.box_around(&self.instances[number]);
            }
            place += 1;
        }
        self.measure();
    }

    fn box_around(&self, instance: &Instance) -> Bounds {
        self.shape_of(instance).bounds.placed(&instance.world_from_mesh)
    }

    fn measure(&mut self) {
        const POINT: Bounds = Bounds { min: DVec3::ZERO, max: DVec3::ZERO };
        let swept = self.sweeps().map(|(sweep, pose)| sweep.bounds.placed(&pose));
        let swept = swept.fold(Bounds::EMPTY, Bounds::union);
        let hull = self.boxes.iter().copied().fold(swept, Bounds::union);
        self.hull = if hull.is_empty() { POINT } else { hull };
        self.bounds = Default::default();
        self.bulk = Default::default();

        self.bulk_hull = None;
        if self.has_stray_pieces || self.shapes.iter().any(|shape| shape.bulk.is_some()) {
            let kept = self.instances.iter().filter(|instance| !self.piece_of(instance).is_stray);
            let bulks = kept.map(|instance| {
                let shape = self.shape_of(instance);
                shape.bulk.unwrap_or(shape.bounds).placed(&instance.world_from_mesh)
            });
            // One mesh's strays are none if other meshes reach as far.
            let is_speck = |bulk: &Bounds| SPECK * bulk.size().max_element() <= hull.size().max_element();
            let bulk = Some(bulks.fold(swept, Bounds::union)).filter(|bulk| !bulk.is_empty());
            self.bulk_hull = bulk.filter(|bulk| self.instances.len() == 1 || is_speck(bulk));
        }
    }

    #[inline]
    pub fn shape_of(&self, instance: &Instance) -> &Shape {
        &self.shapes[instance.shape as usize]
    }

    pub fn piece_of(&self, instance: &Instance) -> &Piece {
        &self.nodes[instance.node as usize].model.pieces[instance.piece as usize]
    }

    /// The one shape of a scene that has nothing else and leaves it where it is. That needs no
    /// transforms of its own.
    pub fn still_shape(&self) -> Option<&Shape> {
        match &self.instances[..] {
            [only] if only.world_from_mesh == DAffine3::IDENTITY => Some(self.shape_of(only)),
            _ => None,
        }
    }

    /// A box around all but the strays, at no cost.
    pub fn loose_bulk(&self) -> Bounds {
        self.bulk_hull.unwrap_or(self.hull)
    }

    /// Each with its pose in the world.
    pub(super) fn sweeps(&self) -> impl Iterator<Item = (Arc<Shape>, DAffine3)> {
        self.nodes_with_sweeps.iter().map(|&node| &self.nodes[node]).flat_map(|node| {
            node.model
                .sweeps
                .iter()
                .map(|sweep| (sweep.mesh.shape(), node.world_from_model * sweep.model_from_mesh))
        })
    }

    /// Each with its pose in the world.
    pub fn lights(&self) -> impl Iterator<Item = (&PlacedLight, DAffine3)> {
        self.nodes_with_lights.iter().map(|&node| &self.nodes[node]).flat_map(|node| {
            node.model.lights.iter().map(|placed| (placed, node.world_from_model * placed.model_from_light))
        })
    }
}
