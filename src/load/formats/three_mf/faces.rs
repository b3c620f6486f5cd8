//! A mesh's triangles, with their properties or their filaments, to a draft.

use glam::Vec4;

use super::looks::{Look, Looks};
use super::mesh::ABSENT;
use super::paint;
use super::plan::Planned;
use super::surface::Surface;
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::faces::{Corner, FaceWriter};
use crate::memory;
use crate::scene::VertexColors;

pub(super) fn draft<'a>(
    context: &mut Context,
    planned: &Planned<'a>,
    filaments: &[Option<Vec4>],
    looks: &mut Looks<'a>,
) -> Result<Draft> {
    let Planned { part, mesh, runs, .. } = *planned;
    let mut writer = FaceWriter::default();
    writer.positions = memory::copy(&mesh.positions)?;
    let mut omissions = Vec::new();
    let mut omit = |omission: &'static str| {
        if !omissions.contains(&omission) {
            omissions.push(omission);
        }
    };
    let color_of = |filament: u32| *filaments.get(filament.saturating_sub(1) as usize)?;
    let in_filament = |filament| Look { color: color_of(filament), ..Look::default() };

    let (mut runs, mut painted) = (runs.iter().peekable(), mesh.painted.iter().peekable());
    let mut pieces = Vec::new();
    for (number, &triangle) in mesh.triangles.iter().enumerate() {
        while runs.next_if(|(run, _)| *run.end() < number).is_some() {}
        while painted.next_if(|(other, _)| *other < number).is_some() {}
        let volume = runs.peek().filter(|(run, _)| run.contains(&number)).map(|(_, volume)| volume);
        if volume.is_some_and(|volume| !volume.is_printed) {
            continue;
        }
        let filament =
            volume.map(|volume| volume.filament).filter(|&own| own > 0).unwrap_or(planned.filament);

        if let Some((group, indices)) = property_of(planned, number) {
            if let Some(surface) = Surface::new(&part.properties, group, indices) {
                surface.omission.into_iter().for_each(&mut omit);
                add_surface(&mut writer, triangle, &surface, looks.number(surface.look, part)?)?;
                continue;
            }
            omit("some triangles name a property that does not exist, and are drawn without");
        }
        if let Some((_, code)) = painted.next_if(|(other, _)| *other == number) {
            paint::split(triangle, &mesh.paint[code.clone()], &mut writer.positions, &mut pieces)?;
            if pieces.is_empty() || pieces.iter().any(|&(_, own)| own > 0 && color_of(own).is_none()) {
                omit("some of the slicer's paint is left out: it is damaged, or its filament has no colour");
            }
            for &(piece, own) in &pieces {
                let material = looks.number(in_filament(if own > 0 { own } else { filament }), part)?;
                writer.add(&piece.map(Corner::at), material, VertexColors::Unused)?;
            }
            if !pieces.is_empty() {
                continue;
            }
        }
        writer.add(
            &triangle.map(Corner::at),
            looks.number(in_filament(filament), part)?,
            VertexColors::Unused,
        )?;
    }
    for beam in &mesh.beams {
        writer.add(&beam.map(Corner::at), looks.number(Look::default(), part)?, VertexColors::Unused)?;
    }
    omissions.into_iter().for_each(|omission| context.warn(Error::invalid(omission)));
    writer.finish(context.normals)
}

/// A triangle's group, and its corners' indices into that.
fn property_of(planned: &Planned, triangle: usize) -> Option<(u32, [u32; 3])> {
    let default = planned.object.property;
    let own = planned.mesh.properties.get(triangle).unwrap_or(&[ABSENT; 4]);
    let [group, first, second, third] = own.map(|number| Some(number).filter(|&number| number != ABSENT));
    match first {
        Some(first) => Some((
            group.or(default.map(|(group, _)| group))?,
            [first, second.unwrap_or(first), third.unwrap_or(first)],
        )),
        None => default.or(group.map(|group| (group, 0))).map(|(group, index)| (group, [index; 3])),
    }
}

fn add_surface(writer: &mut FaceWriter, triangle: [u32; 3], surface: &Surface, material: u32) -> Result<()> {
    let mut corners = triangle.map(Corner::at);
    if let Some(colors) = surface.colors {
        corners.iter_mut().zip(writer.colors.len() as u32..).for_each(|(corner, index)| corner.color = index);
        memory::extend(&mut writer.colors, colors.into_iter())?;
    }
    if let Some(uvs) = surface.uvs {
        corners.iter_mut().zip(writer.uvs.len() as u32..).for_each(|(corner, index)| corner.uv = index);
        memory::extend(&mut writer.uvs, uvs.into_iter())?;
    }
    let colors = if surface.colors.is_some() { VertexColors::Replace } else { VertexColors::Unused };
    writer.add(&corners, material, colors)
}
