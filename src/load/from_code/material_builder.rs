//! glTF's metallic-roughness materials, made in code.

use glam::{Vec3, Vec4};

use super::texture_map::TextureMap;
use crate::color::Color;
use crate::error::{Error, ErrorKind, Result};
use crate::scene::{Alpha, LayerMap, Layers, Map, Material, TextureKind};

/// Products of such numbers are finite in 32 bits.
const LARGEST: f32 = 1e6;

/// Describes a material in glTF's metallic-roughness model. Each map multiplies its factor.
///
/// It starts as white, rough and no metal, with both sides drawn. glTF's own defaults are a metal
/// with one side.
#[derive(Clone, Debug)]
#[must_use]
pub struct MaterialBuilder {
    /// All but the maps.
    factors: Material,
    base_map: Option<TextureMap>,
    metallic_roughness_map: Option<TextureMap>,
    normal_map: Option<TextureMap>,
    occlusion_map: Option<TextureMap>,
    emission_map: Option<TextureMap>,
    layers: Layers,
    layer_maps: [Option<TextureMap>; LayerMap::ALL.len()],
    is_for_pyrender: bool,
}

impl Material {
    /// Starts a material.
    ///
    /// ```
    /// let gold = frusta::Material::builder().base_color([1.0, 0.77, 0.34, 1.0]).metallic(1.0).roughness(0.3).build()?;
    /// # Ok::<(), frusta::Error>(())
    /// ```
    pub fn builder() -> MaterialBuilder {
        MaterialBuilder {
            factors: Self { base: Vec4::ONE, roughness: Some(1.0), ..Self::default() },
            base_map: None,
            metallic_roughness_map: None,
            normal_map: None,
            occlusion_map: None,
            emission_map: None,
            layers: Layers::default(),
            layer_maps: Default::default(),
            is_for_pyrender: false,
        }
    }
}

impl MaterialBuilder {
    /// Red, green, blue and alpha from 0 to 1, in linear light.
    pub fn base_color(mut self, color: impl Into<Vec4>) -> Self {
        self.factors.base = color.into();
        self
    }

    /// The base colour as sRGB. Its alpha stays.
    pub fn color(self, color: Color) -> Self {
        let alpha = self.factors.base.w;
        self.base_color(color.linear().extend(alpha))
    }

    /// sRGB, with straight alpha.
    pub fn base_color_map(self, map: &TextureMap) -> Self {
        Self { base_map: Some(map.clone()), ..self }
    }

    /// From 0 to 1.
    pub fn metallic(mut self, metallic: f32) -> Self {
        self.factors.metallic = metallic;
        self
    }

    /// From 0, a mirror, to 1.
    pub fn roughness(mut self, roughness: f32) -> Self {
        self.factors.roughness = Some(roughness);
        self
    }

    /// Roughness in green, and how metallic it is in blue.
    pub fn metallic_roughness_map(self, map: &TextureMap) -> Self {
        Self { metallic_roughness_map: Some(map.clone()), ..self }
    }

    /// Normals in tangent space, with red along +u and green along +v. `scale` multiplies those two.
    pub fn normal_map(mut self, map: &TextureMap, scale: f32) -> Self {
        self.factors.normal_scale = scale;
        Self { normal_map: Some(map.clone()), ..self }
    }

    /// In red, the share of ambient light that reaches the surface. `strength` is from 0 to 1.
    pub fn occlusion_map(mut self, map: &TextureMap, strength: f32) -> Self {
        self.factors.occlusion_strength = strength;
        Self { occlusion_map: Some(map.clone()), ..self }
    }

    /// The light that it gives off, which is linear and may pass 1. The default is none.
    pub fn emission(mut self, color: impl Into<Vec3>) -> Self {
        self.factors.emission = color.into();
        self
    }

    /// sRGB. It shows only with an [`emission`](Self::emission).
    pub fn emission_map(self, map: &TextureMap) -> Self {
        Self { emission_map: Some(map.clone()), ..self }
    }

    /// The index of refraction, from 1. It sets how much a non-metal reflects, and how glass bends light.
    /// The default is 1.5.
    pub fn ior(mut self, ior: f32) -> Self {
        self.layers.ior = ior;
        self
    }

    /// Scales a non-metal's reflection, from 0 to 1, and tints it where it is seen head on.
    pub fn specular(mut self, strength: f32, color: impl Into<Vec3>) -> Self {
        self.layers.specular = strength;
        self.layers.specular_color = color.into();
        self
    }

    /// The share of light that passes through, tinted by the base colour. 1 is glass.
    pub fn transmission(mut self, share: f32) -> Self {
        self.layers.transmission = share;
        self
    }

    /// How far light goes through glass, in the mesh's units. The default, 0, is a thin wall that bends nothing.
    pub fn thickness(mut self, thickness: f32) -> Self {
        self.layers.thickness = thickness;
        self
    }

    /// The colour that white light has after this distance in thick glass, in the world's units.
    pub fn attenuation(mut self, color: impl Into<Vec3>, distance: f32) -> Self {
        self.layers.attenuation_color = color.into();
        self.layers.attenuation_distance = distance;
        self
    }

    /// A layer of lacquer. Both are from 0 to 1.
    pub fn clearcoat(mut self, strength: f32, roughness: f32) -> Self {
        self.layers.clearcoat = strength;
        self.layers.clearcoat_roughness = roughness;
        self
    }

    /// The bright edges of velvet. All are from 0 to 1.
    pub fn sheen(mut self, color: impl Into<Vec3>, roughness: f32) -> Self {
        self.layers.sheen_color = color.into();
        self.layers.sheen_roughness = roughness;
        self
    }

    /// Stretches reflections, as on brushed metal: from 0 to 1, at these radians counter-clockwise from +u.
    pub fn anisotropy(mut self, strength: f32, rotation: f32) -> Self {
        self.layers.anisotropy = strength;
        self.layers.anisotropy_rotation = rotation;
        self
    }

    /// A thin film, as on a soap bubble: its strength from 0 to 1, its index of refraction, and its least and
    /// greatest thickness in nanometres. Without a map it has the greatest.
    pub fn iridescence(mut self, strength: f32, ior: f32, thickness: [f32; 2]) -> Self {
        self.layers.iridescence = strength;
        self.layers.iridescence_ior = ior;
        self.layers.iridescence_thickness = thickness;
        self
    }

    /// Varies one of those over the surface.
    pub fn layer_map(mut self, layer: LayerMap, map: &TextureMap) -> Self {
        self.layer_maps[layer as usize] = Some(map.clone());
        self
    }

    /// The default is [`Alpha::Opaque`].
    pub fn alpha(mut self, alpha: Alpha) -> Self {
        self.factors.alpha = alpha;
        self
    }

    /// Whether back faces are drawn.
    pub fn double_sided(mut self, double_sided: bool) -> Self {
        self.factors.single_sided = !double_sided;
        self
    }

    /// Whether it shows its base colour whatever the lights.
    pub fn unlit(mut self, unlit: bool) -> Self {
        self.factors.unlit = unlit;
        self
    }

    /// Whether only the edges of its triangles are drawn, of those that are not culled.
    pub fn wireframe(mut self, wireframe: bool) -> Self {
        self.factors.wireframe = wireframe;
        self
    }

    /// For pyrender's shading alone, whose colour maps are filtered before they are decoded, and whose
    /// base colour may pass 1. It is no part of the stable interface.
    #[doc(hidden)]
    pub fn for_pyrender(self, is_for_pyrender: bool) -> Self {
        Self { is_for_pyrender, ..self }
    }

    /// The material, or an error if a number is out of range or a picture is too large.
    pub fn build(&self) -> Result<Material> {
        check(&self.factors, if self.is_for_pyrender { LARGEST } else { 1.0 })?;
        check_layers(&self.layers)?;
        // Every alpha reaches 0, and a cut-out's texture would lose the colour of clear texels.
        let alpha = if self.factors.alpha == Alpha::Cutout(0.0) { Alpha::Opaque } else { self.factors.alpha };
        let (base_kind, emission_kind) = match alpha {
            _ if self.is_for_pyrender => (TextureKind::Data, TextureKind::Data),
            Alpha::Opaque => (TextureKind::Color, TextureKind::Color),
            _ => (TextureKind::ColorWithAlpha, TextureKind::Color),
        };
        let map = |map: &Option<TextureMap>, kind: TextureKind, channel: usize| -> Result<Option<Map>> {
            map.as_ref().map(|map| map.as_map(kind, channel)).transpose()
        };
        let mut layer_maps = Vec::new();
        for (layer, given) in LayerMap::ALL.into_iter().zip(&self.layer_maps) {
            let shown = given.clone().filter(|_| self.layers.shows(layer));
            layer_maps.push(map(&shown, layer.texture_kind(), layer.channel())?);
        }
        let has_layers = self.layers != Layers::default() || layer_maps.iter().any(Option::is_some);
        Ok(Material {
            alpha,
            layers: has_layers.then_some(self.layers),
            layer_maps,
            base_map: map(&self.base_map, base_kind, 0)?,
            roughness_map: map(&self.metallic_roughness_map, TextureKind::Data, 1)?,
            metallic_map: map(&self.metallic_roughness_map, TextureKind::Data, 2)?,
            normal_map: map(&self.normal_map, TextureKind::Data, 0)?,
            occlusion_map: map(&self.occlusion_map, TextureKind::Data, 0)?,
            emission_map: map(&self.emission_map, emission_kind, 0)?,
            ..self.factors.clone()
        })
    }
}

fn check(factors: &Material, brightest: f32) -> Result<()> {
    let cutoff = if let Alpha::Cutout(cutoff) = factors.alpha { cutoff } else { 0.0 };
    check_ranges(&[
        ("base colour", &factors.base.to_array(), 0.0, brightest),
        ("metallic factor", &[factors.metallic], 0.0, 1.0),
        ("roughness", factors.roughness.as_slice(), 0.0, 1.0),
        ("occlusion strength", &[factors.occlusion_strength], 0.0, 1.0),
        ("emission", &factors.emission.to_array(), 0.0, LARGEST),
        ("normal scale", &[factors.normal_scale], -LARGEST, LARGEST),
        ("alpha cutoff", &[cutoff], 0.0, LARGEST),
    ])
}

fn check_layers(layers: &Layers) -> Result<()> {
    check_ranges(&[
        ("index of refraction", &[layers.ior, layers.iridescence_ior], 1.0, LARGEST),
        ("specular strength", &[layers.specular], 0.0, 1.0),
        ("specular colour", &layers.specular_color.to_array(), 0.0, LARGEST),
        ("transmission", &[layers.transmission], 0.0, 1.0),
        ("thickness", &[layers.thickness], 0.0, LARGEST),
        ("attenuation colour", &layers.attenuation_color.to_array(), 0.0, 1.0),
        ("attenuation distance", &[layers.attenuation_distance], 1.0 / LARGEST, f32::INFINITY),
        ("clear coat", &[layers.clearcoat, layers.clearcoat_roughness], 0.0, 1.0),
        ("sheen", &layers.sheen_color.extend(layers.sheen_roughness).to_array(), 0.0, 1.0),
        ("anisotropy", &[layers.anisotropy], 0.0, 1.0),
        ("anisotropy rotation", &[layers.anisotropy_rotation], -LARGEST, LARGEST),
        ("iridescence", &[layers.iridescence], 0.0, 1.0),
        ("iridescence thickness", &layers.iridescence_thickness, 0.0, LARGEST),
    ])
}

/// Each is a name, its numbers, and their least and greatest.
fn check_ranges(ranges: &[(&str, &[f32], f32, f32)]) -> Result<()> {
    for &(what, numbers, least, greatest) in ranges {
        if let Some(number) = numbers.iter().find(|&number| !(least..=greatest).contains(number)) {
            let cause = format!("a material's {what} must be from {least} to {greatest}, not {number}");
            return Err(Error::new(ErrorKind::Usage, cause));
        }
    }
    Ok(())
}
