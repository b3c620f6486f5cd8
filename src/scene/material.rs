//! One material model for MTL and glTF. Colours here are in linear light, and numbers are finite.

use std::sync::Arc;

use glam::{Affine2, Vec3, Vec4};

use super::material_layers::{LayerMap, Layers};
use super::texture::Texture;
use crate::color::linear_from_srgb;

/// What a surface is made of. Start one with [`Material::builder`]. The default is the matt grey of
/// a model that has no material. A clone shares its textures.
#[derive(Clone, Debug)]
pub struct Material {
    // Each map multiplies the factor that it is named after.
    /// `Kd` and `d`.
    pub(crate) base: Vec4,
    pub(crate) base_map: Option<Map>,
    pub(crate) opacity_map: Option<Map>,
    pub(crate) alpha: Alpha,
    /// `Ks` and `Ns`, the highlight of Phong shading. Studio shading derives its own from them
    /// where there is no `roughness`.
    pub(crate) specular: Vec3,
    pub(crate) specular_map: Option<Map>,
    pub(crate) shininess: f32,
    pub(crate) shininess_map: Option<Map>,
    /// Given for a metallic-roughness material only.
    pub(crate) roughness: Option<f32>,
    pub(crate) roughness_map: Option<Map>,
    pub(crate) metallic: f32,
    pub(crate) metallic_map: Option<Map>,
    /// Takes the place of `roughness` and of a non-metal's reflectance. `metallic` is then 0.
    pub(crate) specular_glossiness: Option<SpecularGlossiness>,
    pub(crate) emission: Vec3,
    pub(crate) emission_map: Option<Map>,
    /// In tangent space: red along +u and green along +v.
    pub(crate) normal_map: Option<Map>,
    pub(crate) normal_scale: f32,
    pub(crate) occlusion_map: Option<Map>,
    pub(crate) occlusion_strength: f32,
    /// `None` if they would change nothing.
    pub(crate) layers: Option<Layers>,
    /// For each [`LayerMap`], or empty.
    pub(crate) layer_maps: Vec<Option<Map>>,
    /// Studio shading shows the base colour as it is.
    pub(crate) unlit: bool,
    /// Back faces are never drawn.
    pub(crate) single_sided: bool,
    /// Only the edges of its polygons are drawn.
    pub(crate) wireframe: bool,
}

impl Material {
    pub(crate) fn specular_glossiness_map(&self) -> &Option<Map> {
        self.specular_glossiness.as_ref().map_or(&None, |finish| &finish.map)
    }

    /// Those that give its colour and opacity.
    pub(crate) fn color_maps(&self) -> impl Iterator<Item = &Map> {
        [&self.base_map, &self.opacity_map].into_iter().flatten()
    }

    /// All the others.
    pub(crate) fn lighting_maps(&self) -> impl Iterator<Item = &Map> {
        let maps = [
            &self.specular_map,
            &self.shininess_map,
            self.specular_glossiness_map(),
            &self.roughness_map,
            &self.metallic_map,
            &self.emission_map,
            &self.normal_map,
            &self.occlusion_map,
        ];
        maps.into_iter().chain(&self.layer_maps).flatten()
    }

    pub(crate) fn layer_map(&self, map: LayerMap) -> Option<&Map> {
        self.layer_maps.get(map as usize)?.as_ref()
    }

    /// Whether studio shading shows what lies behind it.
    pub(crate) fn is_glass(&self) -> bool {
        let is_all_metal = self.metallic == 1.0 && self.metallic_map.is_none();
        self.layers.as_ref().is_some_and(|layers| layers.transmission > 0.0) && !is_all_metal && !self.unlit
    }

    /// Without tangents, its grain follows the texture coordinates.
    pub(crate) fn is_anisotropic(&self) -> bool {
        self.layers.as_ref().is_some_and(|layers| layers.anisotropy > 0.0)
    }

    pub(crate) fn uses_uvs(&self, set: usize) -> bool {
        self.color_maps().chain(self.lighting_maps()).any(|map| map.uv_set == set)
            || set == 0 && self.is_anisotropic()
    }
}

impl Default for Material {
    fn default() -> Self {
        Self {
            base: Vec3::splat(linear_from_srgb(0.8)).extend(1.0),
            base_map: None,
            opacity_map: None,
            alpha: Alpha::Opaque,
            specular: Vec3::ZERO,
            specular_map: None,
            shininess: 32.0,
            shininess_map: None,
            roughness: None,
            roughness_map: None,
            metallic: 0.0,
            metallic_map: None,
            specular_glossiness: None,
            emission: Vec3::ZERO,
            emission_map: None,
            normal_map: None,
            normal_scale: 1.0,
            occlusion_map: None,
            occlusion_strength: 1.0,
            layers: None,
            layer_maps: Vec::new(),
            unlit: false,
            single_sided: false,
            wireframe: false,
        }
    }
}

/// glTF's older model, in which the base colour is the diffuse one. Of that, the share
/// 1 - max(red, green, blue) of the reflectance is left.
#[derive(Clone, Debug)]
pub(crate) struct SpecularGlossiness {
    /// The reflectance head on.
    pub specular: Vec3,
    /// 1 - roughness.
    pub glossiness: f32,
    /// Its colour multiplies `specular`, and its alpha `glossiness`.
    pub map: Option<Map>,
}

/// What is done with the product of the alphas of a material's base colour, its maps and the vertex colours.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Alpha {
    /// It is ignored.
    Opaque,
    /// The surface exists where alpha reaches this threshold: glTF's `MASK`.
    Cutout(f32),
    /// The surface is see-through.
    Blend,
}

impl Alpha {
    /// Whichever of the two lets more through.
    pub(crate) fn weaker(self, other: Self) -> Self {
        if self == Self::Blend || other == Self::Opaque { self } else { other }
    }
}

/// A texture, and how it is laid on a surface.
#[derive(Clone, Debug)]
pub(crate) struct Map {
    pub texture: Arc<Texture>,
    /// 0 or 1.
    pub uv_set: usize,
    pub transform: Affine2,
    /// Along u and along v.
    pub wrap: [Wrap; 2],
    pub filter: Filter,
    /// Where a map of one number keeps it: 0 is red and 3 is alpha.
    pub channel: usize,
}

impl Map {
    pub fn new(texture: Arc<Texture>) -> Self {
        Self {
            texture,
            uv_set: 0,
            transform: Affine2::IDENTITY,
            wrap: [Wrap::Repeat; 2],
            filter: Filter::default(),
            channel: 0,
        }
    }

    /// Whether sampling the two gives the same texels.
    pub fn reads_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.texture, &other.texture)
            && (self.uv_set, self.transform, self.wrap) == (other.uv_set, other.transform, other.wrap)
            && self.filter == other.filter
    }
}

/// What a texture shows beyond the coordinates from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wrap {
    /// Itself again.
    #[default]
    Repeat,
    /// Its edge.
    Clamp,
    /// Itself again, mirrored every other time.
    Mirror,
}

/// Where a map departs from trilinear sampling, which is the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Filter {
    /// When it shows a level's nearest texel, and not a blend of the four around.
    pub nearest_magnified: bool,
    pub nearest_minified: bool,
    pub levels: Levels,
}

/// Which mip levels a minified map is read from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Levels {
    #[default]
    Blended,
    Nearest,
    /// The image itself, so that the colours of a palette never mix.
    Finest,
}
