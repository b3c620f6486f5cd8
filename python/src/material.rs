//! Colours, textures and materials.

use std::collections::HashMap;
use std::path::PathBuf;

use frusta::{Alpha, Color, LayerMap, MaterialBuilder, Picture, TextureMap, Wrap};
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
    #[pyo3(default)]
    layers: Option<Layers>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Layers {
    ior: f32,
    specular: f32,
    specular_color: [f32; 3],
    transmission: f32,
    thickness: f32,
    attenuation_color: [f32; 3],
    attenuation_distance: f32,
    clearcoat: f32,
    clearcoat_roughness: f32,
    sheen_color: [f32; 3],
    sheen_roughness: f32,
    anisotropy: f32,
    anisotropy_rotation: f32,
    iridescence: f32,
    iridescence_ior: f32,
    iridescence_thickness: [f32; 2],
    maps: HashMap<String, Py<Texture>>,
}

const LAYER_MAPS: [(&str, LayerMap); 12] = [
    ("specular", LayerMap::Specular),
    ("specular_color", LayerMap::SpecularColor),
    ("transmission", LayerMap::Transmission),
    ("thickness", LayerMap::Thickness),
    ("clearcoat", LayerMap::Clearcoat),
    ("clearcoat_roughness", LayerMap::ClearcoatRoughness),
    ("clearcoat_normal", LayerMap::ClearcoatNormal),
    ("sheen_color", LayerMap::SheenColor),
    ("sheen_roughness", LayerMap::SheenRoughness),
    ("anisotropy", LayerMap::Anisotropy),
    ("iridescence", LayerMap::Iridescence),
    ("iridescence_thickness", LayerMap::IridescenceThickness),
];

impl Layers {
    fn add_to(&self, builder: MaterialBuilder) -> frusta::Result<MaterialBuilder> {
        let builder = builder
            .ior(self.ior)
            .specular(self.specular, self.specular_color)
            .transmission(self.transmission)
            .thickness(self.thickness)
            .attenuation(self.attenuation_color, self.attenuation_distance)
            .clearcoat(self.clearcoat, self.clearcoat_roughness)
            .sheen(self.sheen_color, self.sheen_roughness)
            .anisotropy(self.anisotropy, self.anisotropy_rotation)
            .iridescence(self.iridescence, self.iridescence_ior, self.iridescence_thickness);
        self.maps.iter().try_fold(builder, |builder, (name, map)| {
            Ok(builder.layer_map(choose(name, &LAYER_MAPS)?, &map.get().0))
        })
    }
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
        if let Some(layers) = &given.layers {
            builder = layers.add_to(builder).or_raise(py)?;
        }
        work(py, |_| builder.build()).map(Self)
    }
}
