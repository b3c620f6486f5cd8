//! All that one animation of one file moves.

use std::sync::Arc;

use glam::DMat4;

use super::flexible::{Deformation, Flexible};
use super::skeleton::{Anchor, Bone, Skeleton};
use super::track::{Numbers, Track};
use crate::error::Result;
use crate::memory::{collect, copy};

#[derive(Default)]
pub(crate) struct Rig {
    /// Each list of times that its tracks have, once.
    pub key_times: Vec<Numbers>,
    pub bones: Vec<Bone>,
    /// One for each of its model's moving pieces, in order.
    pub movers: Vec<Mover>,
    /// Those that move, with their indices into the scene's.
    pub lights: Vec<(usize, Anchor)>,
    pub cameras: Vec<(usize, Anchor)>,
}

pub(crate) enum Mover {
    /// It keeps its vertices, so every moment shares them.
    Rigid(Anchor),
    Deformed(Deformed),
}

/// One copy of a mesh, whose vertices are placed anew for each moment.
#[derive(Clone)]
pub(crate) struct Deformed {
    pub primitives: Arc<Vec<Flexible>>,
    pub node: Anchor,
    pub node_from_copy: DMat4,
    /// Each with its inverse bind matrix.
    pub joints: Arc<Vec<Anchor>>,
    pub weights: Weights,
}

/// Of the morph targets.
#[derive(Clone)]
pub(crate) enum Weights {
    Fixed(Arc<Vec<f64>>),
    Keyed(Track),
}

impl Rig {
    /// The time of its last key.
    pub fn duration(&self) -> f64 {
        self.key_times.iter().filter_map(|times| times.last()).fold(0.0, |end, &time| end.max(time.into()))
    }
}

impl Deformed {
    pub fn deformation(&self, skeleton: &Skeleton) -> Result<Deformation> {
        Ok(Deformation {
            model_from_mesh: skeleton.model_from(&self.node) * self.node_from_copy,
            // A skin ignores its node's transform, but not its copy's.
            joints: collect(
                self.joints.iter().map(|joint| self.node_from_copy * skeleton.model_from(joint)),
            )?,
            weights: match &self.weights {
                Weights::Fixed(weights) => copy(weights)?,
                Weights::Keyed(track) => collect(track.numbers_at(skeleton.time))?,
            },
        })
    }
}
