//! Joins every instance of every mesh into one draft.

use std::collections::HashMap;

use super::buffers::Buffers;
use super::json::Json;
use super::nodes::{Hierarchy, Instance};
use super::pose::Pose;
use super::primitive::Primitive;
use super::skin;
use crate::error::Result;
use crate::load::context::Context;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::normals::Smoothing;
use crate::memory::reserve;
use crate::scene::VertexColors;

/// A mesh, read once for all its instances.
struct Mesh<'a> {
    json: Json<'a>,
    primitives: Vec<Primitive>,
    has_joints: bool,
}

impl<'a> Mesh<'a> {
    fn read(context: &mut Context, buffers: &Buffers, json: Json<'a>) -> Result<Self> {
        let list = json.object()?.get("primitives");
        let mut primitives = Vec::new();
        reserve(&mut primitives, list.len())?;
        for primitive in list.items()? {
            primitives.push(Primitive::read(context, buffers, primitive)?);
        }
        Ok(Self { json, primitives, has_joints: list.items()?.any(skin::has_joints) })
    }
}

pub(super) struct Assembler<'a, 'b> {
    pub context: &'a mut Context<'b>,
    pub root: Json<'a>,
    pub buffers: &'a Buffers<'a>,
    pub hierarchy: Hierarchy<'a>,
}

impl Assembler<'_, '_> {
    /// The parts number the materials as the file does, and the default material comes after them.
    pub fn draft(&mut self, instances: &[Instance]) -> Result<Draft> {
        let list = self.root.get("meshes");
        let mut uses_left = vec![0_usize; list.len()];
        for instance in instances {
            uses_left[instance.mesh] += 1;
        }
        let mut kept = HashMap::new();
        let mut draft = Draft::default();
        for instance in instances {
            let mesh = match kept.remove(&instance.mesh) {
                Some(mesh) => mesh,
                None => Mesh::read(self.context, self.buffers, list.at(instance.mesh))?,
            };
            self.add_instance(&mut draft, instance, &mesh)?;
            uses_left[instance.mesh] -= 1;
            if uses_left[instance.mesh] > 0 {
                kept.insert(instance.mesh, mesh);
            }
        }
        Ok(draft)
    }

    fn add_instance(&mut self, draft: &mut Draft, instance: &Instance, mesh: &Mesh) -> Result<()> {
        let node = self.root.get("nodes").at(instance.node);
        let object = draft.objects.len() as u32;
        let name = node.get("name").text_if_any().or(mesh.json.get("name").text_if_any());
        reserve(&mut draft.objects, 1)?;
        draft.objects.push(name.map_or_else(|| format!("node {}", instance.node), str::to_owned));

        let joints = match node.get("skin").present().filter(|_| mesh.has_joints) {
            Some(skin) => skin::joint_matrices(self.buffers, &mut self.hierarchy, skin.follow("skins")?)?,
            None => Vec::new(),
        };
        let pose = Pose {
            world_from_mesh: instance.world_from_node,
            joints,
            morph_weights: node.get("weights").present().unwrap_or(mesh.json.get("weights")),
        };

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
            draft.append(posed)?;
        }
        Ok(())
    }
}
