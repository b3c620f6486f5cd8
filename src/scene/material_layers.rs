//! What glTF's material extensions add to the metallic-roughness model.

use glam::Vec3;

use super::texture::TextureKind;

/// A texture that varies one of a material's layers. Each is read as glTF's extension of that name reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LayerMap {
    /// In alpha.
    Specular,
    /// sRGB.
    SpecularColor,
    /// In red.
    Transmission,
    /// In green.
    Thickness,
    /// In red.
    Clearcoat,
    /// In green.
    ClearcoatRoughness,
    /// In tangent space.
    ClearcoatNormal,
    /// sRGB.
    SheenColor,
    /// In alpha.
    SheenRoughness,
    /// The direction in red and green, and the strength in blue.
    Anisotropy,
    /// In red.
    Iridescence,
    /// In green, from the least thickness to the greatest.
    IridescenceThickness,
}

impl LayerMap {
    pub(crate) const ALL: [Self; 12] = [
        Self::Specular,
        Self::SpecularColor,
        Self::Transmission,
        Self::Thickness,
        Self::Clearcoat,
        Self::ClearcoatRoughness,
        Self::ClearcoatNormal,
        Self::SheenColor,
        Self::SheenRoughness,
        Self::Anisotropy,
        Self::Iridescence,
        Self::IridescenceThickness,
    ];

    /// One that is in alpha counts as a colour, so that it can share a texture with one.
    pub(crate) fn texture_kind(self) -> TextureKind {
        match self {
            Self::Specular | Self::SpecularColor | Self::SheenColor | Self::SheenRoughness => {
                TextureKind::Color
            }
            _ => TextureKind::Data,
        }
    }

    /// Where a map of one number keeps it.
    pub(crate) fn channel(self) -> usize {
        match self {
            Self::Thickness | Self::ClearcoatRoughness | Self::IridescenceThickness => 1,
            Self::Anisotropy => 2,
            Self::Specular | Self::SheenRoughness => 3,
            _ => 0,
        }
    }
}

/// The factors. The default is glTF's, and changes nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Layers {
    pub ior: f32,
    pub specular: f32,
    pub specular_color: Vec3,
    pub transmission: f32,
    /// In the mesh's own units. 0 is a thin wall.
    pub thickness: f32,
    /// What is left of white light after the distance, which is in the world's units.
    pub attenuation_color: Vec3,
    pub attenuation_distance: f32,
    pub clearcoat: f32,
    pub clearcoat_roughness: f32,
    pub clearcoat_normal_scale: f32,
    pub sheen_color: Vec3,
    pub sheen_roughness: f32,
    pub anisotropy: f32,
    /// In radians, counter-clockwise from the tangent.
    pub anisotropy_rotation: f32,
    pub iridescence: f32,
    pub iridescence_ior: f32,
    /// In nanometres: where its map is 0, and where that is 1 or absent.
    pub iridescence_thickness: [f32; 2],
}

impl Default for Layers {
    fn default() -> Self {
        Self {
            ior: 1.5,
            specular: 1.0,
            specular_color: Vec3::ONE,
            transmission: 0.0,
            thickness: 0.0,
            attenuation_color: Vec3::ONE,
            attenuation_distance: f32::INFINITY,
            clearcoat: 0.0,
            clearcoat_roughness: 0.0,
            clearcoat_normal_scale: 1.0,
            sheen_color: Vec3::ZERO,
            sheen_roughness: 0.0,
            anisotropy: 0.0,
            anisotropy_rotation: 0.0,
            iridescence: 0.0,
            iridescence_ior: 1.3,
            iridescence_thickness: [100.0, 400.0],
        }
    }
}

impl Layers {
    /// A map multiplies its factor, so under a factor of 0 it is not worth reading.
    pub fn shows(&self, map: LayerMap) -> bool {
        match map {
            LayerMap::Specular | LayerMap::SpecularColor => self.specular > 0.0,
            LayerMap::Transmission => self.transmission > 0.0,
            LayerMap::Thickness => self.transmission > 0.0 && self.thickness > 0.0,
            LayerMap::Clearcoat | LayerMap::ClearcoatNormal => self.clearcoat > 0.0,
            LayerMap::ClearcoatRoughness => self.clearcoat > 0.0 && self.clearcoat_roughness > 0.0,
            LayerMap::SheenColor | LayerMap::SheenRoughness => self.sheen_color != Vec3::ZERO,
            LayerMap::Anisotropy => self.anisotropy > 0.0,
            LayerMap::Iridescence | LayerMap::IridescenceThickness => self.iridescence > 0.0,
        }
    }
}
