//! Wavefront OBJ. Blocks of lines are parsed in parallel with no knowledge of each other, and then
//! joined, which is where relative indices, materials and groups get their meaning.

mod assemble;
mod block;
mod outline;
mod quick;
mod statement;

use std::io::Read;

use glam::Vec4;
use rayon::prelude::*;

use crate::error::Result;
use crate::load::context::Context;
use crate::load::files::blocks::parse_blocks;
use crate::load::formats::mtl;
use crate::load::geometry::draft::{Draft, Kind, linear_color};
use crate::load::geometry::normals::{NormalOptions, Smoothing};
use crate::scene::VertexColors;
use block::Block;
use outline::Outline;

pub(crate) fn read(context: &mut Context, reader: &mut (dyn Read + Send)) -> Result<Draft> {
    let mut blocks = parse_blocks(reader, Block::parse)?;
    let mut draft = Draft::default();
    let outline = Outline::trace(context, &mut blocks, &mut draft)?;
    let colors = gather_colors(&blocks);
    let (materials, geometry) = rayon::join(
        || mtl::load(context, &outline.libraries, &outline.materials),
        || assemble::assemble(blocks, &outline, &mut draft),
    );
    for warning in geometry? {
        context.warn(warning);
    }
    (draft.materials, draft.material_count) = materials?;
    if draft.make_points_if_bare() {
        draft.objects = vec![String::new()];
        draft.set_single_part(0, 0, VertexColors::Unused);
    }
    apply_colors(&mut draft, colors);
    add_normals(&mut draft, &outline, context.normals);
    Ok(draft)
}

/// The file's sRGB colours, NaN where a vertex has none. Empty if none has.
fn gather_colors(blocks: &[Block]) -> Vec<Vec4> {
    let mut colors = Vec::new();
    for block in blocks.iter().filter(|_| blocks.iter().any(|block| !block.colors.is_empty())) {
        let end = colors.len() + block.positions.len();
        colors.extend(&block.colors);
        colors.resize(end, Vec4::NAN);
    }
    colors
}

/// Without a texture, vertex colours stand in for `Kd`. A vertex that has none keeps `Kd`.
fn apply_colors(draft: &mut Draft, mut colors: Vec<Vec4>) {
    if colors.is_empty() {
        return;
    }
    // Some scanners write bytes. A little over 1 is only an overshoot.
    let scale =
        if colors.par_iter().any(|color| color.truncate().max_element() >= 2.0) { 1.0 / 255.0 } else { 1.0 };
    colors
        .par_iter_mut()
        .filter(|color| !color.is_nan())
        .for_each(|color| *color = linear_color((color.truncate() * scale).extend(1.0)));
    let indices = [draft.triangles.as_flattened(), draft.lines.as_flattened(), &draft.points];
    for (kind, width) in [(Kind::Triangles, 3), (Kind::Lines, 2), (Kind::Points, 1)] {
        let mut indices = indices[kind as usize];
        for part in draft.parts[kind as usize].iter_mut().rev() {
            let own = indices.split_off(part.first as usize * width..).unwrap_or_default();
            let material = &draft.materials[part.material as usize];
            let textured = kind == Kind::Triangles && material.base_map.is_some();
            if !textured && own.iter().any(|&index| !colors[index as usize].is_nan()) {
                part.colors = VertexColors::Replace;
                for &index in own {
                    if colors[index as usize].is_nan() {
                        colors[index as usize] = material.base.with_w(1.0);
                    }
                }
            }
        }
    }
    colors.par_iter_mut().filter(|color| color.is_nan()).for_each(|color| *color = Vec4::ONE);
    draft.colors = colors;
}

/// Computes normals for each triangle that lacks a usable one at any corner.
fn add_normals(draft: &mut Draft, outline: &Outline, options: NormalOptions) {
    let normals = &draft.normals;
    let groups = if options.crease.is_some() { &[(0, Smoothing::CREASE)] } else { &outline.smoothing[..] };
    let smoothing: Vec<Smoothing> = match groups {
        [(_, only)] if normals.values.is_empty() => vec![*only],
        _ if !normals.values.is_empty()
            && !normals.values.par_iter().any(|&normal| normal == glam::Vec3::ZERO) =>
        {
            return;
        }
        _ => {
            let of = |(number, corners): (usize, &[u32; 3])| {
                let given = corners.iter().all(|&index| {
                    normals.values.get(index as usize).is_some_and(|&normal| normal != glam::Vec3::ZERO)
                });
                if given {
                    Smoothing::NONE
                } else {
                    groups[groups.partition_point(|&(first, _)| first <= number) - 1].1
                }
            };
            normals.indices(&draft.triangles).par_iter().enumerate().map(of).collect()
        }
    };
    draft.add_normals(&smoothing, options);
}
