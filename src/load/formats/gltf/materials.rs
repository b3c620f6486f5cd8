//! glTF's metallic-roughness materials.
//!
//! They are read as plain JSON with the crate's defaults filled in, because its types keep the
//! same extension in a different place for each kind of texture.

use std::collections::HashMap;

use glam::{Affine2, Vec2, Vec3, Vec4};
use gltf::json::{Root, Value};

use super::buffers::{Buffers, Resource, resolve};
use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::images::{ImageId, Images, Source};
use crate::scene::{Alpha, Map, Material, TextureKind, Wrap};

const TEXTURES: [&str; 5] = [
    "/pbrMetallicRoughness/baseColorTexture",
    "/pbrMetallicRoughness/metallicRoughnessTexture",
    "/normalTexture",
    "/occlusionTexture",
    "/emissiveTexture",
];

/// An image, and how it is laid.
struct Request {
    image: ImageId,
    uv_set: usize,
    transform: Affine2,
    wrap: [Wrap; 2],
}

/// One for each of the file's materials and then the default. Those not `used` read no images.
pub(super) fn read_all(
    context: &mut Context,
    root: &Root,
    buffers: &Buffers,
    used: &[bool],
) -> Result<Vec<Material>> {
    let mut reader = Reader { context, root, buffers, images: HashMap::new() };
    let mut sources = Vec::new();
    for (material, &used) in root.materials.iter().zip(used) {
        let json = gltf::json::serialize::to_value(material).ok().filter(|_| used);
        sources.push(json.map(|json| (TEXTURES.map(|path| reader.request(json.pointer(path)?)), json)));
    }
    context.decode_images()?;
    let convert = |source: Option<_>| {
        source.map_or_else(Material::default, |(maps, json)| convert(&json, maps, &mut context.images))
    };
    Ok(sources.into_iter().chain([None]).map(convert).collect())
}

fn number(value: &Value, default: f32) -> f32 {
    value.as_f64().map_or(default, |number| number.clamp(-1e6, 1e6) as f32)
}

fn numbers<const N: usize>(value: &Value, default: f32) -> [f32; N] {
    std::array::from_fn(|k| number(&value[k], default))
}

struct Reader<'a, 'b> {
    context: &'a mut Context<'b>,
    root: &'a Root,
    buffers: &'a Buffers<'a>,
    images: HashMap<usize, Option<ImageId>>,
}

impl Reader<'_, '_> {
    fn request(&mut self, info: &Value) -> Option<Request> {
        let texture = self.root.textures.get(info["index"].as_u64()? as usize);
        let webp = texture.and_then(|texture| {
            texture.extensions.as_ref()?.others.get("EXT_texture_webp")?["source"].as_u64()
        });
        let number_of_image = webp
            .map(|webp| webp as usize)
            .or(texture.map(|texture| texture.source.value()))
            .unwrap_or(usize::MAX);
        if !self.images.contains_key(&number_of_image) {
            let image = self.open(number_of_image).map_err(|warning| self.context.warn(warning)).ok();
            self.images.insert(number_of_image, image);
        }

        let moved = &info["extensions"]["KHR_texture_transform"];
        let uv_set = moved["texCoord"].as_u64().or(info["texCoord"].as_u64()).unwrap_or(0) as usize;
        if uv_set > 1 {
            self.context.warn(Error::new(
                ErrorKind::Unsupported,
                "textures that use a third set of coordinates are left out",
            ));
            return None;
        }
        let flip = Affine2::from_cols(Vec2::X, Vec2::NEG_Y, Vec2::Y);
        let (scale, offset) = (numbers(&moved["scale"], 1.0), numbers(&moved["offset"], 0.0));
        let transform = Affine2::from_scale_angle_translation(
            scale.into(),
            -number(&moved["rotation"], 0.0),
            offset.into(),
        );
        let sampler = texture?.sampler.and_then(|sampler| self.root.get(sampler));
        let wrap = sampler.map_or([Wrap::Repeat; 2], |sampler| [sampler.wrap_s, sampler.wrap_t].map(wrap));
        Some(Request {
            image: self.images[&number_of_image]?,
            uv_set,
            transform: flip * transform * flip,
            wrap,
        })
    }

    fn open(&mut self, number: usize) -> Result<ImageId> {
        let image = self
            .root
            .images
            .get(number)
            .ok_or_else(|| Error::invalid("a texture has no image that frusta can read"))?;
        let resource = match (&image.uri, image.buffer_view) {
            (_, Some(view)) => Resource::Bytes(self.buffers.view(view)?.to_vec()),
            (uri, None) => resolve(self.context, uri.as_deref().unwrap_or_default())?,
        };
        Ok(self.context.images.request(match resource {
            Resource::File(path) => Source::File(path),
            Resource::Bytes(bytes) => {
                Source::Embedded(bytes, format!("{} (image {number})", self.context.model.display()).into())
            }
        }))
    }
}

fn wrap(mode: gltf::json::validation::Checked<gltf::texture::WrappingMode>) -> Wrap {
    use gltf::json::validation::Checked::Valid;
    match mode {
        Valid(gltf::texture::WrappingMode::ClampToEdge) => Wrap::Clamp,
        Valid(gltf::texture::WrappingMode::MirroredRepeat) => Wrap::Mirror,
        _ => Wrap::Repeat,
    }
}

fn convert(
    json: &Value,
    [base, surface, normal, occlusion, emission]: [Option<Request>; 5],
    images: &mut Images,
) -> Material {
    let (factors, extensions) = (&json["pbrMetallicRoughness"], &json["extensions"]);
    let alpha = match json["alphaMode"].as_str() {
        Some("MASK") => Alpha::Cutout(number(&json["alphaCutoff"], 0.5)),
        Some("BLEND") => Alpha::Blend,
        _ => Alpha::Opaque,
    };
    let mut map = |request: &Option<Request>, kind: TextureKind, channel: usize| {
        let &Request { image, uv_set, transform, wrap } = request.as_ref()?;
        Some(Map { uv_set, transform, wrap, channel, ..images.map(image, kind)? })
    };
    let strength = number(&extensions["KHR_materials_emissive_strength"]["emissiveStrength"], 1.0);
    Material {
        base: Vec4::from(numbers(&factors["baseColorFactor"], 1.0)).clamp(Vec4::ZERO, Vec4::ONE),
        base_map: map(
            &base,
            if alpha == Alpha::Opaque { TextureKind::Color } else { TextureKind::ColorWithAlpha },
            0,
        ),
        alpha,
        roughness: Some(number(&factors["roughnessFactor"], 1.0).clamp(0.0, 1.0)),
        roughness_map: map(&surface, TextureKind::Data, 1),
        metallic: number(&factors["metallicFactor"], 1.0).clamp(0.0, 1.0),
        metallic_map: map(&surface, TextureKind::Data, 2),
        emission: (Vec3::from(numbers(&json["emissiveFactor"], 0.0)) * strength).max(Vec3::ZERO),
        emission_map: map(&emission, TextureKind::Color, 0),
        normal_map: map(&normal, TextureKind::Data, 0),
        normal_scale: number(&json["normalTexture"]["scale"], 1.0),
        occlusion_map: map(&occlusion, TextureKind::Data, 0),
        occlusion_strength: number(&json["occlusionTexture"]["strength"], 1.0).clamp(0.0, 1.0),
        unlit: extensions.get("KHR_materials_unlit").is_some(),
        single_sided: json["doubleSided"].as_bool() != Some(true),
        ..Material::default()
    }
}
