//! Puts every copy of every mesh into one assembly.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DMat4};

use super::buffers::Buffers;
use super::flexing::Flexing;
use super::json::Json;
use super::nodes::{Hierarchy, Instance};
use super::pose::Pose;
use super::rigging::Rigging;
use super::skin::{self, Joint};
use super::thickness::ScaledMaterials;
use super::{copies, sharing, unpack};
use crate::error::Result;
use crate::load::assembly::Assembly;
use crate::load::context::Context;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::normals::Smoothing;
use crate::load::geometry::primitive::Primitive;
use crate::load::rig::{Anchor, Deformed, Mover, Weights};
use crate::memory::reserve;
use crate::scene::VertexColors;

/// A mesh, read once for all its instances.
struct Mesh<'a> {
    json: Json<'a>,
    primitives: Vec<Arc<Primitive>>,
    has_joints: bool,
    /// Its number in the assembly, once it is shared.
    draft: Option<usize>,
}

impl<'a> Mesh<'a> {
    fn read(
        context: &mut Context,
        buffers: &Buffers,
        json: Json<'a>,
        variant: Option<usize>,
    ) -> Result<Self> {
        let list = json.object()?.get("primitives");
        let mut primitives = Vec::new();
        reserve(&mut primitives, list.len())?;
        for primitive in list.items()? {
            primitives.push(Arc::new(Primitive::read(context, buffers, primitive, variant)?));
        }
        Ok(Self { json, primitives, has_joints: list.items()?.any(skin::has_joints), draft: None })
    }
}

pub(super) struct Assembler<'a, 'b, 'c> {
    pub context: &'c mut Context<'b>,
    pub root: Json<'a>,
    pub buffers: &'a Buffers<'a>,
    pub hierarchy: &'c mut Hierarchy<'a>,
    pub variant: Option<usize>,
    pub flexing: Flexing,
    pub scaled: ScaledMaterials,
}

impl<'a> Assembler<'a, '_, '_> {
    /// The parts number the materials as the file does, and the default material comes after them.
    pub fn assemble(
        &mut self,
        instances: &[Instance],
        mut rigging: Option<&mut Rigging>,
    ) -> Result<Assembly> {
        let is_shared = sharing::choose(self.root, instances)?;
        unpack::drawn_meshes(self.root, self.buffers, instances);
        let list = self.root.get("meshes");
        let mut uses_left = vec![0_usize; list.len()];
        for instance in instances {
            uses_left[instance.mesh] += 1;
        }

        let mut kept = HashMap::new();
        let mut assembly = Assembly::default();
        for (instance, is_shared) in instances.iter().zip(is_shared) {
            let mut mesh = match kept.remove(&instance.mesh) {
                Some(mesh) => mesh,
                None => Mesh::read(self.context, self.buffers, list.at(instance.mesh), self.variant)?,
            };
            let node = self.node_of(instance);
            let name = node.get("name").text_if_any().or(mesh.json.get("name").text_if_any());
            reserve(&mut assembly.objects, 1)?;
            assembly.objects.push(name.map_or_else(|| format!("node {}", instance.node), str::to_owned));
            let moves = match &mut rigging {
                Some(rigging) => self.add_if_moving(&mut assembly, rigging, instance, &mut mesh)?,
                None => false,
            };
            match (moves, is_shared) {
                (true, _) => {}
                (false, true) => self.add_shared(&mut assembly, instance, &mut mesh)?,
                (false, false) => self.add_in_place(&mut assembly, instance, &mesh)?,
            }

            uses_left[instance.mesh] -= 1;
            if uses_left[instance.mesh] > 0 {
                kept.insert(instance.mesh, mesh);
            }
        }
        Ok(assembly)
    }

    // The next three add one instance, whose object is the assembly's last.

    fn add_shared(
        &mut self,
        assembly: &mut Assembly,
        instance: &Instance,
        mesh: &mut Mesh<'a>,
    ) -> Result<()> {
        let draft = self.share(assembly, instance, mesh)?;
        let object = assembly.objects.len() as u32 - 1;
        for node_from_copy in copies::read(self.buffers, self.node_of(instance))? {
            assembly.place(draft, DAffine3::from_mat4(instance.world_from_node * node_from_copy), object)?;
        }
        Ok(())
    }

    fn add_in_place(&mut self, assembly: &mut Assembly, instance: &Instance, mesh: &Mesh<'a>) -> Result<()> {
        let joints = self.joints(instance, mesh)?;
        let object = assembly.objects.len() as u32 - 1;
        for node_from_copy in copies::read(self.buffers, self.node_of(instance))? {
            let pose = self.rest_pose(instance, mesh, &joints, node_from_copy);
            self.for_each_primitive(mesh, &pose, object, &mut |primitive| assembly.add_in_place(primitive))?;
        }
        Ok(())
    }

    /// Adds it at rest, in pieces of its own that the rig can replace, unless the animation leaves it alone.
    /// Returns whether it did.
    fn add_if_moving(
        &mut self,
        assembly: &mut Assembly,
        rigging: &mut Rigging,
        instance: &Instance,
        mesh: &mut Mesh<'a>,
    ) -> Result<bool> {
        let node = rigging.of_instance(instance);
        let keyed_weights = rigging.weights_of(instance.node);
        let joints = self.joints(instance, mesh)?;
        let mut anchors = Vec::new();
        for joint in &joints {
            anchors.push(rigging.of_node(self.hierarchy, joint.node)?.then(joint.node_from_mesh));
        }
        let moves = node.moves() || keyed_weights.is_some() || anchors.iter().any(Anchor::moves);
        if !moves || mesh.primitives.iter().all(|primitive| primitive.positions.is_empty()) {
            return Ok(false);
        }

        let object = assembly.objects.len() as u32 - 1;
        let copies = copies::read(self.buffers, self.node_of(instance))?;
        let movers = &mut rigging.rig.movers;
        reserve(movers, copies.len())?;
        if joints.is_empty() && keyed_weights.is_none() {
            let draft = self.share(assembly, instance, mesh)?;
            for node_from_copy in copies {
                let pose = DAffine3::from_mat4(instance.world_from_node * node_from_copy);
                assembly.place_moving(draft, pose, object)?;
                movers.push(Mover::Rigid(node.then(node_from_copy)));
            }
            return Ok(true);
        }

        self.flexing.count(mesh.json, copies.len())?;
        let key = (instance.mesh, !joints.is_empty());
        let deformed = Deformed {
            primitives: self.flexing.read(self.context, self.buffers, key, mesh.json, &mesh.primitives)?,
            node,
            node_from_copy: DMat4::IDENTITY,
            joints: Arc::new(anchors),
            weights: keyed_weights.map_or_else(|| self.fixed_weights(instance, mesh), Weights::Keyed),
        };
        for node_from_copy in copies {
            let draft = self.draft(mesh, &self.rest_pose(instance, mesh, &joints, node_from_copy))?;
            let draft = assembly.share(draft)?;
            assembly.place_moving(draft, DAffine3::IDENTITY, object)?;
            movers.push(Mover::Deformed(Deformed { node_from_copy, ..deformed.clone() }));
        }
        Ok(true)
    }

    fn node_of(&self, instance: &Instance) -> Json<'a> {
        self.root.get("nodes").at(instance.node)
    }

    /// Empty unless it is skinned.
    fn joints(&mut self, instance: &Instance, mesh: &Mesh<'a>) -> Result<Vec<Joint>> {
        match self.node_of(instance).get("skin").present().filter(|_| mesh.has_joints) {
            Some(skin) => skin::joints(self.buffers, self.hierarchy, skin.follow("skins")?),
            None => Ok(Vec::new()),
        }
    }

    fn morph_weights(&self, instance: &Instance, mesh: &Mesh<'a>) -> Json<'a> {
        self.node_of(instance).get("weights").present().unwrap_or(mesh.json.get("weights"))
    }

    /// A fault in one that matters is reported with the rest pose.
    fn fixed_weights(&self, instance: &Instance, mesh: &Mesh<'a>) -> Weights {
        let primitives = mesh.json.get("primitives").items_if_any();
        let count = primitives.map(|primitive| primitive.get("targets").len()).max().unwrap_or(0);
        let weights = self.morph_weights(instance, mesh).items_if_any().take(count);
        Weights::Fixed(Arc::new(weights.map(|weight| weight.number().unwrap_or(0.0)).collect()))
    }

    fn rest_pose(
        &self,
        instance: &Instance,
        mesh: &Mesh<'a>,
        joints: &[Joint],
        node_from_copy: DMat4,
    ) -> Pose<'a> {
        // A skin ignores its node's transform, but not its copy's.
        Pose {
            world_from_mesh: instance.world_from_node * node_from_copy,
            joints: joints.iter().map(|joint| node_from_copy * joint.world_from_mesh).collect(),
            morph_weights: self.morph_weights(instance, mesh),
        }
    }

    /// The number of a draft in the mesh's own space. Only a node with weights of its own needs a new one.
    fn share(&mut self, assembly: &mut Assembly, instance: &Instance, mesh: &mut Mesh<'a>) -> Result<usize> {
        let is_common = !self.node_of(instance).get("weights").is_present();
        if let Some(draft) = mesh.draft.filter(|_| is_common) {
            return Ok(draft);
        }
        let morph_weights = self.morph_weights(instance, mesh);
        let pose = Pose { world_from_mesh: DMat4::IDENTITY, joints: Vec::new(), morph_weights };
        let draft = assembly.share(self.draft(mesh, &pose)?)?;
        if is_common {
            mesh.draft = Some(draft);
        }
        Ok(draft)
    }

    /// All its primitives in one, as object 0.
    fn draft(&mut self, mesh: &Mesh<'a>, pose: &Pose) -> Result<Draft> {
        let mut draft = Draft::default();
        self.for_each_primitive(mesh, pose, 0, &mut |primitive| draft.append(primitive))?;
        Ok(draft)
    }

    fn for_each_primitive(
        &mut self,
        mesh: &Mesh<'a>,
        pose: &Pose,
        object: u32,
        add: &mut dyn FnMut(Draft) -> Result<()>,
    ) -> Result<()> {
        for (primitive, json) in mesh.primitives.iter().zip(mesh.json.get("primitives").items()?) {
            if primitive.positions.is_empty() {
                continue;
            }
            let mut posed = pose.apply(self.context, self.buffers, primitive, json)?;
            if posed.normals.values.is_empty() {
                posed.add_normals(&[Smoothing::CREASE], self.context.normals)?;
            }
            match primitive.material {
                Some(material) => {
                    let material = self.scaled.number_of(self.root, material, &pose.world_from_mesh);
                    posed.set_single_part(material as u32, object, VertexColors::Multiply);
                }
                None => {
                    let default = self.root.get("materials").len();
                    posed.set_single_part(default as u32, object, VertexColors::Replace);
                }
            }
            add(posed)?;
        }
        Ok(())
    }
}
