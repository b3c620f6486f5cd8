//! A mesh as it is at one moment: its geometry, its box and its clusters. It never changes.

use std::sync::OnceLock;

use super::bounds::Bounds;
use super::clusters::{Clusters, Order};
use super::geometry::Geometry;
use crate::simd::Isa;

#[derive(Debug)]
pub(crate) struct Shape {
    pub geometry: Geometry,
    /// In the mesh's own space, and empty if no vertex is finite.
    pub bounds: Bounds,
    /// The box without the strays, if there are any.
    pub bulk: Option<Bounds>,
    /// Less the copies that were made to carry a corner's own values.
    pub vertex_count: usize,
    /// What the clusters are built with.
    pub isa: Isa,
    /// That of an earlier shape with the same faces, which saves sorting them again.
    inherited_order: Option<Order>,
    clusters: OnceLock<Clusters>,
}

impl Shape {
    pub fn new(geometry: Geometry, bounds: Bounds, bulk: Option<Bounds>, vertex_count: usize) -> Self {
        let clusters = OnceLock::new();
        Self { geometry, bounds, bulk, vertex_count, isa: Isa::best(), inherited_order: None, clusters }
    }

    /// The earlier shape has the same primitives.
    pub(super) fn inherit_order(&mut self, earlier: &Self) {
        let built = earlier.clusters.get().map(|clusters| &clusters.order);
        self.inherited_order = built.unwrap_or(&earlier.inherited_order).clone();
    }

    #[inline(always)]
    pub fn clusters(&self) -> &Clusters {
        self.clusters.get().unwrap_or_else(|| self.build_clusters())
    }

    #[cold]
    fn build_clusters(&self) -> &Clusters {
        // Built outside the lock: a rayon thread that waits inside it could steal a task that needs it.
        let built = Clusters::build(&self.geometry, self.inherited_order.as_ref(), self.isa);
        self.clusters.get_or_init(|| built)
    }

    pub fn is_prepared(&self) -> bool {
        self.clusters.get().is_some()
    }
}
