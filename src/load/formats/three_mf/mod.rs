//! 3MF: a package of XML parts, whose objects are meshes or arrangements of other objects.

mod faces;
mod looks;
mod mesh;
mod package;
mod paint;
mod part;
mod plan;
mod properties;
mod slicer;
mod surface;

use glam::DVec3;

use crate::error::{Error, Result};
use crate::load::assembly::Assembly;
use crate::load::context::Context;
use crate::load::files::archive::Archive;
use crate::memory;
use looks::Looks;
use package::Package;
use plan::Plan;
use slicer::Project;

pub(crate) fn read(context: &mut Context, archive: &Archive) -> Result<Assembly> {
    let package = Package::read(archive)?;
    for omission in package.parts.iter().flat_map(|part| &part.omissions) {
        context.warn(Error::invalid(omission));
    }
    let project = Project::read(context, archive)?;
    let plan = Plan::new(context, &package, &project)?;
    if plan.meshes.iter().all(|planned| planned.mesh.positions.is_empty())
        && archive.members.iter().any(|member| member.name.ends_with(".gcode"))
    {
        return Err(Error::invalid("this 3MF holds sliced G-code and no mesh: save the project instead"));
    }
    // A print in one filament is no more of that colour than its STL is, and a black one shows no shape.
    let filaments = if plan.has_several_filaments() { &project.filaments[..] } else { &[] };

    let mut looks = Looks::default();
    let mut drafts = memory::with_capacity(plan.meshes.len())?;
    for planned in &plan.meshes {
        drafts.push(faces::draft(context, planned, filaments, &mut looks)?);
    }
    let mut assembly = plan.hierarchy.assemble(drafts)?;
    assembly.origins.up = DVec3::Z;
    assembly.origins.unit = Some(package.unit());
    assembly.origins.node_count = plan.hierarchy.nodes.len() - 1;
    assembly.origins.material_count = package.parts.iter().map(|part| part.properties.material_count).sum();
    assembly.materials = looks.into_materials(context)?;
    Ok(assembly)
}
