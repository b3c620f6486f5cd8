//! Puts every copy of every mesh into one assembly.

use std::collections::HashMap;

use glam::{DAffine3, DMat4};

use super::buffers::Buffers;
use super::json::Json;
use super::nodes::{Hierarchy, Instance};
use super::pose::Pose;
use super::{copies, sharing, skin};
use crate::error::Result;
use crate::load::assembly::Assembly;
use crate::load::context::Context;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::normals::Smoothing;
use crate::load::geometry::primitive::Primitive;
use crate::memory::reserve;
use crate::scene::VertexColors;

/// A mesh, read once for all its instances.
struct Mesh<'a> {
    json: Json<'a>,
    primitives: Vec<Primitive>,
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
            primitives.push(Primitive::read(context, buffers, primitive, variant)?);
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
}

impl Assembler<'_, '_, '_> {
    /// The parts number the materials as the file does, and the default material comes after them.
    pub fn assemble(&mut self, instances: &[Instance]) -> Result<Assembly> {
        let is_shared = sharing::choose(self.root, instances)?;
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
            let node = self.root.get("nodes").at(instance.node);
            let name = node.get("name").text_if_any().or(mesh.json.get("name").text_if_any());
            reserve(&mut assembly.objects, 1)?;
            assembly.objects.push(name.map_or_else(|| format!("node {}", instance.node), str::to_owned));
            if is_shared {
                self.add_shared(&mut assembly, instance, &mut mesh)?;
            } else {
                self.add_in_place(&mut assembly, instance, &mesh)?;
            }

            uses_left[instance.mesh] -= 1;
            if uses_left[instance.mesh] > 0 {
                kept.insert(instance.mesh, mesh);
            }
        }
        Ok(assembly)
    }

    /// Its object is the assembly's last.
    fn add_shared(&mut self, assembly: &mut Assembly, instance: &Instance, mesh: &mut Mesh) -> Result<()> {
        let draft = match mesh.draft {
            Some(draft) => draft,
            None => {
                let morph_weights = mesh.json.get("weights");
                let pose = Pose { world_from_mesh: DMat4::IDENTITY, joints: Vec::new(), morph_weights };
                let mut draft = Draft::default();
                self.for_each_primitive(mesh, &pose, 0, &mut |primitive| draft.append(primitive))?;
                *mesh.draft.insert(assembly.share(draft)?)
            }
        };
        let object = assembly.objects.len() as u32 - 1;
        for node_from_copy in copies::read(self.buffers, self.root.get("nodes").at(instance.node))? {
            assembly.place(draft, DAffine3::from_mat4(instance.world_from_node * node_from_copy), object)?;
        }
        Ok(())
    }

    /// Its object is the assembly's last.
    fn add_in_place(&mut self, assembly: &mut Assembly, instance: &Instance, mesh: &Mesh) -> Result<()> {
        let node = self.root.get("nodes").at(instance.node);
        let joints = match node.get("skin").present().filter(|_| mesh.has_joints) {
            Some(skin) => skin::joint_matrices(self.buffers, self.hierarchy, skin.follow("skins")?)?,
            None => Vec::new(),
        };
        let object = assembly.objects.len() as u32 - 1;
        for node_from_copy in copies::read(self.buffers, node)? {
            // A skin ignores its node's transform, but not its copy's.
            let pose = Pose {
                world_from_mesh: instance.world_from_node * node_from_copy,
                joints: joints.iter().map(|&joint| node_from_copy * joint).collect(),
                morph_weights: node.get("weights").present().unwrap_or(mesh.json.get("weights")),
            };
            self.for_each_primitive(mesh, &pose, object, &mut |primitive| assembly.add_in_place(primitive))?;
        }
        Ok(())
    }

    fn for_each_primitive(
        &mut self,
        mesh: &Mesh,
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
                Some(material) => posed.set_single_part(material as u32, object, VertexColors::Multiply),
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
