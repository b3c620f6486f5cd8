//! The nodes that have keys. All others are folded into fixed matrices between them.

use glam::{DMat4, DQuat, DVec4};

use super::track::Track;
use crate::error::Result;
use crate::memory::with_capacity;

/// A space that is fixed to a bone, or else to the model.
#[derive(Clone, Copy)]
pub(crate) struct Anchor {
    pub bone: Option<usize>,
    pub bone_from_local: DMat4,
}

impl Anchor {
    pub const MODEL: Self = Self { bone: None, bone_from_local: DMat4::IDENTITY };

    pub fn moves(&self) -> bool {
        self.bone.is_some()
    }

    /// Another space, which is fixed to this one.
    pub fn then(&self, local_from_inner: DMat4) -> Self {
        Self { bone: self.bone, bone_from_local: self.bone_from_local * local_from_inner }
    }
}

/// Each property has its value at rest, and perhaps keys that replace that.
pub(crate) struct Bone {
    /// On an earlier bone, if on any.
    pub parent: Anchor,
    pub translation: ([f64; 3], Option<Track>),
    pub rotation: ([f64; 4], Option<Track>),
    pub scale: ([f64; 3], Option<Track>),
}

impl Bone {
    fn parent_from_bone(&self, time: f64) -> DMat4 {
        let vector = |(rest, track): &([f64; 3], Option<Track>)| {
            track.as_ref().map_or(*rest, |track| track.vector_at(time)).into()
        };
        let (rest, track) = &self.rotation;
        let rotation = track.as_ref().map_or(DVec4::from(*rest), |track| track.rotation_at(time));
        let rotation = DQuat::from_vec4(rotation.normalize_or(DVec4::W));
        DMat4::from_scale_rotation_translation(vector(&self.scale), rotation, vector(&self.translation))
    }
}

/// Where the bones are at one time.
pub(crate) struct Skeleton {
    pub time: f64,
    model_from_bones: Vec<DMat4>,
}

impl Skeleton {
    pub fn new(bones: &[Bone], time: f64) -> Result<Self> {
        let mut skeleton = Self { time, model_from_bones: with_capacity(bones.len())? };
        for bone in bones {
            skeleton.model_from_bones.push(skeleton.model_from(&bone.parent) * bone.parent_from_bone(time));
        }
        Ok(skeleton)
    }

    pub fn model_from(&self, anchor: &Anchor) -> DMat4 {
        anchor
            .bone
            .map_or(anchor.bone_from_local, |bone| self.model_from_bones[bone] * anchor.bone_from_local)
    }
}
