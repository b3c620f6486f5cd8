//! Joining the blocks' vertices and elements into one draft, in parallel.

use super::block::{Block, Index, Indices, Item, Run};
use super::outline::{Counts, Outline};
use crate::error::{Error, Result};
use crate::load::geometry::draft::{Draft, Kind};
use crate::load::geometry::polygon::Splitter;
use crate::load::geometry::positions::Positions;
use crate::memory::{self, concatenate};
use crate::parallel;

/// One block's share of the draft's lists. A list that the draft does without is empty.
struct Share<'a> {
    triangles: &'a mut [[u32; 3]],
    attributes: [&'a mut [[u32; 3]]; 2],
    diagonals: &'a mut [u8],
    lines: &'a mut [[u32; 2]],
    points: &'a mut [u32],
}

/// For texture coordinates and for normals: whether any corner lacks one, and the first line with
/// an index that is out of range.
type Gaps = [(bool, Option<u64>); 2];

/// Returns the warnings.
pub(super) fn assemble(mut blocks: Vec<Block>, outline: &Outline, draft: &mut Draft) -> Result<Vec<Error>> {
    let total = outline.before[blocks.len()];
    draft.positions = Positions::Wide(concatenate(
        blocks.iter_mut().map(|block| std::mem::take(&mut block.positions)).collect(),
    )?);
    let mut uvs = concatenate(blocks.iter_mut().map(|block| std::mem::take(&mut block.uvs)).collect())?;
    let mut normals =
        concatenate(blocks.iter_mut().map(|block| std::mem::take(&mut block.normals)).collect())?;

    let [triangle_count, line_count, point_count] = total.primitives;
    let usage = [0, 1].map(|attribute| usage(&blocks, outline, attribute));
    let own_corners = |usage: Usage| memory::zeros(if usage == Usage::Listed { triangle_count } else { 0 });
    let mut corners = [own_corners(usage[0])?, own_corners(usage[1])?];
    draft.triangles = memory::zeros(triangle_count)?;
    draft.lines = memory::zeros(line_count)?;
    draft.points = memory::zeros(point_count)?;
    draft.diagonals = memory::zeros(if outline.has_polygons { triangle_count } else { 0 })?;

    let Draft { triangles, diagonals, lines, points, .. } = draft;
    let mut rest =
        Share { triangles, attributes: corners.each_mut().map(Vec::as_mut_slice), diagonals, lines, points };
    let shares: Vec<Share> = outline.before.windows(2).map(|pair| rest.split_off(pair[0], pair[1])).collect();
    let tasks = blocks.into_iter().zip(shares).zip(&outline.before);
    let gaps = parallel::map(tasks, |((block, share), &before)| {
        Filler::new(&block, before, total, &draft.positions).fill(share)
    });
    let gaps = gaps.into_iter().collect::<Result<Vec<Gaps>>>()?;

    // A corner without a value points just past the end.
    let lacks = |attribute: usize| gaps.iter().any(|gaps| gaps[attribute].0);
    memory::reserve(&mut uvs, lacks(0).into())?;
    memory::reserve(&mut normals, lacks(1).into())?;
    uvs.extend(lacks(0).then_some(glam::Vec2::ZERO));
    normals.extend(lacks(1).then_some(glam::Vec3::ZERO));
    let [uv_corners, normal_corners] = corners;
    if usage[0] != Usage::Unused {
        draft.uvs[0].values = uvs;
        draft.uvs[0].corners = uv_corners;
    }
    if usage[1] != Usage::Unused {
        draft.normals.values = normals;
        draft.normals.corners = normal_corners;
    }
    let warnings =
        ["texture coordinates", "normals"].into_iter().enumerate().filter_map(|(attribute, what)| {
            let line = gaps.iter().find_map(|gaps| gaps[attribute].1)?;
            Some(Error::invalid(format!("faces name {what} that the file does not have")).at_line(line))
        });
    Ok(warnings.collect())
}

fn take<'a, T>(rest: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    rest.split_off_mut(..count).unwrap_or_default()
}

impl<'a> Share<'a> {
    fn split_off(&mut self, from: Counts, to: Counts) -> Self {
        let [triangles, lines, points] = [0, 1, 2].map(|kind| to.primitives[kind] - from.primitives[kind]);
        Self {
            triangles: take(&mut self.triangles, triangles),
            attributes: self.attributes.each_mut().map(|corners| take(corners, triangles)),
            diagonals: take(&mut self.diagonals, triangles),
            lines: take(&mut self.lines, lines),
            points: take(&mut self.points, points),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Usage {
    Unused,
    AsPositions,
    Listed,
}

fn usage(blocks: &[Block], outline: &Outline, attribute: usize) -> Usage {
    let with_faces = || blocks.iter().zip(&outline.before).filter(|(block, _)| !block.corners.is_empty());
    let in_step = |counts: &Counts| counts.vertices[0] == counts.vertices[1 + attribute];
    if with_faces().all(|(block, _)| matches!(block.attributes[attribute], Indices::Absent)) {
        Usage::Unused
    } else if in_step(&outline.before[blocks.len()])
        && with_faces().all(|(block, before)| {
            matches!(block.attributes[attribute], Indices::AsPositions)
                && (in_step(before)
                    || !block.corners.iter().fold(false, |any, index| any | index.is_relative()))
        })
    {
        Usage::AsPositions
    } else {
        Usage::Listed
    }
}

/// Resolves one block's indices and splits its polygons.
struct Filler<'a> {
    block: &'a Block,
    before: Counts,
    total: Counts,
    positions: &'a Positions,
    gaps: Gaps,
}

impl<'a> Filler<'a> {
    fn new(block: &'a Block, before: Counts, total: Counts, positions: &'a Positions) -> Self {
        Self { block, before, total, positions, gaps: Gaps::default() }
    }

    fn runs(&self) -> impl Iterator<Item = Run> + use<'a> {
        self.block
            .items
            .iter()
            .filter_map(|item| if let Item::Elements(run) = item { Some(*run) } else { None })
    }

    /// The file's line that holds one of the block's corners.
    fn line_of(&self, mut corner: usize) -> u64 {
        for run in self.runs() {
            match corner.checked_sub(run.corners as usize * run.count as usize) {
                Some(later) => corner = later,
                None => {
                    return self.before.lines + u64::from(run.line) + (corner / run.corners as usize) as u64;
                }
            }
        }
        self.before.lines
    }

    /// Which of the three kinds of vertex: an index out of range becomes the count.
    fn resolve(&self, written: &[Index], kind: usize) -> Vec<u32> {
        let before = self.before.vertices[kind];
        let count = self.total.vertices[kind] as u64;
        let resolve = |&index: &Index| {
            if index == Index::ABSENT { count } else { (index.resolve(before) as u64).min(count) }
        };
        written.iter().map(|index| resolve(index) as u32).collect()
    }

    fn resolve_attribute(&mut self, attribute: usize) -> Vec<u32> {
        let count = self.total.vertices[1 + attribute] as u32;
        let Some(written) = self.block.attributes[attribute].list(&self.block.corners) else {
            self.gaps[attribute].0 = true;
            return vec![count; self.block.corners.len()];
        };
        let indices = self.resolve(written, 1 + attribute);
        if indices.contains(&count) {
            let wrong = indices
                .iter()
                .zip(written)
                .position(|(&index, &written)| index == count && written != Index::ABSENT);
            self.gaps[attribute] = (true, wrong.map(|corner| self.line_of(corner)));
        }
        indices
    }

    fn fill(mut self, mut share: Share) -> Result<Gaps> {
        // A resolved index for each kind of vertex.
        memory::check_room(3 * size_of::<u32>() * self.block.corners.len())?;
        let vertices = self.resolve(&self.block.corners, 0);
        let count = self.positions.len();
        if vertices.contains(&(count as u32)) {
            let corner = vertices.iter().position(|&index| index as usize == count).unwrap_or(0);
            let cause = match self.block.corners[corner].resolve(self.before.vertices[0]) {
                ..0 => "a negative vertex index is out of range: it reaches back before the first vertex"
                    .to_owned(),
                index if index >= 1 << 29 => {
                    format!("a vertex index is far out of range: the file has {count} vertices")
                }
                index => format!("vertex index {} is out of range: the file has {count} vertices", index + 1),
            };
            return Err(Error::invalid(cause).at_line(self.line_of(corner)));
        }
        let attributes = [0, 1]
            .map(|k| if share.attributes[k].is_empty() { Vec::new() } else { self.resolve_attribute(k) });

        let mut splitter = Splitter::default();
        let mut start = 0;
        let mut done = [0; 3];
        for run in self.runs() {
            let size = run.corners as usize;
            let next = &mut done[run.kind as usize];
            let corners = start..start + size * run.count as usize;
            start = corners.end;
            let lists = [&mut *share.triangles]
                .into_iter()
                .chain(share.attributes.iter_mut().map(|list| &mut **list));
            let mut lists: Vec<_> = lists
                .zip([&vertices, &attributes[0], &attributes[1]])
                .filter(|(list, _)| !list.is_empty())
                .collect();
            match run.kind {
                Kind::Triangles if size == 3 => {
                    for (list, indices) in lists {
                        list[*next..][..run.count as usize]
                            .as_flattened_mut()
                            .copy_from_slice(&indices[corners.clone()]);
                    }
                    *next += run.count as usize;
                }
                Kind::Triangles => corners.step_by(size).for_each(|first| {
                    splitter.split(
                        size,
                        |k| self.positions.get(vertices[first + k]),
                        |places, diagonals| {
                            for (list, indices) in &mut lists {
                                list[*next] = places.map(|place| indices[first + place]);
                            }
                            share.diagonals[*next] = diagonals;
                            *next += 1;
                        },
                    );
                }),
                Kind::Lines => {
                    for ends in vertices[corners].chunks(size).flat_map(|polyline| polyline.windows(2)) {
                        share.lines[*next] = [ends[0], ends[1]];
                        *next += 1;
                    }
                }
                Kind::Points => {
                    share.points[*next..][..corners.len()].copy_from_slice(&vertices[corners.clone()]);
                    *next += corners.len();
                }
            }
        }
        Ok(self.gaps)
    }
}
