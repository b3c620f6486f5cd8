//! Which meshes the nodes draw, with which materials, and where.

use std::collections::HashMap;

use glam::DAffine3;
use ufbx::{Element, ElementType, Node, Scene};

use super::nodes::{self, Pose, Showing};
use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::copies::MeshCopy;
use crate::load::limits;
use crate::memory;

/// A mesh or a line as some nodes draw it. It holds numbers, since threads cannot share ufbx's references.
pub(super) struct Variant {
    pub element: usize,
    /// The first of those nodes. Their materials are the same.
    pub node: usize,
}

#[derive(Default)]
pub(super) struct Drawings {
    pub meshes: Vec<Variant>,
    pub copies: Vec<MeshCopy>,
    pub objects: Vec<String>,
}

impl Drawings {
    pub fn find(context: &mut Context, file: &Scene, poses: &[Pose]) -> Result<Self> {
        let showings = nodes::showings(file)?;
        let nodes_that_are = |wanted: Showing| {
            let nodes = file.nodes.iter().zip(&showings).filter(move |(_, showing)| **showing == wanted);
            nodes.map(|(node, _)| &**node)
        };
        let mut drawings = Self::of_nodes(&mut nodes_that_are(Showing::Shown), poses)?;
        if drawings.copies.is_empty() {
            drawings = Self::of_nodes(&mut nodes_that_are(Showing::Hidden), poses)?;
            if !drawings.copies.is_empty() {
                context.warn(Error::invalid("every mesh is hidden, so all of them are shown"));
            }
        }

        let mut attributes = nodes_that_are(Showing::Shown).flat_map(|node| &node.all_attribs);
        if attributes.any(is_free_form) || file.unknowns.iter().any(|object| object.super_type == "Geometry")
        {
            let cause = "NURBS, patches and subdivision surfaces are not drawn: export them as polygons";
            let omission = Error::new(ErrorKind::Unsupported, cause);
            if drawings.copies.is_empty() {
                return Err(omission);
            }
            context.warn(omission);
        }
        Ok(drawings)
    }

    fn of_nodes(nodes: &mut dyn Iterator<Item = &Node>, poses: &[Pose]) -> Result<Self> {
        let mut drawings = Self::default();
        let mut numbers: HashMap<Vec<u32>, usize> = HashMap::new();
        let mut work = 0;
        for node in nodes {
            let node_number = node.element.typed_id as usize;
            for element in node.all_attribs.iter().filter(|element| size(element) > 0) {
                // A skin puts its vertices into the world's space.
                let is_skinned = ufbx::as_mesh(element).is_some_and(|mesh| !mesh.skin_deformers.is_empty());
                let mut key = vec![element.element_id, if is_skinned { node.element.typed_id } else { 0 }];
                memory::extend(&mut key, node.materials.iter().map(|material| material.element.typed_id))?;
                work += key.len() as u64;
                let mesh = *numbers.entry(key).or_insert(drawings.meshes.len());
                if mesh == drawings.meshes.len() {
                    work += size(element) + deformation_size(element);
                    let variant = Variant { element: element.element_id as usize, node: node_number };
                    memory::extend(&mut drawings.meshes, [variant].into_iter())?;
                }
                limits::check(work, limits::FBX_VALUES, "corners, vertices and weights")?;
                limits::check(drawings.copies.len() as u64 + 1, limits::COPIES, "copies of meshes")?;

                let model_from_mesh = match is_skinned {
                    true => DAffine3::IDENTITY,
                    false => poses[node_number].world_from_node * nodes::node_from_mesh(node),
                };
                let copy = MeshCopy { mesh, model_from_mesh, object: drawings.objects.len() as u32 };
                memory::extend(&mut drawings.copies, [copy].into_iter())?;
                let name = node.element.name.chars().take(LONGEST_NAME).collect();
                memory::extend(&mut drawings.objects, [name].into_iter())?;
            }
        }
        Ok(drawings)
    }
}

/// A node may have any number of meshes, each of which gets its name.
const LONGEST_NAME: usize = 256;

/// Its vertices and corners, or 0 if it is not something that is drawn.
fn size(element: &Element) -> u64 {
    let of_mesh = ufbx::as_mesh(element).map(|mesh| mesh.num_vertices + mesh.num_indices);
    let of_line =
        ufbx::as_line_curve(element).map(|line| line.control_points.len() + line.point_indices.len());
    of_mesh.or(of_line).unwrap_or(0) as u64
}

/// What posing it goes through. Meshes may share all of that, so the file's size is no bound.
fn deformation_size(element: &Element) -> u64 {
    let Some(mesh) = ufbx::as_mesh(element) else { return 0 };
    let mut size =
        mesh.skin_deformers.first().map_or(0, |skin| skin.clusters.len() + skin.weights.len()) as u64;
    for channel in mesh.blend_deformers.iter().flat_map(|deformer| &deformer.channels) {
        size += 1 + channel.keyframes.len() as u64;
        if channel.weight != 0.0 {
            size += channel.keyframes.iter().map(|key| key.shape.num_offsets as u64).sum::<u64>();
        }
        if size > limits::FBX_VALUES {
            break;
        }
    }
    size
}

fn is_free_form(element: &Element) -> bool {
    use ElementType::{NurbsCurve, NurbsSurface, NurbsTrimSurface, ProceduralGeometry};
    matches!(element.type_, NurbsCurve | NurbsSurface | NurbsTrimSurface | ProceduralGeometry)
}
