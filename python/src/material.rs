//! Colours, textures and materials.

use std::path::PathBuf;

use frusta::{Alpha, Color, Picture, TextureMap, Wrap};
use numpy::PyReadonlyArray3;
use pyo3::prelude::*;

use crate::arrays::picture;
use crate::errors::{OrRaise, choose};
use crate::workers::work;

#[pyfunction]
pub(crate) fn parse_color(py: Python<'_>, text: &str) -> PyResult<(u8, u8, u8)> {
    Ok(text.parse::<Color>().or_raise(py)?.to_rgb().into())
}

#[pyfunction]
pub(crate) fn linear_color(srgb: (u8, u8, u8)) -> [f32; 3] {
    Color::rgb(srgb.0, srgb.1, srgb.2).linear().into()
}

#[derive(FromPyObject)]
pub(crate) enum Image<'py> {
    Pixels(PyReadonlyArray3<'py, u8>),
    File(PathBuf),
}

#[pyclass(frozen)]
pub(crate) struct Texture(TextureMap);

#[pymethods]
impl Texture {
    #[new]
    fn new(
        py: Python<'_>,
        image: Image<'_>,
        wrap: [String; 2],
        nearest: [bool; 2],
        second_uvs: bool,
    ) -> PyResult<Self> {
        let picture = match image {
            Image::Pixels(array) => picture(&array)?,
            Image::File(path) => work(py, |_| Picture::open(path))?,
        };
        let wraps = [("repeat", Wrap::Repeat), ("clamp", Wrap::Clamp), ("mirror", Wrap::Mirror)];
        let [along_u, along_v] = wrap.map(|name| choose(&name, &wraps).or_raise(py));
        let map = TextureMap::new(picture).with_wrap(along_u?, along_v?).with_nearest(nearest[0], nearest[1]);
        Ok(Self(if second_uvs { map.with_second_uvs() } else { map }))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Description {
    base_color: [f32; 4],
    metallic: f32,
    roughness: f32,
    emission: [f32; 3],
    normal_scale: f32,
    occlusion_strength: f32,
    alpha_mode: String,
    alpha_cutoff: f32,
    double_sided: bool,
    unlit: bool,
    #[pyo3(default)]
    wireframe: bool,
    #[pyo3(default)]
    for_pyrender: bool,
    base_color_map: Option<Py<Texture>>,
    metallic_roughness_map: Option<Py<Texture>>,
    normal_map: Option<Py<Texture>>,
    occlusion_map: Option<Py<Texture>>,
    emission_map: Option<Py<Texture>>,
}

#[pyclass(frozen)]
pub(crate) struct Material(pub frusta::Material);

#[pymethods]
impl Material {
    #[new]
    fn new(py: Python<'_>, given: Description) -> PyResult<Self> {
        let modes =
            [("opaque", Alpha::Opaque), ("mask", Alpha::Cutout(given.alpha_cutoff)), ("blend", Alpha::Blend)];
        let mut builder = frusta::Material::builder()
            .base_color(given.base_color)
            .metallic(given.metallic)
            .roughness(given.roughness)
            .emission(given.emission)
            .alpha(choose(&given.alpha_mode, &modes).or_raise(py)?)
            .double_sided(given.double_sided)
            .unlit(given.unlit)
            .wireframe(given.wireframe)
            .for_pyrender(given.for_pyrender);
        if let Some(map) = &given.base_color_map {
            builder = builder.base_color_map(&map.get().0);
        }
        if let Some(map) = &given.metallic_roughness_map {
            builder = builder.metallic_roughness_map(&map.get().0);
        }
        if let Some(map) = &given.normal_map {
            builder = builder.normal_map(&map.get().0, given.normal_scale);
        }
        if let Some(map) = &given.occlusion_map {
            builder = builder.occlusion_map(&map.get().0, given.occlusion_strength);
        }
        if let Some(map) = &given.emission_map {
            builder = builder.emission_map(&map.get().0);
        }
        work(py, |_| builder.build()).map(Self)
    }
}
