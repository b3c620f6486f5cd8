//! Drawing into NumPy's arrays, and saving pictures.

use std::path::PathBuf;
use std::sync::Arc;

use frusta::{Background, Color, Cull, Lights, Output, Pyrender, Samples, Shading, Tone};
use numpy::{PyReadonlyArray3, PyReadwriteArray1};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rayon::prelude::*;

use crate::arrays::{picture, to_python_bytes};
use crate::backing::Backing;
use crate::camera::Camera;
use crate::environment::Environment;
use crate::errors::{OrRaise, choose};
use crate::scene::Scene;
use crate::workers::work;

const OUTPUTS: [(&str, Output); 9] = [
    ("color", Output::Color),
    ("linear", Output::Linear),
    ("depth", Output::Depth),
    ("normals", Output::Normals),
    ("mask", Output::Mask),
    ("nodes", Output::Nodes),
    ("ids", Output::Triangles),
    ("barycentrics", Output::Barycentrics),
    ("positions", Output::Positions),
];

const SHADINGS: [(&str, Shading); 6] = [
    ("studio", Shading::Studio),
    ("phong", Shading::Phong),
    ("unlit", Shading::Unlit),
    ("normals", Shading::Normals),
    ("depth", Shading::Depth),
    ("wireframe", Shading::Wireframe),
];

const SAMPLES: [(&str, Samples); 4] =
    [("1", Samples::One), ("4", Samples::Four), ("8", Samples::Eight), ("16", Samples::Sixteen)];
const CULLS: [(&str, Cull); 3] = [("none", Cull::None), ("back", Cull::Back), ("front", Cull::Front)];
const LIGHTS: [(&str, Lights); 3] =
    [("studio", Lights::Studio), ("file", Lights::File), ("none", Lights::None)];
const TONES: [(&str, Tone); 2] = [("neutral", Tone::Neutral), ("none", Tone::None)];

#[pyclass(frozen)]
pub(crate) struct Settings(frusta::Settings);

fn set(settings: &mut frusta::Settings, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
    let py = value.py();
    let color = || value.extract().map(|(red, green, blue)| Color::rgb(red, green, blue));
    match name {
        "shading" => settings.shading = choose(&value.to_string(), &SHADINGS).or_raise(py)?,
        "aa" => settings.samples = choose(&value.to_string(), &SAMPLES).or_raise(py)?,
        "cull" => settings.cull = choose(&value.to_string(), &CULLS).or_raise(py)?,
        "lights" => settings.lights = choose(&value.to_string(), &LIGHTS).or_raise(py)?,
        "env" => settings.environment = Some(value.extract::<Py<Environment>>()?.get().0.clone()),
        "env_rotation" => settings.environment_rotation = value.extract()?,
        "exposure" => settings.exposure = value.extract()?,
        "tone" => settings.tone = choose(&value.to_string(), &TONES).or_raise(py)?,
        "anisotropy" => settings.anisotropy = Some(value.extract()?),
        "sky" => settings.background = Background::Environment,
        "transparent" => settings.background = Background::Transparent,
        "background" => settings.background = Background::Solid(color()?),
        "picture" => settings.background_picture = Some(Arc::new(picture(&value.extract()?)?)),
        "backing" => {
            settings.background_picture = Some(value.extract::<Py<Backing>>()?.get().picture.clone())
        }
        "opacity" => settings.opacity = value.extract()?,
        "color" => settings.color = Some(color()?),
        "flat" => settings.flat = value.extract()?,
        "edges" => settings.edges = value.extract()?,
        "point_size" => settings.point_size = value.extract()?,
        "shadows" => settings.shadows = value.extract()?,
        "ao" => settings.ambient_occlusion = value.extract()?,
        "ground" => settings.ground = value.extract()?,
        "pyrender" => {
            let (background, flat, shows_alpha, directional_shadows, spot_shadows) = value.extract()?;
            settings.pyrender =
                Some(Pyrender { background, flat, shows_alpha, directional_shadows, spot_shadows });
        }
        _ => choose(name, &[]).or_raise(py)?,
    }
    Ok(())
}

#[pymethods]
impl Settings {
    #[new]
    fn new(py: Python<'_>, changes: Vec<(String, Bound<'_, PyAny>)>) -> PyResult<Self> {
        let mut settings = frusta::Settings::default();
        changes.iter().try_for_each(|(name, value)| set(&mut settings, name, value))?;
        settings.validate().or_raise(py).map(|()| Self(settings))
    }
}

/// Draws a frame for each camera with its settings, side by side. Each array holds one output's bytes for
/// them all. Returns the cameras as they were fitted.
#[pyfunction]
pub(crate) fn draw(
    py: Python<'_>,
    scene: &Scene,
    views: Vec<(Py<Camera>, Py<Settings>)>,
    mut arrays: Vec<(String, PyReadwriteArray1<'_, u8>)>,
) -> PyResult<Vec<Camera>> {
    let mut frames: Vec<Vec<(Output, &mut [u8])>> = views.iter().map(|_| Vec::new()).collect();
    for (name, array) in &mut arrays {
        let (output, bytes) = (choose(name, &OUTPUTS).or_raise(py)?, array.as_slice_mut()?);
        let pieces = bytes.chunks_mut((bytes.len() / views.len().max(1)).max(1));
        frames.iter_mut().zip(pieces).for_each(|(frame, piece)| frame.push((output, piece)));
    }

    let scene = scene.snapshot();
    work(py, |workers| {
        if views.len() > 1 {
            scene.prepare();
        }
        let draw_one = |((camera, settings), frame): (&(Py<Camera>, Py<Settings>), &mut Vec<_>)| {
            let camera = camera.get().0.build(&scene)?;
            workers
                .with_renderer(|renderer| renderer.draw_into(&scene, &camera, &settings.get().0, frame))?;
            Ok(Camera((&camera).into()))
        };
        views.par_iter().zip(&mut frames).with_max_len(1).map(draw_one).collect()
    })
}

#[pyfunction]
pub(crate) fn save_picture(py: Python<'_>, pixels: PyReadonlyArray3<'_, u8>, path: PathBuf) -> PyResult<()> {
    let picture = picture(&pixels)?;
    work(py, |_| picture.save(path))
}

#[pyfunction]
pub(crate) fn encode_png<'py>(
    py: Python<'py>,
    pixels: PyReadonlyArray3<'_, u8>,
) -> PyResult<Bound<'py, PyBytes>> {
    let picture = picture(&pixels)?;
    to_python_bytes(py, &work(py, |_| picture.to_png())?)
}
