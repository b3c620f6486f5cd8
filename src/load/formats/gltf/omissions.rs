//! Tells of the extensions that something drawn uses and that are not applied, once for each.

use std::collections::{BTreeMap, BTreeSet};

use super::codecs::is_codec;
use super::extensions::{has_effect, is_placing, is_settled};
use super::json::Json;
use super::nodes::{Instance, default_scene};
use super::slots::{is_unlit, texture_references};
use super::variants;
use crate::error::{Error, ErrorKind};
use crate::load::context::Context;

/// How likely an extension is to change the picture, judged by what it extends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    /// On the document, a scene, a node or a mesh, where most are for games and editors.
    Note,
    /// On a primitive, a material or a texture.
    Warning,
}

#[derive(Default)]
struct Omissions<'a>(BTreeMap<&'a str, Weight>);

/// `nodes` are those that have a drawn mesh or lead to one.
pub(super) fn report(
    context: &mut Context,
    root: Json,
    nodes: &[usize],
    instances: &[Instance],
    variant: Option<usize>,
) {
    let mut omissions = Omissions::default();
    omissions.add(root, Weight::Note);
    if let Ok(Some(scene)) = default_scene(root) {
        omissions.add(scene, Weight::Note);
    }
    for &node in nodes {
        omissions.add(root.get("nodes").at(node), Weight::Note);
    }

    let meshes: BTreeSet<usize> = instances.iter().map(|instance| instance.mesh).collect();
    let mut materials = BTreeSet::new();
    for mesh in meshes.into_iter().map(|mesh| root.get("meshes").at(mesh)) {
        omissions.add(mesh, Weight::Note);
        for primitive in mesh.get("primitives").items_if_any() {
            omissions.add(primitive, Weight::Warning);
            materials.extend(variants::material_of(context, primitive, variant).index_into("materials"));
        }
    }
    omissions.add_materials(root, materials);

    for (name, weight) in omissions.0 {
        match weight {
            Weight::Note => {
                context.note(&format!("the extension {name} is unknown to frusta, and is ignored"))
            }
            Weight::Warning => {
                let cause = format!("the extension {name} is not applied, so the model is shown without it");
                context.warn(Error::new(ErrorKind::Unsupported, cause));
            }
        }
    }
}

impl<'a> Omissions<'a> {
    fn add(&mut self, owner: Json<'a>, weight: Weight) {
        for name in owner.get("extensions").keys() {
            // Khronos's material extensions all describe how light is reflected.
            let is_moot = name.starts_with("KHR_materials_") && is_unlit(owner);
            if is_settled(name) || is_codec(name) || is_moot || !has_effect(owner, name) {
                continue;
            }
            let weight = if is_placing(name) { Weight::Warning } else { weight };
            let heaviest = self.0.entry(name).or_insert(weight);
            *heaviest = weight.max(*heaviest);
        }
    }

    fn add_materials(&mut self, root: Json<'a>, materials: BTreeSet<usize>) {
        let mut textures = BTreeSet::new();
        for material in materials.into_iter().map(|material| root.get("materials").at(material)) {
            self.add(material, Weight::Warning);
            self.add(material.get("pbrMetallicRoughness"), Weight::Warning);
            for info in texture_references(material).into_iter().filter(Json::is_present) {
                self.add(info, Weight::Warning);
                textures.extend(info.get("index").index_into("textures"));
            }
        }
        let mut samplers = BTreeSet::new();
        for texture in textures.into_iter().map(|texture| root.get("textures").at(texture)) {
            self.add(texture, Weight::Warning);
            samplers.extend(texture.get("sampler").index_into("samplers"));
        }
        for sampler in samplers {
            self.add(root.get("samplers").at(sampler), Weight::Warning);
        }
    }
}
