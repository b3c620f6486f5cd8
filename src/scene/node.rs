//! A model at a pose.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine3, DMat4, DVec4};

use super::model::Model;
use crate::error::{Error, ErrorKind, Result};

/// Names a node of one scene, and of that scene's clones. No later node gets the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) i32);

impl NodeId {
    /// What [`Output::Nodes`](crate::Output::Nodes) holds where this node is seen. A scene's nodes
    /// count from 0, in the order in which they were added.
    pub fn number(self) -> i32 {
        self.0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub model: Arc<Model>,
    pub world_from_model: DAffine3,
    pub is_visible: bool,
}

pub(crate) type Nodes = BTreeMap<NodeId, Node>;

/// Refuses a matrix that is no affine pose.
pub(crate) fn checked_pose(pose: DMat4) -> Result<DAffine3> {
    // Frames work in 32 bits, where larger numbers are not finite either.
    let cause = if !pose.as_mat4().is_finite() {
        "a pose's numbers must be finite"
    } else if !pose.row(3).abs_diff_eq(DVec4::W, 1e-6) {
        "a pose's last row must be 0,0,0,1: it may be transposed"
    } else {
        return Ok(DAffine3::from_mat4(pose));
    };
    Err(Error::new(ErrorKind::Usage, cause))
}
