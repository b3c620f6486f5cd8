//! Meshes, materials and textures: plain data, ready to draw.

mod bounds;
mod clusters;
mod extremes;
mod material;
mod mesh;
mod texture;

use std::sync::OnceLock;

pub use bounds::Bounds;
pub(crate) use clusters::{CLUSTER_SIZE, Class, Cluster, Clusters, Coverage, Look};
pub(crate) use material::{Alpha, Map, Material, Nearest, SpecularGlossiness, Wrap};
pub(crate) use mesh::{Attribute, Mesh, Part, VertexColors};
pub(crate) use texture::{Texture, TextureKind};

use crate::simd::Isa;

/// Everything that can be drawn. Immutable, so threads can share it.
#[derive(Debug)]
pub struct Scene {
    pub(crate) mesh: Mesh,
    pub(crate) bounds: Bounds,
    /// The format's habit.
    pub(crate) up: glam::DVec3,
    /// How many vertices and materials the file defines, and how many distinct images it uses.
    pub(crate) vertex_count: usize,
    pub(crate) material_count: usize,
    pub(crate) texture_count: usize,
    /// The model and every file that it names and that was read.
    pub(crate) sources: Vec<std::path::PathBuf>,
    pub(crate) warnings: Vec<String>,
    pub(crate) notes: Vec<String>,
    /// What the clusters are built with.
    pub(crate) isa: Isa,
    clusters: OnceLock<Clusters>,
}

impl Scene {
    /// A scene from no file, with y up.
    pub(crate) fn new(mesh: Mesh, bounds: Bounds) -> Self {
        Self {
            vertex_count: mesh.positions.len(),
            mesh,
            bounds,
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

    /// The number of triangles, with polygons counted as their triangles.
    pub fn triangle_count(&self) -> usize {
        self.mesh.triangles.len()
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
