//! Which of a material's textures serves which purpose.

use ufbx::{Material, MaterialMap, ShaderType, Texture};

#[derive(Clone, Copy)]
pub(super) enum Slot {
    Base,
    Opacity,
    Normal,
    Emission,
    Specular,
    Shininess,
    Roughness,
    Metallic,
    Occlusion,
}

impl Slot {
    /// The most important first, since only two sets of texture coordinates are kept.
    pub const ALL: [Self; 9] = [
        Self::Base,
        Self::Opacity,
        Self::Normal,
        Self::Emission,
        Self::Specular,
        Self::Shininess,
        Self::Roughness,
        Self::Metallic,
        Self::Occlusion,
    ];

    pub fn texture(self, material: &Material) -> Option<&Texture> {
        let (pbr, classic) = (&material.pbr, &material.fbx);
        let is_pbr = material.features.pbr.enabled;
        let has_metalness = material.features.metalness.enabled;
        match self {
            Self::Base => {
                first_of(&[&pbr.base_color, &classic.diffuse_color]).or_else(|| plug_in_color(material))
            }
            // For these, transparency is glass.
            Self::Opacity if is_pbr && material.shader_type != ShaderType::BlenderPhong => {
                first_of(&[&pbr.opacity])
            }
            Self::Opacity => first_of(&[&classic.transparency_color, &classic.transparency_factor]),
            Self::Normal => first_of(&[&pbr.normal_map, &classic.normal_map, &classic.bump]),
            Self::Emission => {
                first_of(&[&pbr.emission_color, &classic.emission_color, &classic.emission_factor])
            }
            Self::Specular if !has_metalness => {
                first_of(&[&pbr.specular_color, &classic.specular_color, &classic.specular_factor])
            }
            Self::Shininess if !is_pbr => first_of(&[&classic.specular_exponent]),
            Self::Roughness if is_pbr => first_of(&[&pbr.roughness]),
            Self::Metallic if has_metalness => first_of(&[&pbr.metalness]),
            Self::Occlusion => first_of(&[&pbr.ambient_occlusion]),
            _ => None,
        }
    }
}

/// What the textures that have no slot are for.
pub(super) fn left_out(material: &Material) -> impl Iterator<Item = &'static str> {
    let (pbr, classic) = (&material.pbr, &material.fbx);
    let is_pbr = material.features.pbr.enabled;
    let purposes = [
        (
            "displacement",
            first_of(&[&pbr.displacement_map, &classic.displacement, &classic.vector_displacement]),
        ),
        ("glossiness", first_of(&[&pbr.glossiness])),
        ("transmission", first_of(&[&pbr.transmission_factor, &pbr.transmission_color]).filter(|_| is_pbr)),
        ("clear coat", first_of(&[&pbr.coat_factor, &pbr.coat_roughness])),
        ("sheen", first_of(&[&pbr.sheen_factor, &pbr.sheen_color])),
    ];
    purposes.map(|(purpose, texture)| texture.map(|_| purpose)).into_iter().flatten()
}

fn first_of<'a>(maps: &[&'a MaterialMap]) -> Option<&'a Texture> {
    maps.iter().filter(|map| map.texture_enabled).find_map(|map| map.texture.as_deref())
}

/// The colour texture of a shader that ufbx does not know, such as `3dsMax|maps|texmap_diffuse`.
fn plug_in_color(material: &Material) -> Option<&Texture> {
    const ENDINGS: [&str; 4] = ["diffuse", "basecolor", "base_color", "albedo"];
    let is_color = |name: String| ENDINGS.iter().any(|ending| name.ends_with(ending));
    let mut textures = material.textures.iter().filter(|_| !material.features.pbr.enabled);
    textures.find(|used| is_color(used.material_prop.to_ascii_lowercase())).map(|used| &*used.texture)
}
