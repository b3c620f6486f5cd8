//! FBX, binary and text, in its stored pose.
//!
//! ufbx parses the file and connects its objects. Its arithmetic is not used: it is C, which calls the
//! platform's `sin` and is compiled with fused multiply-adds on some CPUs, so its matrices differ in their
//! last bits. Whatever reaches the picture is computed here from the file's own numbers.

mod drawings;
mod materials;
mod mesh;
mod morph;
mod nodes;
mod numbers;
mod parse;
mod skin;
mod slots;
mod textures;

use glam::DVec3;
use ufbx::{CoordinateAxis, LoadOpts};

use crate::error::Result;
use crate::load::assembly::Assembly;
use crate::load::context::Context;
use crate::{memory, parallel};
use drawings::Drawings;

pub(crate) fn read(context: &mut Context, bytes: Vec<u8>) -> Result<Assembly> {
    let file = parse::parse(context, &bytes, LoadOpts::default())?;
    drop(bytes);
    textures::list_all(context, &file);
    let poses = nodes::poses(&file)?;
    let Drawings { meshes, copies, objects } = Drawings::find(context, &file, &poses)?;
    let (materials, coverages) = materials::read_all(context, &file, &meshes)?;

    let normals = context.normals;
    let drafts = parallel::map(meshes.iter(), |mesh| mesh::draft(&file, mesh, &poses, &coverages, normals));
    let mut kept = memory::with_capacity(drafts.len())?;
    for draft in drafts {
        kept.push(draft?);
    }

    let mut assembly = Assembly::of_copies(kept, &copies)?;
    assembly.materials = materials;
    assembly.objects = objects;
    let origins = &mut assembly.origins;
    origins.up = direction(file.settings.axes.up);
    origins.unit = file.settings.props.find_prop("UnitScaleFactor").map(|_| file.settings.unit_meters);
    origins.unit = origins.unit.filter(|metres| metres.is_finite() && *metres > 0.0);
    // The root is not one of the file's objects.
    origins.node_count = file.nodes.len() - 1;
    origins.material_count = file.materials.len();
    Ok(assembly)
}

pub(crate) fn list_files(context: &mut Context, bytes: &[u8]) -> Result<()> {
    let file = parse::parse(context, bytes, LoadOpts { ignore_geometry: true, ..LoadOpts::default() })?;
    textures::list_all(context, &file);
    Ok(())
}

fn direction(axis: CoordinateAxis) -> DVec3 {
    match axis {
        CoordinateAxis::PositiveX => DVec3::X,
        CoordinateAxis::NegativeX => DVec3::NEG_X,
        CoordinateAxis::PositiveY | CoordinateAxis::Unknown => DVec3::Y,
        CoordinateAxis::NegativeY => DVec3::NEG_Y,
        CoordinateAxis::PositiveZ => DVec3::Z,
        CoordinateAxis::NegativeZ => DVec3::NEG_Z,
    }
}
