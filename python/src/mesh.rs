//! Meshes from arrays.

use frusta::glam::DMat4;
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arrays::{rows, to_python_bytes};
use crate::errors::usage;
use crate::material::Material;
use crate::workers::work;

#[derive(FromPyObject)]
pub(crate) enum Vertices<'py> {
    Narrow(PyReadonlyArray2<'py, f32>),
    Wide(PyReadonlyArray2<'py, f64>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Description<'py> {
    vertices: Vertices<'py>,
    faces: Option<PyReadonlyArray2<'py, u32>>,
    #[pyo3(default)]
    lines: Option<PyReadonlyArray2<'py, u32>>,
    #[pyo3(default)]
    points: Option<PyReadonlyArray1<'py, u32>>,
    normals: Option<PyReadonlyArray2<'py, f32>>,
    uvs: Option<PyReadonlyArray2<'py, f32>>,
    #[pyo3(default)]
    second_uvs: Option<PyReadonlyArray2<'py, f32>>,
    /// With alpha.
    colors: Option<PyReadonlyArray2<'py, f32>>,
    #[pyo3(default)]
    colors_are_linear: bool,
    material: Option<Py<Material>>,
    crease: Option<f32>,
}

#[pyclass(frozen)]
pub(crate) struct Mesh(pub frusta::Mesh);

#[pymethods]
impl Mesh {
    #[new]
    fn new(py: Python<'_>, given: Description<'_>) -> PyResult<Self> {
        let faces = rows(given.faces.as_ref())?;
        let builder = match &given.vertices {
            Vertices::Narrow(vertices) => frusta::Mesh::builder(rows(Some(vertices))?, faces),
            Vertices::Wide(vertices) => frusta::Mesh::builder(rows(Some(vertices))?, faces),
        };
        let mut builder = builder
            .lines(rows(given.lines.as_ref())?)
            .points(given.points.as_ref().map_or(Ok(&[][..]), |points| points.as_slice())?)
            .normals(rows(given.normals.as_ref())?)
            .uvs(rows(given.uvs.as_ref())?)
            .second_uvs(rows(given.second_uvs.as_ref())?);
        builder = match given.colors_are_linear {
            true => builder.linear_vertex_colors(rows(given.colors.as_ref())?),
            false => builder.vertex_colors_with_alpha(rows(given.colors.as_ref())?),
        };
        if let Some(material) = &given.material {
            builder = builder.material(&material.get().0);
        }
        if let Some(degrees) = given.crease {
            builder = builder.crease(degrees);
        }
        work(py, |_| builder.build()).map(Self)
    }

    fn set_vertices(
        &self,
        py: Python<'_>,
        vertices: Vertices<'_>,
        normals: Option<PyReadonlyArray2<'_, f32>>,
    ) -> PyResult<()> {
        let normals = normals.as_ref().map(|normals| rows(Some(normals))).transpose()?;
        match &vertices {
            Vertices::Narrow(vertices) => {
                let vertices = rows(Some(vertices))?;
                work(py, |_| self.0.set_vertices(vertices, normals))
            }
            Vertices::Wide(vertices) => {
                let vertices = rows(Some(vertices))?;
                work(py, |_| self.0.set_vertices(vertices, normals))
            }
        }
    }

    /// Of vertices and of triangles.
    fn counts(&self) -> (usize, usize) {
        (self.0.vertex_count(), self.0.triangle_count())
    }

    /// As a scene of one node.
    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = work(py, |_| {
            let mut scene = frusta::Scene::new();
            scene.add(&self.0, DMat4::IDENTITY)?;
            scene.to_bytes()
        })?;
        to_python_bytes(py, &bytes)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        work(py, |_| {
            let scene = frusta::Scene::from_bytes(bytes)?;
            let mesh = scene.nodes().next().and_then(|node| scene.mesh(node));
            mesh.cloned().map(Self).ok_or_else(|| usage("these bytes are not a mesh"))
        })
    }
}
