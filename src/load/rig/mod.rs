//! What an animation needs of a file once that is closed: its keys, and the nodes and meshes that they move.

mod flexible;
mod movers;
mod skeleton;
mod track;

pub(crate) use flexible::{Change, Flexible, Influence, Target};
pub(crate) use movers::{Deformed, Mover, Rig, Weights};
pub(crate) use skeleton::{Anchor, Bone, Skeleton};
pub(crate) use track::{Interpolation, Numbers, Track};
