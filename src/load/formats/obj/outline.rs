//! One pass over the blocks' statements, in order: where each block's data goes, and what state
//! each element is in. It touches no vertex, so it is quick however large the file is.

use std::collections::HashMap;

use super::block::{Block, Item};
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::formats::mtl::Mention;
use crate::load::geometry::draft::{Draft, Kind};
use crate::load::geometry::normals::Smoothing;
use crate::load::limits;
use crate::memory;
use crate::scene::{Part, VertexColors};

const BYTES_A_NAME: usize = 128;

/// How much comes before a block.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub lines: u64,
    /// Positions, texture coordinates and normals.
    pub vertices: [usize; 3],
    /// By [`Kind`].
    pub primitives: [usize; 3],
}

#[derive(Default)]
pub(super) struct Outline {
    /// One for each block, and one for the end.
    pub before: Vec<Counts>,
    pub libraries: Vec<Mention>,
    /// By the number that parts give them. `None` is for what comes before any `usemtl`.
    pub materials: Vec<Option<Mention>>,
    /// Each from its first triangle on.
    pub smoothing: Vec<(usize, Smoothing)>,
    pub has_polygons: bool,
}

/// What the statements so far have set.
#[derive(Default)]
struct State {
    material: Option<Mention>,
    object: String,
    group: String,
    /// The numbers of the material and the object, once an element has used them.
    material_number: Option<u32>,
    object_number: Option<u32>,
    material_numbers: HashMap<Option<String>, u32>,
    object_numbers: HashMap<String, u32>,
}

impl Outline {
    /// Also sets the draft's parts and objects.
    pub fn trace(context: &mut Context, blocks: &mut [Block], draft: &mut Draft) -> Result<Self> {
        let mut outline = Self { smoothing: vec![(0, Smoothing::CREASE)], ..Self::default() };
        let mut counts = Counts::default();
        let mut state = State::default();
        let mut unknown = None;
        for block in blocks {
            outline.before.push(counts);
            let lines = counts.lines;
            if let Some(error) = block.error.take() {
                return Err(error.at_line(lines + u64::from(block.line_count)));
            }
            for &(cause, line) in &block.warnings {
                context.warn(Error::invalid(cause).at_line(lines + u64::from(line)));
            }
            unknown = unknown.or(block.unknown.take().map(|(word, line)| (word, lines + u64::from(line))));
            memory::reserve(&mut outline.libraries, block.items.len())?;
            memory::reserve(&mut outline.materials, block.items.len())?;
            memory::reserve(&mut outline.smoothing, block.items.len())?;
            memory::reserve(&mut draft.objects, block.items.len())?;
            for parts in &mut draft.parts {
                memory::reserve(parts, block.items.len())?;
            }
            // For the names, and for the table of objects if it grows.
            memory::check_room(BYTES_A_NAME * (block.items.len() + state.object_numbers.len()))?;
            for item in &mut block.items {
                outline.follow(item, &mut counts, &mut state, draft);
            }
            counts.lines += u64::from(block.line_count);
            for (total, more) in
                counts.vertices.iter_mut().zip([block.positions.len(), block.uvs.len(), block.normals.len()])
            {
                *total += more;
                limits::check(*total as u64, limits::ELEMENTS, "vertices")?;
            }
            limits::check(counts.primitives.iter().sum::<usize>() as u64, limits::ELEMENTS, "primitives")?;
            limits::check(outline.materials.len() as u64, limits::MATERIALS, "materials")?;
        }
        outline.before.push(counts);
        if let Some((word, line)) = unknown {
            if counts.vertices[0] == 0 {
                let cause = format!(
                    "this is not a model in a format that frusta reads: {word} is not an OBJ statement"
                );
                return Err(Error::invalid(cause).at_line(line));
            }
            context.warn(
                Error::invalid(format!(
                    "lines that are not OBJ statements are skipped, the first with {word}"
                ))
                .at_line(line),
            );
        }
        if outline.materials.is_empty() {
            outline.materials.push(state.material);
        }
        Ok(outline)
    }

    fn follow(&mut self, item: &mut Item, counts: &mut Counts, state: &mut State, draft: &mut Draft) {
        let mention = |name: &mut String, line: u32| Mention {
            name: std::mem::take(name),
            line: counts.lines + u64::from(line),
        };
        match item {
            Item::Library(name, line) => self.libraries.push(mention(name, *line)),
            Item::Material(name, line) => {
                state.material = Some(mention(name, *line));
                state.material_number = None;
            }
            Item::Object(name) => {
                state.object = std::mem::take(name);
                state.group.clear();
                state.object_number = None;
            }
            Item::Group(name) => {
                state.group = std::mem::take(name);
                state.object_number = None;
            }
            Item::Smoothing(smoothing) => {
                let first = counts.primitives[Kind::Triangles as usize];
                self.smoothing.pop_if(|last| last.0 == first);
                if self.smoothing.last().is_none_or(|last| last.1 != *smoothing) {
                    self.smoothing.push((first, *smoothing));
                }
            }
            Item::Elements(run) => {
                let material = *state.material_number.get_or_insert_with(|| {
                    let name = state.material.as_ref().map(|mention| mention.name.clone());
                    *state.material_numbers.entry(name).or_insert_with(|| {
                        self.materials.push(state.material.clone());
                        self.materials.len() as u32 - 1
                    })
                });
                let object = *state.object_number.get_or_insert_with(|| {
                    *state.object_numbers.entry(object_name(&state.object, &state.group)).or_insert_with_key(
                        |name| {
                            draft.objects.push(name.clone());
                            draft.objects.len() as u32 - 1
                        },
                    )
                });
                let first = &mut counts.primitives[run.kind as usize];
                draft.begin_part(
                    run.kind,
                    Part { first: *first as u32, material, object, colors: VertexColors::Unused },
                );
                *first += run.primitive_count();
                self.has_polygons |= run.kind == Kind::Triangles && run.corners > 3;
            }
        }
    }
}

/// A group inside an object is named after both.
fn object_name(object: &str, group: &str) -> String {
    match (object, group) {
        ("", name) | (name, "") => name.to_owned(),
        _ if object == group => object.to_owned(),
        _ => format!("{object}/{group}"),
    }
}
