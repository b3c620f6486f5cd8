//! Cameras, which are fitted to a scene each time that it is drawn.

use std::path::PathBuf;

use frusta::glam::DAffine3;
use frusta::{CameraBuilder, CameraReader, Distortion, Frustum, Intrinsics, Viewpoint};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arrays::{Rows, matrix, rows_of_matrix, to_python_bytes};
use crate::errors::{OrRaise, choose, usage};
use crate::scene::Scene;
use crate::workers::work;

const VIEWS: [(&str, Viewpoint); 7] = [
    ("front", Viewpoint::Front),
    ("back", Viewpoint::Back),
    ("left", Viewpoint::Left),
    ("right", Viewpoint::Right),
    ("top", Viewpoint::Top),
    ("bottom", Viewpoint::Bottom),
    ("iso", Viewpoint::Iso),
];

/// The pose, the projection, and the intrinsics with the skew.
type Matrices = (Rows, Rows, Option<[f64; 5]>);

#[pyclass(frozen)]
pub(crate) struct Camera(pub CameraBuilder);

fn set(builder: CameraBuilder, name: &str, value: &Bound<'_, PyAny>) -> PyResult<CameraBuilder> {
    let py = value.py();
    Ok(match name {
        "view" => builder.view(choose(&value.extract::<String>()?, &VIEWS).or_raise(py)?),
        "orbit" => value.extract().map(|[azimuth, elevation]: [f64; 2]| builder.orbit(azimuth, elevation))?,
        "eye" => builder.eye(value.extract::<[f64; 3]>()?),
        "target" => builder.target(value.extract::<[f64; 3]>()?),
        "up" => builder.up(value.extract::<[f64; 3]>()?),
        "pose" => builder.pose(matrix(&value.extract::<PyReadonlyArray2<f64>>()?)?),
        "gl_pose" => {
            let world_from_view = DAffine3::from_mat4(matrix(&value.extract::<PyReadonlyArray2<f64>>()?)?);
            builder.pose((DAffine3::from_scale([1.0, -1.0, -1.0].into()) * world_from_view.inverse()).into())
        }
        "projection" => builder.projection(matrix(&value.extract::<PyReadonlyArray2<f64>>()?)?),
        "fov" => builder.fov(value.extract()?),
        "zoom" => builder.zoom(value.extract()?),
        "near" => builder.near(value.extract()?),
        "far" => builder.far(value.extract()?),
        "skew" => builder.skew(value.extract()?),
        "distortion" => builder.distortion(Distortion::opencv(&value.extract::<Vec<f64>>()?).or_raise(py)?),
        "fisheye" => builder.distortion(Distortion::fisheye(&value.extract::<Vec<f64>>()?).or_raise(py)?),
        "ortho" => builder.orthographic(value.extract()?),
        "intrinsics" => value
            .extract()
            .map(|[fx, fy, cx, cy]: [f64; 4]| builder.intrinsics(Intrinsics { fx, fy, cx, cy }))?,
        "frustum" => {
            let [left, right, bottom, top, near, far] = value.extract::<[f64; 6]>()?;
            builder.frustum(Frustum { left, right, bottom, top, near, far })
        }
        _ => return Err(usage(format!("a camera has no '{name}'"))).or_raise(py),
    })
}

#[pymethods]
impl Camera {
    #[new]
    fn new(width: u32, height: u32) -> Self {
        Self(frusta::Camera::builder(width, height))
    }

    /// A name comes before a number.
    #[staticmethod]
    fn in_model(scene: &Scene, name: &str, width: u32, height: u32) -> Option<Self> {
        let scene = scene.snapshot();
        let by_name = scene.cameras().iter().find(|camera| camera.is_called(name));
        let camera = by_name.or_else(|| scene.cameras().get(name.parse::<usize>().ok()?))?;
        Some(Self(camera.builder(width, height)))
    }

    fn changed(&self, changes: Vec<(String, Bound<'_, PyAny>)>) -> PyResult<Self> {
        changes.iter().try_fold(self.0.clone(), |builder, (name, value)| set(builder, name, value)).map(Self)
    }

    fn size(&self) -> (u32, u32) {
        self.0.size().into()
    }

    /// Whole cameras: this one, or a `series` of them.
    fn fit(&self, py: Python<'_>, scene: &Scene, series: &str, count: u32) -> PyResult<Vec<Self>> {
        let scene = scene.snapshot();
        let cameras = work(py, |_| match series {
            "turntable" => self.0.turntable(&scene, count),
            "sphere" => self.0.sphere(&scene, count),
            _ => self.0.build(&scene).map(|camera| vec![camera]),
        })?;
        Ok(cameras.iter().map(|camera| Self(camera.into())).collect())
    }

    /// As they are for an empty scene, which takes no threads.
    fn matrices(&self, py: Python<'_>) -> PyResult<Matrices> {
        let camera = self.0.build(&frusta::Scene::new()).or_raise(py)?;
        let lens = camera.intrinsics().map(|Intrinsics { fx, fy, cx, cy }| [fx, fy, cx, cy, camera.skew()]);
        Ok((rows_of_matrix(camera.pose()), rows_of_matrix(camera.clip_from_view()), lens))
    }

    /// Its lens's coefficients, if that is of this kind.
    fn coefficients(&self, py: Python<'_>, of_fisheye: bool) -> PyResult<Option<Vec<f64>>> {
        let lens = self.0.build(&frusta::Scene::new()).or_raise(py)?.distortion();
        Ok(lens.filter(|lens| lens.is_fisheye() == of_fisheye).map(|lens| lens.coefficients().to_vec()))
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        to_python_bytes(py, &self.0.to_bytes().or_raise(py)?)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        CameraBuilder::from_bytes(bytes).map(Self).or_raise(py)
    }
}

/// Each with its name and its photograph, and the file's warnings.
type StoredCameras = (Vec<(String, Option<PathBuf>, Camera)>, Vec<String>);

#[pyfunction]
pub(crate) fn read_cameras(
    py: Python<'_>,
    path: PathBuf,
    size: Option<(u32, u32)>,
    scale: f64,
    undo_applied_transform: bool,
    photos: Option<PathBuf>,
    strict: bool,
) -> PyResult<StoredCameras> {
    let reader = CameraReader::new()
        .lenses(true)
        .scale(scale)
        .undo_applied_transform(undo_applied_transform)
        .strict(strict);
    let reader = size.into_iter().fold(reader, |reader, (width, height)| reader.size(width, height));
    let reader = photos.into_iter().fold(reader, CameraReader::photos);
    let file = work(py, |_| reader.open(path))?;
    let cameras = file.cameras().iter().map(|stored| {
        (stored.name().to_owned(), stored.photograph().map(PathBuf::from), Camera(stored.builder()))
    });
    Ok((cameras.collect(), file.warnings().to_vec()))
}
