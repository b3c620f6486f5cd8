//! From tobj's materials to the scene's, as the exporters meant them.

use glam::Vec3;

use super::library::Defined;
use super::options::MapStatement;
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::geometry::values::linear_color;
use crate::load::images::{ImageId, Images};
use crate::scene::{Alpha, Map, Material, TextureKind, Wrap};

type Request = Option<(ImageId, MapStatement)>;

/// `None` gives the default material.
pub(crate) fn convert_all(context: &mut Context, sources: &[Option<&Defined>]) -> Result<Vec<Material>> {
    let requests: Vec<Option<[Request; 8]>> =
        sources.iter().map(|source| source.map(|source| request_maps(context, source))).collect();
    context.decode_images()?;
    let convert = |(source, maps): (&Option<&Defined>, Option<[Request; 8]>)| {
        let Some((source, maps)) = source.zip(maps) else { return Material::default() };
        let mut material = numbers(context, source);
        apply_maps(&mut material, &source.0, maps, &mut context.images);
        material
    };
    let mut materials: Vec<Material> = sources.iter().zip(requests).map(convert).collect();
    if let Some(Some((_, library))) =
        sources.first().filter(|_| materials.iter().all(|material| material.base.w == 0.0))
    {
        context.warn(
            Error::invalid("'d 0' would make the whole model invisible, so it is read as opaque")
                .in_file(library),
        );
        for material in &mut materials {
            material.base.w = 1.0;
        }
    }
    Ok(materials)
}

fn request_maps(context: &mut Context, (source, library): &Defined) -> [Request; 8] {
    let other = |keyword: &str| source.unknown_param.get(keyword);
    let statements = [
        source.diffuse_texture.as_ref(),
        source.dissolve_texture.as_ref(),
        source.specular_texture.as_ref(),
        source.shininess_texture.as_ref(),
        other("map_Ke"),
        other("map_Pr"),
        other("map_Pm"),
        other("norm").or(source.normal_texture.as_ref()),
    ];
    statements.map(|statement| {
        // Exporters write a lone dot for an image that was never saved.
        let map =
            Some(MapStatement::parse(statement?)).filter(|map| !matches!(map.file.as_str(), "" | "."))?;
        Some((context.find_image(&map.file, library)?, map))
    })
}

fn color(srgb: [f32; 3]) -> Vec3 {
    linear_color(Vec3::from(srgb).extend(1.0)).truncate()
}

fn numbers(context: &mut Context, (source, library): &Defined) -> Material {
    let fraction = |value: f32| value.is_finite().then(|| value.clamp(0.0, 1.0));
    let other = |keyword: &str| {
        source.unknown_param.get(keyword).and_then(|value| value.trim().parse().ok()).and_then(fraction)
    };
    let opacity = match (source.dissolve.and_then(fraction), other("Tr")) {
        (Some(dissolve), _) => dissolve,
        (None, Some(1.0)) => {
            context.warn(
                Error::invalid("'Tr 1' would make a material invisible, so it is read as opaque")
                    .in_file(library),
            );
            1.0
        }
        (None, transparency) => 1.0 - transparency.unwrap_or(0.0),
    };
    let default = Material::default();
    // A colour that is plainly in bytes.
    let scaled = |srgb: [f32; 3]| {
        if srgb.iter().all(|value| value.fract() == 0.0) && srgb.iter().any(|&value| value > 16.0) {
            srgb.map(|value| value / 255.0)
        } else {
            srgb
        }
    };
    let emission =
        source.emissive.map(Vec3::from).filter(|emission| emission.is_finite()).unwrap_or(Vec3::ZERO);
    let strength = emission.max_element().clamp(1.0, 1e6);
    Material {
        base: source.diffuse.map(scaled).map_or(default.base.truncate(), color).extend(opacity),
        alpha: if opacity < 1.0 { Alpha::Blend } else { Alpha::Opaque },
        specular: source.specular.map(scaled).map_or(Vec3::ZERO, color),
        shininess: source
            .shininess
            .filter(|value| value.is_finite())
            .map_or(default.shininess, |value| value.clamp(0.0, 1e5)),
        roughness: other("Pr").or(other("Pm").map(|_| 0.5)),
        metallic: other("Pm").unwrap_or(0.0),
        emission: color((emission / strength).to_array()) * strength,
        ..default
    }
}

fn lay(map: Option<Map>, statement: &MapStatement) -> Option<Map> {
    let wrap = [if statement.clamp { Wrap::Clamp } else { Wrap::Repeat }; 2];
    map.map(|map| Map {
        transform: statement.transform,
        wrap,
        channel: statement.channel.unwrap_or(map.channel),
        ..map
    })
}

fn apply_maps(material: &mut Material, source: &tobj::Material, requests: [Request; 8], images: &mut Images) {
    let [base, opacity, specular, shininess, emission, roughness, metallic, bump] = requests;
    if let Some((image, statement)) = &base {
        images.give_color_map(material, *image);
        material.base_map = lay(material.base_map.take(), statement);
    }
    // Maya and others write a black Kd to say that the texture is the colour.
    if source.diffuse_texture.is_some() && source.diffuse.is_none_or(|diffuse| diffuse == [0.0; 3]) {
        let color = if material.base_map.is_some() { Vec3::ONE } else { Material::default().base.truncate() };
        material.base = color.extend(material.base.w);
    }
    // The colour texture named again only says that its alpha counts, which it does already.
    if let Some((image, statement)) =
        opacity.filter(|(image, _)| base.as_ref().is_none_or(|(base, _)| base != image))
    {
        let channel =
            statement.channel.unwrap_or(if images.opacity(image, 3) == Alpha::Opaque { 1 } else { 3 });
        material.alpha = material.alpha.weaker(images.opacity(image, channel));
        material.opacity_map =
            lay(images.map(image, TextureKind::Data), &statement).map(|map| Map { channel, ..map });
    }
    if let Some((image, statement)) = bump {
        let kind = if images.is_normal_map(image) { TextureKind::Data } else { TextureKind::Height };
        material.normal_map = lay(images.map(image, kind), &statement);
        material.normal_scale = statement.bump_scale.clamp(-1e3, 1e3);
    }
    let mut map = |request: Request, kind: TextureKind| {
        request.and_then(|(image, statement)| lay(images.map(image, kind), &statement))
    };
    material.specular_map = map(specular, TextureKind::Color);
    material.shininess_map = map(shininess, TextureKind::Data);
    material.emission_map = map(emission, TextureKind::Color);
    material.roughness_map = map(roughness, TextureKind::Data);
    material.metallic_map = map(metallic, TextureKind::Data);

    // A map without its number stands for itself.
    let given = |keyword: &str| source.unknown_param.contains_key(keyword);
    if material.specular_map.is_some() && source.specular.is_none() {
        material.specular = Vec3::ONE;
    }
    if material.emission_map.is_some() && material.emission == Vec3::ZERO {
        material.emission = Vec3::ONE;
    }
    if material.roughness_map.is_some() && !given("Pr") {
        material.roughness = Some(1.0);
    }
    if material.metallic_map.is_some() && !given("Pm") {
        material.metallic = 1.0;
        material.roughness = material.roughness.or(Some(0.5));
    }
}
