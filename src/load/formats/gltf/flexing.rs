//! Reading the morph targets and the joint weights that an animation will apply again and again.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec3;

use super::buffers::Buffers;
use super::json::Json;
use super::vertices::Vertices;
use super::{expansion, skin};
use crate::error::{ErrorKind, Result};
use crate::load::context::Context;
use crate::load::geometry::primitive::Primitive;
use crate::load::limits;
use crate::load::rig::{Change, Flexible, Target};
use crate::memory::with_capacity;

#[derive(Default)]
pub(super) struct Flexing {
    /// By the mesh's number, and whether a skin moves it.
    known: HashMap<(usize, bool), Arc<Vec<Flexible>>>,
    /// The changes and joint weights that have been read.
    held: u64,
    /// The vertices or triangles that each moment makes anew.
    remade: u64,
}

impl Flexing {
    /// Counts the copies of a mesh that will be deformed, and refuses too many.
    pub fn count(&mut self, mesh: Json, copies: usize) -> Result<()> {
        self.remade = self.remade.saturating_add(expansion::of_mesh(mesh).saturating_mul(copies as u64));
        limits::check(self.remade, limits::GLTF_ELEMENTS, "animated vertices or triangles")
    }

    /// `primitives` were read from `mesh`, whose number is in the key. Empty ones are left out.
    pub fn read(
        &mut self,
        context: &mut Context,
        buffers: &Buffers,
        key @ (_, is_skinned): (usize, bool),
        mesh: Json,
        primitives: &[Arc<Primitive>],
    ) -> Result<Arc<Vec<Flexible>>> {
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let mut all = with_capacity(primitives.len())?;
        let listed = primitives.iter().zip(mesh.get("primitives").items_if_any());
        for (primitive, json) in listed.filter(|(primitive, _)| !primitive.positions.is_empty()) {
            let vertices = Vertices::of(buffers, json)?;
            let influences = match is_skinned {
                true => skin::influences(vertices)?,
                false => Vec::new(),
            };
            self.hold(influences.len())?;

            let mut targets = with_capacity(json.get("targets").len())?;
            for target in json.get("targets").items_if_any() {
                let mut read = |name, base| self.changes(context, vertices, target.get(name), base);
                targets.push(Target {
                    positions: read("POSITION", &primitive.positions)?,
                    normals: read("NORMAL", &primitive.normals)?,
                    tangents: read("TANGENT", &primitive.tangents)?,
                });
            }
            all.push(Flexible { primitive: primitive.clone(), targets, influences });
        }
        Ok(self.known.entry(key).or_insert(Arc::new(all)).clone())
    }

    /// A fault is a warning, and changes nothing.
    fn changes(
        &mut self,
        context: &mut Context,
        vertices: Vertices,
        attribute: Json,
        base: &[DVec3],
    ) -> Result<Vec<Change>> {
        if base.is_empty() {
            return Ok(Vec::new());
        }
        let offsets = match vertices.read(attribute, [0.0; 3]) {
            Err(fault) if fault.kind() != ErrorKind::Limit => {
                context.warn(fault);
                Vec::new()
            }
            read => read?,
        };
        let changes = || {
            let all = (0..).zip(&offsets).filter(|&(_, &offset)| offset != [0.0; 3]);
            all.map(|(vertex, &offset)| Change { vertex, offset: DVec3::from(offset).as_vec3() })
        };
        if !changes().all(|change| change.offset.is_finite()) {
            context.warn(attribute.fault("has numbers that are not finite"));
            return Ok(Vec::new());
        }
        let count = changes().count();
        self.hold(count)?;
        let mut kept = with_capacity(count)?;
        kept.extend(changes());
        Ok(kept)
    }

    fn hold(&mut self, count: usize) -> Result<()> {
        self.held += count as u64;
        limits::check(self.held, limits::GLTF_ANIMATED, "morphed vertices and joint weights")
    }
}
