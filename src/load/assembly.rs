//! A model while it is read: its meshes as drafts, where their copies lie, and what they all share.

use std::sync::Arc;

use glam::DAffine3;

use crate::error::Result;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::strays::find_bulk_of_meshes;
use crate::load::rig::Rig;
use crate::memory::{collect, extend, reserve};
use crate::scene::{Material, Mesh, Model, Origins, Piece, PlacedLight, Scene};
use crate::simd::Isa;

#[derive(Default)]
pub(crate) struct Assembly {
    /// Their parts index the materials and the objects below, and their own lists are empty.
    pub drafts: Vec<Draft>,
    placements: Vec<Placement>,
    pub materials: Vec<Material>,
    pub objects: Vec<String>,
    pub lights: Vec<PlacedLight>,
    pub origins: Origins,
    /// One for each file whose animation was read.
    pub rigs: Vec<Rig>,
}

/// One copy of a draft.
#[derive(Clone, Copy)]
struct Placement {
    draft: usize,
    /// `None` for one that is in the model's space already, and has no other copy.
    model_from_mesh: Option<DAffine3>,
    /// Added to its parts' objects.
    first_object: u32,
    is_moving: bool,
}

impl Placement {
    fn in_place(draft: usize) -> Self {
        Self { draft, model_from_mesh: None, first_object: 0, is_moving: false }
    }
}

/// Whether any vertex that is drawn is finite, and whether all are.
pub(crate) struct Finiteness {
    pub any: bool,
    pub all: bool,
}

impl From<Draft> for Assembly {
    fn from(mut draft: Draft) -> Self {
        let origins = Origins {
            up: draft.up,
            node_count: 1,
            material_count: draft.material_count,
            ..Origins::default()
        };
        Self {
            materials: std::mem::take(&mut draft.materials),
            objects: std::mem::take(&mut draft.objects),
            drafts: vec![draft],
            placements: vec![Placement::in_place(0)],
            lights: Vec::new(),
            origins,
            rigs: Vec::new(),
        }
    }
}

impl Assembly {
    /// Adds geometry that is in the model's space. It joins any such geometry just before it.
    pub fn add_in_place(&mut self, draft: Draft) -> Result<()> {
        if let Some(last) = self.placements.last().filter(|last| last.model_from_mesh.is_none()) {
            return self.drafts[last.draft].append(draft);
        }
        let draft = self.share(draft)?;
        extend(&mut self.placements, [Placement::in_place(draft)].into_iter())
    }

    /// Keeps a draft for [`Self::place`], and returns its number.
    pub fn share(&mut self, draft: Draft) -> Result<usize> {
        reserve(&mut self.drafts, 1)?;
        self.drafts.push(draft);
        Ok(self.drafts.len() - 1)
    }

    pub fn place(&mut self, draft: usize, model_from_mesh: DAffine3, first_object: u32) -> Result<()> {
        let placement =
            Placement { draft, model_from_mesh: Some(model_from_mesh), first_object, is_moving: false };
        extend(&mut self.placements, [placement].into_iter())
    }

    /// For a copy that has the next of its rig's movers.
    pub fn place_moving(&mut self, draft: usize, model_from_mesh: DAffine3, first_object: u32) -> Result<()> {
        let placement =
            Placement { draft, model_from_mesh: Some(model_from_mesh), first_object, is_moving: true };
        extend(&mut self.placements, [placement].into_iter())
    }

    /// The indices of the pieces that those copies become.
    pub fn moving_pieces(&self) -> Vec<usize> {
        (0..self.placements.len()).filter(|&piece| self.placements[piece].is_moving).collect()
    }

    /// Adds another file's model. The first one's up stays.
    pub fn append(&mut self, mut other: Self) -> Result<()> {
        for part in other.drafts.iter_mut().flat_map(|draft| &mut draft.parts).flatten() {
            part.material += self.materials.len() as u32;
            part.object += self.objects.len() as u32;
        }
        let mut numbers = vec![0; other.drafts.len()];
        let mut drafts: Vec<Option<Draft>> = other.drafts.into_iter().map(Some).collect();
        for placement @ Placement { draft: number, model_from_mesh, .. } in other.placements {
            match (drafts[number].take(), model_from_mesh) {
                (Some(draft), None) => self.add_in_place(draft)?,
                (Some(draft), Some(_)) => numbers[number] = self.share(draft)?,
                (None, _) => {}
            }
            if model_from_mesh.is_some() {
                extend(
                    &mut self.placements,
                    [Placement { draft: numbers[number], ..placement }].into_iter(),
                )?;
            }
        }
        for mut rig in other.rigs {
            rig.lights.iter_mut().for_each(|(light, _)| *light += self.lights.len());
            rig.cameras.iter_mut().for_each(|(camera, _)| *camera += self.origins.cameras.len());
            self.rigs.push(rig);
        }

        extend(&mut self.materials, other.materials.into_iter())?;
        extend(&mut self.objects, other.objects.into_iter())?;
        self.lights.extend(other.lights);
        self.origins.node_count += other.origins.node_count;
        self.origins.material_count += other.origins.material_count;
        self.origins.cameras.extend(other.origins.cameras);
        self.origins.animations.extend(other.origins.animations);
        self.origins.variants.extend(other.origins.variants);
        Ok(())
    }

    pub fn measure(&mut self) -> Result<Finiteness> {
        let mut finiteness = Finiteness { any: false, all: true };
        for placement in &self.placements {
            let (bounds, all_finite) = self.drafts[placement.draft].measure()?;
            let placed = bounds.placed(&placement.model_from_mesh.unwrap_or_default());
            finiteness.any |= !placed.is_empty();
            finiteness.all &= all_finite && placed.is_empty() == bounds.is_empty();
        }
        Ok(finiteness)
    }

    /// `isa` is what the clusters will be built with.
    pub fn into_scene(self, isa: Isa) -> Result<Scene> {
        let materials: Arc<[Material]> = self.materials.into();
        let into_mesh = |draft: Draft| {
            let mut shape = draft.into_shape(materials.clone())?;
            shape.isa = isa;
            Ok(Mesh::new(shape, None))
        };
        let meshes = self.drafts.into_iter().map(into_mesh).collect::<Result<Vec<Mesh>>>()?;
        let mut pieces = collect(self.placements.iter().map(|placement| Piece {
            mesh: meshes[placement.draft].clone(),
            model_from_mesh: placement.model_from_mesh.unwrap_or_default(),
            first_object: placement.first_object,
            is_stray: false,
            is_moving: false,
        }))?;
        mark_strays(&mut pieces)?;
        let model = Model { pieces, lights: self.lights, objects: self.objects, sweeps: Vec::new() };
        Ok(Scene::of_model(model, self.origins))
    }
}

fn mark_strays(pieces: &mut [Piece]) -> Result<()> {
    let meshes = collect(pieces.iter().map(|piece| {
        let shape = piece.mesh.shape();
        (shape.bulk.unwrap_or(shape.bounds).placed(&piece.model_from_mesh), shape.geometry.primitive_count())
    }))?;
    if let Some(bulk) = find_bulk_of_meshes(&meshes) {
        pieces
            .iter_mut()
            .zip(meshes)
            .for_each(|(piece, (bounds, _))| piece.is_stray = bulk.union(bounds) != bulk);
    }
    Ok(())
}
