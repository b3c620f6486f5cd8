//! The shared handle to a mesh, whose shape can be replaced.

use std::sync::{Arc, PoisonError, RwLock};

use glam::{Vec2, Vec4};

use super::geometry::VertexColors;
use super::material::Material;
use super::shape::Shape;

/// Triangles, lines or points that any number of nodes place, in any number of scenes.
///
/// A clone is the same mesh: [`set_vertices`](Self::set_vertices) changes it wherever it is placed.
/// A frame that has begun keeps the vertices that it began with. Start one with [`Mesh::builder`].
#[derive(Clone)]
pub struct Mesh(Arc<Shared>);

struct Shared {
    shape: RwLock<Arc<Shape>>,
    /// `None` for a file's mesh, which programs cannot reach.
    faces: Option<Faces>,
}

/// All that new vertices leave as it is. Lists of values are empty, or have one for each vertex.
#[derive(Debug)]
pub(crate) struct Faces {
    pub vertex_count: usize,
    pub triangles: Vec<[u32; 3]>,
    pub lines: Vec<[u32; 2]>,
    pub points: Vec<u32>,
    pub uvs: [Vec<Vec2>; 2],
    pub colors: Vec<Vec4>,
    pub use_of_colors: VertexColors,
    /// Just one.
    pub materials: Arc<[Material]>,
    /// In degrees.
    pub crease: Option<f32>,
}

impl Mesh {
    pub(crate) fn new(shape: Shape, faces: Option<Faces>) -> Self {
        Self(Arc::new(Shared { shape: RwLock::new(Arc::new(shape)), faces }))
    }

    pub(crate) fn shape(&self) -> Arc<Shape> {
        self.0.shape.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(crate) fn faces(&self) -> Option<&Faces> {
        self.0.faces.as_ref()
    }

    /// The new shape has the same primitives.
    pub(crate) fn reshape(&self, mut shape: Shape) {
        shape.inherit_order(&self.shape());
        *self.0.shape.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(shape);
    }

    /// Equal for clones, and different from that of any other living mesh.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The number of vertices, which [`set_vertices`](Self::set_vertices) must be given.
    pub fn vertex_count(&self) -> usize {
        self.shape().vertex_count
    }

    /// The number of triangles.
    pub fn triangle_count(&self) -> usize {
        self.shape().geometry.triangles.len()
    }
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Mesh({} vertices, {} triangles)", self.vertex_count(), self.triangle_count())
    }
}
