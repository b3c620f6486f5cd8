//! What one node holds: a mesh, a light, or all that a file or another scene had.

use glam::DAffine3;

use super::light::Light;
use super::mesh::Mesh;
use crate::error::Result;

/// It never changes, so nodes share it.
#[derive(Debug, Default)]
pub(crate) struct Model {
    /// In the order in which their primitives are numbered.
    pub pieces: Vec<Piece>,
    pub lights: Vec<PlacedLight>,
    pub objects: Vec<String>,
    /// One for each animation that it holds a moment of, and never drawn. Its points are the outermost places
    /// of the moving pieces' vertices in the whole animation, and its box holds all their boxes. Framing, the
    /// ground and shadows are fitted to it instead of to those pieces, and so hold still.
    pub sweeps: Vec<Piece>,
}

/// One copy of a mesh.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub mesh: Mesh,
    pub model_from_mesh: DAffine3,
    /// Added to its parts' objects, it gives an index into the model's.
    pub first_object: u32,
    /// Far from the rest of its file, and too small to show beside it.
    pub is_stray: bool,
    /// One of its model's sweeps covers it.
    pub is_moving: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct PlacedLight {
    pub light: Light,
    pub model_from_light: DAffine3,
    /// A file's lights shine only when they are asked for.
    pub is_from_file: bool,
}

impl Model {
    pub fn of_mesh(mesh: Mesh) -> Self {
        let piece = Piece {
            mesh,
            model_from_mesh: DAffine3::IDENTITY,
            first_object: 0,
            is_stray: false,
            is_moving: false,
        };
        Self { pieces: vec![piece], objects: vec!["mesh".to_owned()], ..Self::default() }
    }

    pub fn of_light(light: Light) -> Self {
        let light = PlacedLight { light, model_from_light: DAffine3::IDENTITY, is_from_file: false };
        Self { lights: vec![light], ..Self::default() }
    }

    pub fn check(&self) -> Result<()> {
        self.lights.iter().try_for_each(|placed| placed.light.validate())
    }

    /// Adds all of another model, at a pose.
    pub fn include(&mut self, other: &Self, self_from_other: DAffine3) {
        let first_object = self.objects.len() as u32;
        self.pieces.extend(other.pieces.iter().map(|piece| Piece {
            mesh: piece.mesh.clone(),
            model_from_mesh: self_from_other * piece.model_from_mesh,
            first_object: first_object + piece.first_object,
            is_stray: piece.is_stray,
            is_moving: piece.is_moving,
        }));
        self.lights.extend(other.lights.iter().map(|placed| PlacedLight {
            model_from_light: self_from_other * placed.model_from_light,
            ..placed.clone()
        }));
        self.sweeps.extend(other.sweeps.iter().map(|sweep| Piece {
            model_from_mesh: self_from_other * sweep.model_from_mesh,
            ..sweep.clone()
        }));
        self.objects.extend_from_slice(&other.objects);
    }
}
