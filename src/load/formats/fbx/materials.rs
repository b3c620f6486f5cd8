//! FBX's materials as their exporters meant them. A texture stands in for the value that it is connected to.

use glam::Vec3;
use ufbx::{MaterialMap, Scene, ShaderType};

use super::drawings::Variant;
use super::numbers::{first_three, own_number};
use super::slots::{self, Slot};
use super::textures::{Coverage, Request, Textures};
use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::geometry::values::linear_color;
use crate::load::images::Images;
use crate::load::limits;
use crate::memory;
use crate::scene::{Alpha, Layers, Map, Material, SpecularGlossiness, TextureKind};

const BRIGHTEST: f32 = 1e6;

type Requests = [Option<Request>; Slot::ALL.len()];

/// One for each of the file's materials, and then the default. Only those that the meshes use are read.
pub(super) fn read_all(
    context: &mut Context,
    file: &Scene,
    meshes: &[Variant],
) -> Result<(Vec<Material>, Vec<Coverage>)> {
    let count = file.materials.len();
    limits::check(count as u64, limits::MATERIALS, "materials")?;
    let mut is_used: Vec<bool> = memory::zeros(count)?;
    for material in meshes.iter().flat_map(|mesh| &file.nodes[mesh.node].materials) {
        is_used[material.element.typed_id as usize] = true;
    }

    // All the images are asked for first, so that they are decoded in parallel.
    let mut textures = Textures::new(file);
    let mut coverages = memory::collect(std::iter::repeat_n(Coverage::default(), count + 1))?;
    let mut used: Vec<(usize, Requests)> = memory::with_capacity(count)?;
    for (number, source) in file.materials.iter().enumerate().filter(|(number, _)| is_used[*number]) {
        let mut requests = Requests::default();
        for slot in Slot::ALL {
            let Some(texture) = slot.texture(source) else { continue };
            requests[slot as usize] =
                textures.request(context, texture, source.shader_type, &mut coverages[number])?;
        }
        for purpose in slots::left_out(source) {
            context.warn(Error::new(ErrorKind::Unsupported, format!("{purpose} maps are left out")));
        }
        used.push((number, requests));
    }
    context.decode_images()?;

    let mut materials = memory::collect(std::iter::repeat_n(Material::default(), count + 1))?;
    for (number, requests) in &used {
        let source = &file.materials[*number];
        let mut material = if source.features.pbr.enabled { physical(source) } else { classic(source) };
        apply_color_maps(&mut material, source, requests, &mut context.images);
        apply_lighting_maps(&mut material, source, requests, &mut context.images);
        coverages[*number].has_color_map = Slot::Base.texture(source).is_some();
        materials[*number] = material;
    }

    let is_all_painted = meshes.iter().all(|mesh| !file.nodes[mesh.node].materials.is_empty());
    if is_all_painted && !used.is_empty() && used.iter().all(|(number, _)| materials[*number].base.w == 0.0) {
        context.warn(Error::invalid(
            "transparency would make the whole model invisible, so it is read as opaque",
        ));
        materials.iter_mut().for_each(|material| material.base.w = 1.0);
    }
    for material in materials.iter_mut().filter(|material| material.base.w < 1.0) {
        material.alpha = Alpha::Blend;
    }
    Ok((materials, coverages))
}

/// From 0 to `most`.
fn number(map: &MaterialMap, default: f32, most: f32) -> f32 {
    let value = map.value_vec4.x as f32;
    if map.has_value && !value.is_nan() { value.clamp(0.0, most) } else { default }
}

fn share(map: &MaterialMap, default: f32) -> f32 {
    number(map, default, 1.0)
}

fn color(map: &MaterialMap) -> Option<Vec3> {
    let color = first_three(&map.value_vec4).as_vec3();
    (map.has_value && !color.is_nan()).then(|| color.clamp(Vec3::ZERO, Vec3::splat(BRIGHTEST)))
}

/// Lambert and Phong, whose colours are sRGB as those of an MTL file are.
fn classic(source: &ufbx::Material) -> Material {
    let maps = &source.fbx;
    let linear = |map| color(map).map(|srgb| linear_color(srgb.extend(1.0)).truncate());
    let default = Material::default();
    let diffuse = linear(&maps.diffuse_color).unwrap_or(default.base.truncate());
    let specular = linear(&maps.specular_color).filter(|_| source.shader_type != ShaderType::FbxLambert);
    Material {
        base: (diffuse * base_factor(source)).extend(classic_opacity(source)),
        specular: specular.unwrap_or(Vec3::ZERO) * share(&maps.specular_factor, 1.0),
        shininess: number(&maps.specular_exponent, default.shininess, 1e5),
        emission: linear(&maps.emission_color).unwrap_or(Vec3::ZERO) * emission_factor(source),
        ..default
    }
}

/// Maya keeps transparency in a colour under a factor of 1, and 3ds Max in a factor under white. Others
/// write the diffuse colour or black there, but most add an `Opacity` that says what they mean.
fn classic_opacity(source: &ufbx::Material) -> f32 {
    if let Some(opacity) = own_number(&source.element, "Opacity").filter(|opacity| opacity.is_finite()) {
        return opacity.clamp(0.0, 1.0) as f32;
    }
    let factor = share(&source.fbx.transparency_factor, 0.0);
    let tint = color(&source.fbx.transparency_color).map_or(0.0, |tint| tint.element_sum() / 3.0).min(1.0);
    1.0 - if tint == 0.0 && factor < 1.0 { factor } else { factor * tint }
}

/// The shaders of physically based renderers, whose colours are linear.
fn physical(source: &ufbx::Material) -> Material {
    let (maps, features) = (&source.pbr, &source.features);
    let default = Material::default();
    let base =
        color(&maps.base_color).or(color(&source.fbx.diffuse_color)).unwrap_or(default.base.truncate());
    let (roughness, opacity) = if source.shader_type == ShaderType::BlenderPhong {
        (1.0 - number(&source.fbx.specular_exponent, 25.0, 100.0).sqrt() / 10.0, classic_opacity(source))
    } else if features.roughness_as_glossiness.enabled {
        (1.0 - share(&maps.glossiness, 0.5), share(&maps.opacity, 1.0))
    } else {
        (share(&maps.roughness, 0.5), share(&maps.opacity, 1.0))
    };
    let specular = color(&maps.specular_color).filter(|_| !features.metalness.enabled);
    Material {
        base: (base.min(Vec3::ONE) * base_factor(source)).extend(opacity),
        roughness: Some(roughness),
        metallic: share(&maps.metalness, 0.0),
        specular_glossiness: specular.map(|specular| SpecularGlossiness {
            specular: specular.min(Vec3::ONE),
            glossiness: 1.0 - roughness,
            map: None,
        }),
        emission: color(&maps.emission_color).unwrap_or(Vec3::ZERO) * emission_factor(source),
        layers: Some(layers(source)).filter(|layers| *layers != Layers::default()),
        unlit: features.unlit.enabled,
        ..default
    }
}

fn layers(source: &ufbx::Material) -> Layers {
    let (maps, features) = (&source.pbr, &source.features);
    let mut layers = Layers::default();
    if features.transmission.enabled && share(&maps.transmission_factor, 0.0) > 0.0 {
        layers.transmission = share(&maps.transmission_factor, 0.0);
        layers.ior = number(&maps.specular_ior, layers.ior, 10.0).max(1.0);
    }
    if features.coat.enabled && share(&maps.coat_factor, 0.0) > 0.0 {
        layers.clearcoat = share(&maps.coat_factor, 0.0);
        layers.clearcoat_roughness = share(&maps.coat_roughness, 0.0);
    }
    let sheen =
        color(&maps.sheen_color).unwrap_or(Vec3::ZERO).min(Vec3::ONE) * share(&maps.sheen_factor, 1.0);
    if features.sheen.enabled && sheen != Vec3::ZERO {
        layers.sheen_color = sheen;
        layers.sheen_roughness = share(&maps.sheen_roughness, 0.0);
    }
    layers
}

fn base_factor(source: &ufbx::Material) -> f32 {
    share(if source.features.pbr.enabled { &source.pbr.base_factor } else { &source.fbx.diffuse_factor }, 1.0)
}

fn emission_factor(source: &ufbx::Material) -> f32 {
    // OpenPBR's is in nits, of which it takes 1000 for white.
    let unit = if source.shader_type == ShaderType::OpenpbrMaterial { 1e-3 } else { 1.0 };
    let is_pbr = source.features.pbr.enabled;
    unit * number(
        if is_pbr { &source.pbr.emission_factor } else { &source.fbx.emission_factor },
        1.0,
        BRIGHTEST,
    )
}

fn apply_color_maps(
    material: &mut Material,
    source: &ufbx::Material,
    requests: &Requests,
    images: &mut Images,
) {
    let base = requests[Slot::Base as usize];
    if let Some(request) = base {
        images.give_color_map(material, request.image);
        material.base_map = material.base_map.take().map(|map| request.lay(map));
    }
    if material.base_map.is_some() {
        material.base = Vec3::splat(base_factor(source)).extend(material.base.w);
    } else if Slot::Base.texture(source).is_some() && material.base.truncate() == Vec3::ZERO {
        // The colour under a missing texture was never meant to be seen.
        material.base = Material::default().base.with_w(material.base.w);
    }

    if Slot::Opacity.texture(source).is_some() {
        material.base.w = 1.0;
    }
    // The colour texture connected again only says that its alpha counts, which it does already.
    let is_own = |opacity: &Request| base.is_none_or(|base| base.image != opacity.image);
    if let Some(request) = requests[Slot::Opacity as usize].filter(is_own) {
        let channel = if images.opacity(request.image, 3) == Alpha::Opaque { 1 } else { 3 };
        material.alpha = material.alpha.weaker(images.opacity(request.image, channel));
        material.opacity_map = request.map(images, TextureKind::Data).map(|map| Map { channel, ..map });
    }
}

fn apply_lighting_maps(
    material: &mut Material,
    source: &ufbx::Material,
    requests: &Requests,
    images: &mut Images,
) {
    let is_normal_map =
        requests[Slot::Normal as usize].is_some_and(|request| images.is_normal_map(request.image));
    let mut map = |slot: Slot, kind| requests[slot as usize]?.map(images, kind);
    material.normal_map =
        map(Slot::Normal, if is_normal_map { TextureKind::Data } else { TextureKind::Height });
    // Exporters that do not use the factor leave it at 0.
    material.normal_scale =
        Some(number(&source.fbx.bump_factor, 1.0, 1e3)).filter(|&scale| scale > 0.0).unwrap_or(1.0);
    material.shininess_map = map(Slot::Shininess, TextureKind::Data);
    material.occlusion_map = map(Slot::Occlusion, TextureKind::Data);

    material.emission_map = map(Slot::Emission, TextureKind::Color);
    if Slot::Emission.texture(source).is_some() {
        // Without its image, the whole surface would glow.
        material.emission =
            Vec3::splat(if material.emission_map.is_some() { emission_factor(source) } else { 0.0 });
    }
    if let Some(specular) = map(Slot::Specular, TextureKind::Color) {
        if let Some(finish) = &mut material.specular_glossiness {
            (finish.specular, finish.map) = (Vec3::ONE, Some(specular));
        } else {
            material.specular = Vec3::splat(share(&source.fbx.specular_factor, 1.0));
            material.specular_map = Some(specular);
        }
    }
    if let Some(roughness) = map(Slot::Roughness, TextureKind::Data) {
        (material.roughness, material.roughness_map) = (Some(1.0), Some(roughness));
    }
    if let Some(metallic) = map(Slot::Metallic, TextureKind::Data) {
        (material.metallic, material.metallic_map) = (1.0, Some(metallic));
    }
}
