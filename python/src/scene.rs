//! Scenes, their nodes, and opening files.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use frusta::glam::DMat4;
use frusta::{Input, LightKind, Loader, NodeId, Thing};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::arrays::{Rows, matrix, rows_of_matrix, to_python_bytes};
use crate::errors::{OrRaise, choose, usage};
use crate::mesh::Mesh;
use crate::workers::{lock, work};

#[pyclass(frozen)]
pub(crate) struct Light(frusta::Light);

#[pymethods]
impl Light {
    #[new]
    fn new(
        py: Python<'_>,
        kind: &str,
        color: [f32; 3],
        intensity: f32,
        range: f32,
        cone: [f32; 2],
    ) -> PyResult<Self> {
        let kinds = [
            ("directional", LightKind::Directional),
            ("point", LightKind::Point),
            ("spot", LightKind::Spot),
            ("ambient", LightKind::Ambient),
        ];
        let light = match choose(kind, &kinds).or_raise(py)? {
            LightKind::Directional => frusta::Light::directional(intensity),
            LightKind::Point => frusta::Light::point(intensity),
            LightKind::Spot => frusta::Light::spot(intensity),
            _ => frusta::Light::ambient(intensity),
        };
        let light = light.with_color(color).with_range(range).with_cone(cone[0], cone[1]);
        light.validate().or_raise(py).map(|()| Self(light))
    }
}

#[derive(FromPyObject)]
pub(crate) enum Held {
    Mesh(Py<Mesh>),
    Light(Py<Light>),
    Scene(Py<Scene>),
}

impl From<Held> for Thing {
    fn from(held: Held) -> Self {
        match held {
            Held::Mesh(mesh) => (&mesh.get().0).into(),
            Held::Light(light) => light.get().0.clone().into(),
            Held::Scene(scene) => (&*scene.get().snapshot()).into(),
        }
    }
}

/// A frame keeps the scene that it began with, and a change meanwhile is made to a copy.
#[pyclass(frozen)]
pub(crate) struct Scene(Mutex<Arc<frusta::Scene>>);

impl Scene {
    pub fn of(scene: impl Into<Arc<frusta::Scene>>) -> Self {
        Self(Mutex::new(scene.into()))
    }

    pub fn snapshot(&self) -> Arc<frusta::Scene> {
        lock(&self.0).clone()
    }

    fn change_node(
        &self,
        py: Python<'_>,
        number: i32,
        change: impl FnOnce(&mut frusta::Scene, NodeId) -> frusta::Result<()>,
    ) -> PyResult<()> {
        let changed = {
            let mut scene = lock(&self.0);
            node_of(&scene, number).and_then(|node| change(Arc::make_mut(&mut scene), node))
        };
        changed.or_raise(py)
    }
}

fn node_of(scene: &frusta::Scene, number: i32) -> frusta::Result<NodeId> {
    scene.node_numbered(number).ok_or_else(|| usage(format!("node {number} is not in this scene")))
}

#[pymethods]
impl Scene {
    #[new]
    fn new() -> Self {
        Self::of(frusta::Scene::new())
    }

    fn copy(&self) -> Self {
        Self::of(self.snapshot())
    }

    fn add(&self, py: Python<'_>, thing: Held, pose: Option<PyReadonlyArray2<'_, f64>>) -> PyResult<i32> {
        let (thing, pose) = (Thing::from(thing), pose.as_ref().map_or(Ok(DMat4::IDENTITY), matrix)?);
        let added = Arc::make_mut(&mut lock(&self.0)).add(thing, pose);
        added.map(NodeId::number).or_raise(py)
    }

    fn replace(&self, py: Python<'_>, number: i32, thing: Held) -> PyResult<()> {
        let thing = Thing::from(thing);
        self.change_node(py, number, |scene, node| scene.replace(node, thing))
    }

    fn remove(&self, py: Python<'_>, number: i32) -> PyResult<()> {
        self.change_node(py, number, frusta::Scene::remove)
    }

    fn set_pose(&self, py: Python<'_>, number: i32, pose: PyReadonlyArray2<'_, f64>) -> PyResult<()> {
        let pose = matrix(&pose)?;
        self.change_node(py, number, |scene, node| scene.set_pose(node, pose))
    }

    fn set_visible(&self, py: Python<'_>, number: i32, visible: bool) -> PyResult<()> {
        self.change_node(py, number, |scene, node| scene.set_visible(node, visible))
    }

    fn pose(&self, py: Python<'_>, number: i32) -> PyResult<Rows> {
        let scene = self.snapshot();
        node_of(&scene, number).and_then(|node| scene.pose(node)).map(rows_of_matrix).or_raise(py)
    }

    fn is_visible(&self, py: Python<'_>, number: i32) -> PyResult<bool> {
        let scene = self.snapshot();
        node_of(&scene, number).and_then(|node| scene.is_visible(node)).or_raise(py)
    }

    fn nodes(&self) -> Vec<i32> {
        self.snapshot().nodes().map(NodeId::number).collect()
    }

    fn bounds(&self, py: Python<'_>) -> PyResult<[[f64; 3]; 2]> {
        let scene = self.snapshot();
        let bounds = work(py, |_| Ok(scene.bounds()))?;
        Ok([bounds.min.into(), bounds.max.into()])
    }

    fn triangle_count(&self) -> usize {
        self.snapshot().triangle_count()
    }

    fn warnings(&self) -> Vec<String> {
        self.snapshot().warnings().to_vec()
    }

    fn notes(&self) -> Vec<String> {
        self.snapshot().notes().to_vec()
    }

    fn camera_names(&self) -> Vec<String> {
        self.snapshot().cameras().iter().map(|camera| camera.name().to_owned()).collect()
    }

    fn meters_per_unit(&self) -> Option<f64> {
        self.snapshot().meters_per_unit()
    }

    fn animations(&self) -> Vec<String> {
        self.snapshot().animations().to_vec()
    }

    fn variants(&self) -> Vec<String> {
        self.snapshot().variants().to_vec()
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let scene = self.snapshot();
        to_python_bytes(py, &work(py, |_| scene.to_bytes())?)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        work(py, |_| frusta::Scene::from_bytes(bytes)).map(Self::of)
    }
}

/// A model and how to read it, as a dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Opening {
    path: PathBuf,
    /// Read instead of the file.
    bytes: Option<PyBackedBytes>,
    confine: Option<PathBuf>,
    texture: Option<PathBuf>,
    strict: bool,
    crease: Option<f32>,
    variant: Option<String>,
}

impl Opening {
    pub fn loader(&self) -> Loader {
        let loader = self.confine.iter().fold(Loader::new().strict(self.strict), Loader::confine);
        let loader = self.texture.iter().fold(loader, Loader::texture);
        let loader = self.crease.into_iter().fold(loader, Loader::crease);
        self.variant.iter().fold(loader, Loader::variant)
    }

    pub fn input(&self) -> Input<'_> {
        match &self.bytes {
            Some(bytes) => Input::stream(&bytes[..], &self.path),
            None => Input::file(&self.path),
        }
    }
}

#[pyfunction]
pub(crate) fn load(py: Python<'_>, opening: Opening) -> PyResult<Scene> {
    work(py, |_| opening.loader().load([opening.input()])).map(Scene::of)
}
