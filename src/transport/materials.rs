//! Materials and their maps.

use super::wire::{Reader, Wire, Writer, by_fields, by_variants, damaged};
use crate::error::Result;
use crate::scene::{Alpha, Filter, Layers, Levels, Map, Material, SpecularGlossiness, TextureKind, Wrap};

by_fields! {
    Material {
        base, base_map, opacity_map, alpha, specular, specular_map, shininess, shininess_map, roughness,
        roughness_map, metallic, metallic_map, specular_glossiness, emission, emission_map, normal_map,
        normal_scale, occlusion_map, occlusion_strength, layers, layer_maps, unlit, single_sided, wireframe,
    }
    Layers {
        ior, specular, specular_color, transmission, thickness, attenuation_color, attenuation_distance, clearcoat,
        clearcoat_roughness, clearcoat_normal_scale, sheen_color, sheen_roughness, anisotropy, anisotropy_rotation,
        iridescence, iridescence_ior, iridescence_thickness,
    }
    SpecularGlossiness { specular, glossiness, map }
    Map { texture, uv_set, transform, wrap, filter, channel }
    Filter { nearest_magnified, nearest_minified, levels }
}

by_variants! {
    Wrap { Repeat, Clamp, Mirror }
    Levels { Blended, Nearest, Finest }
    TextureKind { Color, ColorWithAlpha, Data, TwoChannels, Height }
}

impl Wire for Alpha {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        let threshold = if let Self::Cutout(threshold) = *self { Some(threshold) } else { None };
        threshold.write(writer)?;
        (*self == Self::Blend).write(writer)
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        Ok(match (reader.next()?, reader.next()?) {
            (Some(threshold), _) => Self::Cutout(threshold),
            (None, true) => Self::Blend,
            (None, false) => Self::Opaque,
        })
    }
}
