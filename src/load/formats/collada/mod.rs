//! COLLADA 1.4 and 1.5: libraries of meshes and materials, and a tree of nodes that places them.

mod effect;
mod images;
mod inputs;
mod library;
mod manifest;
mod materials;
mod mesh;
mod morph;
mod numbers;
mod opacity;
mod primitive;
mod scene;
mod skin;
mod source;
mod transform;
mod twins;

use glam::DVec3;

use crate::error::{Error, Result};
use crate::load::assembly::Assembly;
use crate::load::context::Context;
use crate::load::files::xml::{self, Document, Element};
use crate::memory;
use library::Library;
pub(crate) use manifest::root_member;
use materials::Materials;
use scene::Scene;

pub(crate) fn read(context: &mut Context, bytes: Vec<u8>) -> Result<Assembly> {
    let text = xml::decode(bytes)?;
    let document = Document::parse(&text)?;
    let root = document.root();
    let library = Library::new(root)?;
    images::list_files(context, root);
    let scene = Scene::read(context, &library)?;

    let mut materials = Materials::default();
    let mut drafts = memory::with_capacity(scene.meshes.len())?;
    for placed in &scene.meshes {
        drafts.push(mesh::draft(context, &library, &scene, placed, &mut materials)?);
    }
    let mut materials = materials.finish(context)?;
    if library.tool.contains("sketchup") {
        twins::cull_backs(&mut drafts, &mut materials)?;
    }

    let mut assembly = scene.hierarchy.assemble(drafts)?;
    let count = |name: &str| root.descendants().filter(|element| element.name() == name).count();
    assembly.materials = materials;
    assembly.origins.node_count = count("node");
    assembly.origins.material_count = count("material");
    let asset = root.child("asset");
    assembly.origins.up = asset.and_then(up).unwrap_or(DVec3::Y);
    assembly.origins.unit = asset.and_then(unit);

    let differs = |inner: &Element| {
        matches!(inner.parent().name(), "node" | "geometry" | "visual_scene")
            && (up(*inner).is_some_and(|up| up != assembly.origins.up)
                || unit(*inner).is_some_and(|unit| unit != assembly.origins.unit.unwrap_or(1.0)))
    };
    if let Some(inner) = root.descendants().filter(|element| element.name() == "asset").find(differs) {
        context.warn(inner.locate(Error::invalid("a part's own unit or up axis is not applied")));
    }
    Ok(assembly)
}

pub(crate) fn list_files(context: &mut Context, bytes: Vec<u8>) -> Result<()> {
    let text = xml::decode(bytes)?;
    images::list_files(context, Document::parse(&text)?.root());
    Ok(())
}

fn up(asset: Element) -> Option<DVec3> {
    match asset.child("up_axis")?.text().bytes().next()?.to_ascii_uppercase() {
        b'X' => Some(DVec3::X),
        b'Y' => Some(DVec3::Y),
        b'Z' => Some(DVec3::Z),
        _ => None,
    }
}

fn unit(asset: Element) -> Option<f64> {
    let meters = asset.child("unit")?.get("meter").map_or(Ok(1.0), |meters| xml::number(&meters));
    meters.ok().filter(|meters| meters.is_finite() && *meters > 0.0)
}
