//! The scene itself: a mesh, and what is known of the files that it came from.

use std::path::PathBuf;
use std::sync::OnceLock;

use super::bounds::Bounds;
use super::clusters::Clusters;
use super::geometry::Geometry;
use crate::simd::Isa;

/// Everything that can be drawn. Immutable, so threads can share it.
#[derive(Debug)]
pub struct Scene {
    pub(crate) mesh: Geometry,
    pub(crate) bounds: Bounds,
    pub(crate) bulk: Option<Bounds>,
    /// The format's habit.
    pub(crate) up: glam::DVec3,
    /// How many vertices and materials the file defines, and how many distinct images it uses.
    pub(crate) vertex_count: usize,
    pub(crate) material_count: usize,
    pub(crate) texture_count: usize,
    /// The model and every file that it names and that was found.
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
    pub(crate) notes: Vec<String>,
    /// What the clusters are built with.
    pub(crate) isa: Isa,
    clusters: OnceLock<Clusters>,
}

impl Scene {
    /// A scene from no file, with y up.
    pub(crate) fn new(mesh: Geometry, bounds: Bounds) -> Self {
        Self {
            vertex_count: mesh.positions.len(),
            mesh,
            bounds,
            bulk: None,
            up: glam::DVec3::Y,
            material_count: 0,
            texture_count: 0,
            sources: Vec::new(),
            warnings: Vec::new(),
            notes: Vec::new(),
            isa: Isa::best(),
            clusters: OnceLock::new(),
        }
    }

    /// The box around what is drawn, in the file's coordinates.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The box that automatic framing fits. It is [`bounds`](Self::bounds), unless a few far strays
    /// would shrink the rest to a speck.
    pub fn bulk(&self) -> Bounds {
        self.bulk.unwrap_or(self.bounds)
    }

    /// The number of triangles, with polygons counted as their triangles.
    pub fn triangle_count(&self) -> usize {
        self.mesh.triangles.len()
    }

    /// The number of line segments.
    pub fn line_count(&self) -> usize {
        self.mesh.lines.len()
    }

    /// The number of points that are drawn as such.
    pub fn point_count(&self) -> usize {
        self.mesh.points.len()
    }

    /// The number of vertices that the file defines, drawn or not.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// The number of materials that the file defines.
    pub fn material_count(&self) -> usize {
        self.material_count
    }

    /// The number of distinct images that the materials use.
    pub fn texture_count(&self) -> usize {
        self.texture_count
    }

    /// The model's file, and every file that it names and that was found.
    pub fn sources(&self) -> &[PathBuf] {
        &self.sources
    }

    /// What was wrong with the file but did not stop it from opening, a line for each cause.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Advice about a file that was read rightly. A strict [`Loader`](crate::Loader) lets it pass.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The names of the file's objects and groups, in the order of their numbers.
    pub fn objects(&self) -> &[String] {
        &self.mesh.objects
    }

    /// The number of the object that holds the primitive with this id of [`Maps::ids`](crate::Maps::ids).
    pub fn object_of(&self, id: i32) -> Option<usize> {
        let id = u32::try_from(id).ok().filter(|&id| (id as usize) < self.mesh.primitive_count())?;
        Some(self.mesh.parts[self.mesh.part_index(id)].object as usize)
    }

    /// Does now the work that does not depend on the camera, which the first frame would otherwise do.
    pub fn prepare(&self) {
        self.clusters();
    }

    pub(crate) fn clusters(&self) -> &Clusters {
        // Built outside the lock: a rayon thread that waits inside it could steal a task that needs it.
        self.clusters.get().unwrap_or_else(|| {
            let built = Clusters::build(&self.mesh, self.isa);
            self.clusters.get_or_init(|| built)
        })
    }
}
