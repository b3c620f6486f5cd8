//! The instances that one view may see, each with its transforms and its ids.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DMat3, DVec3, DVec4, Vec4};

use super::id_map::IdMap;
use super::optics::Projection;
use super::view::View;
use crate::parallel;
use crate::scene::{Bounds, Instance, Shape, Stage};

const DRAWS_A_TASK: usize = 1024;

/// Past this many clusters in more than a few draws, bundles are binned in their place.
const MOST_CLUSTERS_BINNED: usize = 1 << 19;
const FEW_DRAWS: usize = 16;

/// How many primitives a round takes. Padding may double their ids, which must stay below 2^30.
const PRIMITIVES_A_ROUND: usize = 1 << 29;

/// One instance.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Draw {
    /// From its mesh's positions to clip x, clip y, `t` and w.
    pub(super) rows: [Vec4; 4],
    /// The size of the numbers that the rows add to a position, which bounds their rounding.
    pub(super) reach: f32,
    /// Negative if its fronts wind clockwise on the screen.
    pub(super) winding: f32,
    /// Its primitives' ids count from here.
    pub(super) first_id: i32,
    /// Indices into the stage's lists.
    pub instance: u32,
    pub shape: u32,
}

/// Three rows from a mesh's positions to stage space, and three for its normals. Those end in the
/// sign of the pose's determinant.
pub(crate) type PoseRows = [[f32; 4]; 6];

/// Draws that share one range of ids. Only a view of a billion primitives has several.
pub(crate) struct Round<'a> {
    pub(super) draws: Range<u32>,
    pub ids: IdMap<'a>,
}

pub(crate) struct Draws<'a> {
    pub stage: &'a Stage,
    pub list: Vec<Draw>,
    /// For each draw, unless the scene is one mesh that stays where it is.
    pub poses: Vec<PoseRows>,
    pub rounds: Vec<Round<'a>>,
    /// Whether bundles are binned, and not clusters.
    pub(super) is_crowded: bool,
    /// How many of those there are up to the end of each draw.
    pub(super) ends: Vec<usize>,
}

impl<'a> Draws<'a> {
    /// Instances count as in view up to `margin` pixels beside the picture.
    pub fn new(stage: &'a Stage, view: &View, margin: f32) -> Self {
        let seen = in_view(stage, view, margin);
        let mut list = vec![Draw::zeroed(); seen.len()];
        let mut poses = vec![PoseRows::zeroed(); seen.len()];
        let pieces = list.chunks_mut(DRAWS_A_TASK).zip(poses.chunks_mut(DRAWS_A_TASK));
        parallel::for_each(pieces.zip(seen.chunks(DRAWS_A_TASK)), |((draws, poses), numbers)| {
            for ((draw, pose), &number) in draws.iter_mut().zip(poses).zip(numbers) {
                (*draw, *pose) = place(stage, view, number);
            }
        });
        if stage.still_shape().is_some() {
            poses.clear();
        }

        let shape_of = |draw: &Draw| &*stage.shapes[draw.shape as usize];
        prepare(stage, &list);
        let cluster_count: usize = list.iter().map(|draw| shape_of(draw).clusters().list.len()).sum();
        let is_crowded = cluster_count > MOST_CLUSTERS_BINNED && list.len() > FEW_DRAWS;
        let mut end = 0;
        let ends = list.iter().map(|draw| {
            let clusters = shape_of(draw).clusters();
            end += if is_crowded { clusters.bundles.len() } else { clusters.list.len() };
            end
        });
        let ends = ends.collect();
        let rounds = number_in_rounds(stage, &mut list);
        Self { stage, list, poses, rounds, is_crowded, ends }
    }

    /// Makes a front whatever winds counter-clockwise on the screen, as OpenGL does.
    pub fn ignore_mirrors(&mut self) {
        self.list.iter_mut().for_each(|draw| draw.winding = 1.0);
    }

    #[inline(always)]
    pub fn shape_of(&self, draw: &Draw) -> &'a Shape {
        &self.stage.shapes[draw.shape as usize]
    }

    #[inline(always)]
    pub fn instance(&self, draw: u32) -> &'a Instance {
        &self.stage.instances[self.list[draw as usize].instance as usize]
    }

    /// The ids of the whole view, unless it takes several rounds.
    pub fn ids(&self) -> Option<&IdMap<'a>> {
        match &self.rounds[..] {
            [only] => Some(&only.ids),
            _ => None,
        }
    }
}

/// The numbers of the instances whose boxes are not wholly beyond one side of the view.
fn in_view(stage: &Stage, view: &View, margin: f32) -> Vec<u32> {
    // Far above the rounding of the transforms that follow.
    const SLACK: f64 = 1e-5;
    let [x, y, t, w] = view.exact_rows;
    let sides = ((margin + 1.0) / view.half + 1.0).as_dvec2();
    let [least, greatest] = view.t_range.map(f64::from);
    let divisor = if view.projection == Projection::Perspective { DVec4::W } else { w };
    let planes = [w * sides.x + x, w * sides.x - x, w * sides.y + y, w * sides.y - y]
        .into_iter()
        .chain([t - divisor * least, divisor * greatest - t]);
    let planes: Vec<(DVec3, f64)> = planes.map(|plane| (plane.truncate(), plane.w)).collect();

    let is_seen = |bounds: &Bounds| {
        if let Some(lens) = &view.lens {
            let middle = (bounds.center() - view.origin).extend(1.0);
            let radius = bounds.size().length() / 2.0 * f64::from(view.unit);
            return lens.may_see(DVec3::new(x.dot(middle), y.dot(middle), t.dot(middle)), radius);
        }
        planes.iter().all(|&(normal, offset)| {
            let terms = (bounds.corner_toward(normal) - view.origin) * normal;
            terms.element_sum() + offset >= -SLACK * terms.abs().element_sum()
        })
    };
    let seen = (0..).zip(&stage.boxes).filter(|(_, bounds)| !bounds.is_empty() && is_seen(bounds));
    seen.map(|(number, _)| number).collect()
}

fn place(stage: &Stage, view: &View, number: u32) -> (Draw, PoseRows) {
    let instance = &stage.instances[number as usize];
    let pose = view.stage_from_mesh(stage, instance);
    let rows = view.rows_through(&pose);
    // A row that ignores the position rounds it all alike.
    let reach_squared = |row: &DVec4| match row.truncate().length_squared() {
        0.0 => 0.0,
        squared => row.w * row.w / squared,
    };
    let (normals, handedness) = normal_matrix(pose.matrix3);
    let draw = Draw {
        rows: rows.map(DVec4::as_vec4),
        reach: rows.iter().map(reach_squared).fold(0.0, f64::max).sqrt() as f32,
        winding: if view.is_mirrored { -handedness } else { handedness } as f32,
        first_id: 0,
        instance: number,
        shape: instance.shape,
    };
    let [a, b, c] = rows_of(pose);
    let [d, e, f] = rows_of(DAffine3 { matrix3: normals, translation: DVec3::splat(handedness) });
    (draw, [a, b, c, d, e, f])
}

pub(crate) fn rows_of(DAffine3 { matrix3, translation }: DAffine3) -> [[f32; 4]; 3] {
    [0, 1, 2].map(|k| matrix3.row(k).extend(translation[k]).as_vec4().to_array())
}

/// The inverse transpose at a size near 1, and the sign of the determinant. A flattened mesh has lost
/// its normals, and a matrix of zeros gives it those of its faces.
fn normal_matrix(DMat3 { x_axis: x, y_axis: y, z_axis: z }: DMat3) -> (DMat3, f64) {
    const FLAT: f64 = 1e-12;
    let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    let determinant = x.dot(cofactors.x_axis);
    if determinant * determinant <= FLAT * FLAT * x.length_squared() * y.length_squared() * z.length_squared()
    {
        return (DMat3::ZERO, 1.0);
    }
    let size = cofactors.x_axis.abs().max(cofactors.y_axis.abs()).max(cofactors.z_axis.abs()).max_element();
    (cofactors * (determinant.signum() / size), determinant.signum())
}

/// Builds the clusters that are lacking, several shapes at once.
fn prepare(stage: &Stage, draws: &[Draw]) {
    let lacking =
        draws.iter().map(|draw| draw.shape as usize).filter(|&shape| !stage.shapes[shape].is_prepared());
    let mut lacking: Vec<usize> = lacking.collect();
    lacking.sort_unstable();
    lacking.dedup();
    parallel::for_each(lacking.into_iter(), |shape| _ = stage.shapes[shape].clusters());
}

fn number_in_rounds<'a>(stage: &'a Stage, draws: &mut [Draw]) -> Vec<Round<'a>> {
    let mut starts = vec![0];
    let mut count = 0;
    for (number, draw) in (0..).zip(&*draws) {
        let own = stage.shapes[draw.shape as usize].geometry.primitive_count();
        if count > 0 && count + own > PRIMITIVES_A_ROUND {
            starts.push(number);
            count = 0;
        }
        count += own;
    }

    let first_id = if starts.len() > 1 { IdMap::FIRST_OF_A_ROUND } else { 0 };
    let ends = starts.iter().copied().skip(1).chain([draws.len() as u32]);
    let round = |(&start, end): (&u32, u32)| {
        let own = &mut draws[start as usize..end as usize];
        let shapes: Vec<u32> = own.iter().map(|draw| draw.shape).collect();
        let ids = IdMap::new(stage, &shapes, start, first_id, |place, id| own[place].first_id = id);
        Round { draws: start..end, ids }
    };
    starts.iter().zip(ends).map(round).collect()
}
