//! Where an animation takes its meshes: their scouts are followed through the keys, and between them.
//!
//! The times do not depend on which frames are asked for, so neither does the framing.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::outline::Outline;
use super::scouts::{self, CELLS_OF_WHOLE};
use crate::error::Result;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::positions::Positions;
use crate::load::rig::{Anchor, Deformed, Flexible, Mover, Rig, Skeleton};
use crate::memory::{extend, with_capacity};
use crate::parallel;
use crate::scene::{Bounds, Material, Mesh, Model, Piece, VertexColors};

/// Points, weights and matrices at all the times together. It keeps the work from growing with the
/// keys times the meshes.
const MOST_WORK: usize = 1 << 24;
/// A bone costs as much as this many points.
const WORK_OF_BONE: usize = 16;
const LEAST_TIMES: usize = 32;
/// Few keys are filled in to about this many times, since curves and turns bulge between them.
const USUAL_TIMES: usize = 256;
/// Fixed, so that the outline does not depend on the number of threads.
const TASKS: usize = 16;
/// With more rigid pieces than this, each is a speck.
const CROWD: usize = 4096;
/// A share of the hull's diagonal, for what falls between the times and between the scouts.
const SLACK: f64 = 0.02;

/// A mover, with its scouts for vertices.
enum Scouted<'a> {
    Rigid { anchor: &'a Anchor, points: Arc<Vec<DVec3>>, bounds: Bounds },
    Deformed { mesh: &'a Deformed, primitives: Arc<Vec<Flexible>> },
}

/// One of a [`Model`]'s `sweeps`.
///
/// `pieces` has the model's piece for each of the rigs' movers. `None` if no finite vertex moves.
pub(super) fn sweep(rigs: &[Rig], pieces: &[usize], model: &Model, at_rest: Bounds) -> Result<Option<Piece>> {
    if pieces.is_empty() {
        return Ok(None);
    }
    let mut scouting = Scouting {
        whole: at_rest,
        is_crowd: pieces.len() > CROWD,
        rigid: HashMap::new(),
        deformed: HashMap::new(),
    };
    let mut pieces = pieces.iter().map(|&piece| &model.pieces[piece]);
    let mut scouted = Vec::new();
    for rig in rigs {
        let mut movers = with_capacity(rig.movers.len())?;
        for (mover, piece) in rig.movers.iter().zip(&mut pieces) {
            movers.push(scouting.scout(mover, piece)?);
        }
        scouted.push((rig, movers));
    }

    let work_of = |(rig, movers): &(&Rig, Vec<Scouted>)| {
        WORK_OF_BONE * rig.bones.len() + movers.iter().map(Scouted::work).sum::<usize>()
    };
    let times = times(rigs, (MOST_WORK / scouted.iter().map(work_of).sum::<usize>()).max(LEAST_TIMES))?;
    let follow = |times: &[f64]| -> Result<(Vec<DVec3>, Bounds)> {
        let mut outline = Outline::default();
        let mut boxes = Bounds::EMPTY;
        for &time in times {
            for (rig, movers) in &scouted {
                let skeleton = Skeleton::new(&rig.bones, time)?;
                movers.iter().try_for_each(|mover| mover.follow(&skeleton, &mut outline, &mut boxes))?;
            }
        }
        Ok((outline.points(), boxes))
    };

    let mut outline = Outline::default();
    let mut hull = Bounds::EMPTY;
    for followed in parallel::map(times.chunks(times.len().div_ceil(TASKS)), follow) {
        let (points, boxes) = followed?;
        outline.add(points.into_iter())?;
        hull = hull.union(boxes);
    }
    let outline = outline.points();
    let hull = outline.iter().copied().fold(hull, Bounds::including);
    let slack = DVec3::splat(SLACK * hull.size().length());
    let hull = Bounds { min: hull.min - slack, max: hull.max + slack };
    (!outline.is_empty()).then(|| into_piece(outline, hull)).transpose()
}

fn into_piece(outline: Vec<DVec3>, hull: Bounds) -> Result<Piece> {
    let mut draft = Draft {
        points: (0..outline.len() as u32).collect(),
        positions: Positions::Wide(outline),
        known_bulk: Some(None),
        ..Draft::default()
    };
    draft.set_single_part(0, 0, VertexColors::Unused);
    let mut shape = draft.into_shape([Material::default()].into())?;
    shape.bounds = hull;
    let mesh = Mesh::new(shape, None);
    Ok(Piece {
        mesh,
        model_from_mesh: DAffine3::IDENTITY,
        first_object: 0,
        is_stray: false,
        is_moving: false,
    })
}

/// About `most` at most: every key and some between, or else keys at even strides, and the last.
fn times(rigs: &[Rig], most: usize) -> Result<Vec<f64>> {
    let mut keys = vec![0.0];
    for times in rigs.iter().flat_map(|rig| &rig.key_times) {
        extend(&mut keys, times.iter().map(|&time| f64::from(time)))?;
    }
    keys.sort_unstable_by(f64::total_cmp);
    keys.dedup();
    let last = keys.last().copied();
    if 2 * keys.len() > most {
        return Ok(keys.iter().copied().step_by(keys.len().div_ceil(most)).chain(last).collect());
    }
    let steps = (USUAL_TIMES.min(most) / keys.len()).max(2);
    let between = keys.windows(2).flat_map(|pair| {
        (0..steps).map(move |step| pair[0] + (pair[1] - pair[0]) * step as f64 / steps as f64)
    });
    Ok(between.chain(last).collect())
}

/// Copies of a mesh share its scouts, which are known by its address.
struct Scouting {
    whole: Bounds,
    is_crowd: bool,
    rigid: HashMap<(usize, usize), Arc<Vec<DVec3>>>,
    deformed: HashMap<usize, Arc<Vec<Flexible>>>,
}

impl Scouting {
    fn scout<'a>(&mut self, mover: &'a Mover, piece: &Piece) -> Result<Scouted<'a>> {
        match mover {
            Mover::Rigid(anchor) => {
                let shape = piece.mesh.shape();
                let key @ (_, cells) =
                    (piece.mesh.address(), self.cells_for(shape.bounds.placed(&piece.model_from_mesh)));
                let points = match self.rigid.entry(key) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(place) => place.insert(Arc::new(scouts::of_rigid(&shape.geometry, cells)?)),
                };
                Ok(Scouted::Rigid { anchor, points: points.clone(), bounds: shape.bounds })
            }
            Mover::Deformed(mesh) => {
                let primitives = match self.deformed.entry(Arc::as_ptr(&mesh.primitives).addr()) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(place) => place.insert(Arc::new(
                        mesh.primitives.iter().map(scouts::of_flexible).collect::<Result<_>>()?,
                    )),
                };
                Ok(Scouted::Deformed { mesh, primitives: primitives.clone() })
            }
        }
    }

    /// What an outline misses falls with the square of its cells, and a small part has little to miss.
    fn cells_for(&self, part: Bounds) -> usize {
        let share = part.size().length() / self.whole.size().length();
        match self.is_crowd {
            true => 2,
            // One that has no size at rest may grow to any.
            false if !(share > 0.0 && share < 1.0) => CELLS_OF_WHOLE,
            false => ((CELLS_OF_WHOLE as f64 * share.sqrt()).ceil() as usize).max(3),
        }
    }
}

impl Scouted<'_> {
    fn work(&self) -> usize {
        match self {
            Self::Rigid { points, .. } => WORK_OF_BONE + points.len(),
            Self::Deformed { mesh, primitives } => {
                let of_primitive = |own: &Flexible| {
                    let changes: usize = own.targets.iter().map(|target| 1 + target.positions.len()).sum();
                    own.primitive.positions.len() + own.influences.len() + changes
                };
                WORK_OF_BONE * (1 + mesh.joints.len()) + primitives.iter().map(of_primitive).sum::<usize>()
            }
        }
    }

    /// A turned mesh has a box that reaches past its vertices, which `boxes` takes in.
    fn follow(&self, skeleton: &Skeleton, outline: &mut Outline, boxes: &mut Bounds) -> Result<()> {
        match self {
            Self::Rigid { anchor, points, bounds } => {
                let pose = DAffine3::from_mat4(skeleton.model_from(anchor));
                *boxes = boxes.union(bounds.placed(&pose));
                outline.add(points.iter().map(|&point| pose.transform_point3(point)))
            }
            Self::Deformed { mesh, primitives } => {
                let deformation = mesh.deformation(skeleton)?;
                primitives.iter().try_for_each(|own| outline.add(own.positions(&deformation)?.into_iter()))
            }
        }
    }
}
