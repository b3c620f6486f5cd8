//! Filing clusters, and the triangles of large ones, under the rows of tiles that they touch.

use std::ops::Range;

use glam::DVec3;

use super::clip::{ClipVertex, clip_triangle};
use super::cull::{Placement, place_cluster, place_packet};
use super::packet::Packet;
use super::pass::Pass;
use super::rect::{Footprint, Rect};
use super::stroke::{Stroke, for_each_stroke};
use super::tile::TILE;
use super::transform::{ClipPoints, transform};
use super::units::NOTHING;
use crate::parallel;
use crate::scene::{Cluster, RasterState};
use crate::simd::*;

/// A cluster that touches more tiles than this is transformed once, not by each of them.
const MOST_TILES_TO_DEFER: usize = 4;

/// Enough to even out the work when the large clusters are bunched together.
const CHUNKS_A_THREAD: usize = 8;
const LEAST_CLUSTERS_A_CHUNK: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Item {
    /// Its slots, so that drawing need not fetch the cluster itself.
    Cluster {
        first_slot: u32,
        count: u8,
    },
    /// These two are indices into the chunk that holds the entry.
    Packet(u32),
    Stroke(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub footprint: Footprint,
    pub item: Item,
    pub state: RasterState,
}

/// The entries in one row of tiles, and the first and the last column of pixels that they touch.
#[derive(Default)]
pub(super) struct Row {
    pub entries: Vec<Entry>,
    pub left: u16,
    pub right: u16,
}

/// What one task filed. Tiles read the chunks in order, so their number changes nothing.
#[derive(Default)]
pub(super) struct Chunk {
    pub rows: Vec<Row>,
    pub packets: Vec<Packet>,
    pub strokes: Vec<Stroke>,
}

#[derive(Default)]
pub(crate) struct Bins {
    pub(super) chunks: Vec<Chunk>,
}

impl Bins {
    pub fn fill(&mut self, isa: Isa, pass: &Pass) {
        let clusters = &pass.clusters.list;
        let chunk_count = CHUNKS_A_THREAD * rayon::current_num_threads();
        let chunk_size = clusters.len().div_ceil(chunk_count).max(LEAST_CLUSTERS_A_CHUNK);
        self.chunks.resize_with(clusters.len().div_ceil(chunk_size), Chunk::default);
        parallel::for_each(self.chunks.iter_mut().zip(clusters.chunks(chunk_size)), |(chunk, clusters)| {
            chunk.clear(pass.view.height.div_ceil(TILE));
            dispatch!(isa, simd => chunk.file_clusters(simd, pass, clusters));
        });
    }

    /// The columns of tiles between which a row of tiles has all its entries.
    pub fn busy(&self, row: usize) -> Range<usize> {
        let rows = || self.chunks.iter().map(|chunk| &chunk.rows[row]).filter(|row| !row.entries.is_empty());
        let left = rows().map(|row| usize::from(row.left)).min();
        let right = rows().map(|row| usize::from(row.right)).max();
        left.zip(right).map_or(0..0, |(left, right)| left / TILE..right / TILE + 1)
    }
}

impl Chunk {
    fn clear(&mut self, row_count: usize) {
        if self.rows.len() < row_count {
            self.rows.resize_with(row_count, Row::default);
        }
        for row in &mut self.rows {
            row.entries.clear();
            row.left = u16::MAX;
            row.right = 0;
        }
        self.packets.clear();
        self.strokes.clear();
    }

    #[inline]
    fn file(&mut self, entry: Entry) {
        let Rect { left, top, right, bottom } = entry.footprint.rect;
        for row in &mut self.rows[usize::from(top) / TILE..=usize::from(bottom) / TILE] {
            row.entries.push(entry);
            row.left = row.left.min(left);
            row.right = row.right.max(right);
        }
    }

    fn file_clusters<S: Simd>(&mut self, simd: S, pass: &Pass, clusters: &[Cluster]) {
        kernel!(simd, {
            for cluster in clusters {
                match place_cluster(simd, pass, cluster) {
                    Placement::Unseen => {}
                    Placement::Within(footprint) if footprint.rect.tile_count() <= MOST_TILES_TO_DEFER => {
                        let item = Item::Cluster { first_slot: cluster.first_slot, count: cluster.count };
                        self.file(Entry { footprint, item, state: cluster.state });
                    }
                    _ if pass.strokes(cluster.state) => self.file_strokes(pass, cluster),
                    _ => self.file_triangles(simd, pass, cluster),
                }
            }
        });
    }

    fn file_strokes(&mut self, pass: &Pass, cluster: &Cluster) {
        for_each_stroke(pass, cluster.slots(), &mut |stroke, footprint| {
            let item = Item::Stroke(self.strokes.len() as u32);
            self.file(Entry { footprint, item, state: cluster.state });
            self.strokes.push(stroke);
        });
    }

    fn file_triangles<S: Simd>(&mut self, simd: S, pass: &Pass, cluster: &Cluster) {
        kernel!(simd, {
            let mut packet = Packet::EMPTY;
            for first_slot in cluster.slots().step_by(LANES) {
                let corners = transform(simd, pass, first_slot..cluster.slots().end, &mut packet);
                let unclipped = each!(k < 3 => corners[k].need_no_clipping(pass.view));
                let whole = unclipped[0] & unclipped[1] & unclipped[2];
                if !whole.all() {
                    let unclipped = each!(k < 3 => unclipped[k].lanes());
                    self.file_clipped(simd, pass, &packet, &corners, unclipped, cluster.state);
                    packet.ids = whole.select(packet.ids.load(simd), NOTHING).store();
                }
                self.file_packet(simd, pass, &packet, cluster.state);
            }
        });
    }

    /// Files the pieces of each triangle that has a corner to clip, unless it is wholly out of view.
    #[inline(never)]
    fn file_clipped<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        packet: &Packet,
        corners: &[ClipPoints<S>; 3],
        unclipped: [LaneSet; 3],
        state: RasterState,
    ) {
        let in_all = |[a, b, c]: [LaneSet; 3]| a.within(b).within(c);
        let [first, second, third] = each!(k < 3 => corners[k].beyond_planes(pass.view, 0.0));
        let mut lanes = LaneSet::ALL.without(in_all(unclipped));
        for ((a, b), c) in first.into_iter().zip(second).zip(third) {
            lanes = lanes.without(in_all([a, b, c]));
        }

        let points = each!(k < 3 => [corners[k].x.store(), corners[k].y.store(), corners[k].t.store()]);
        for lane in lanes.filter(|&lane| packet.ids[lane] != NOTHING) {
            self.file_packet(simd, pass, &pieces(pass, packet, lane, &points, unclipped), state);
        }
    }

    fn file_packet<S: Simd>(&mut self, simd: S, pass: &Pass, packet: &Packet, state: RasterState) {
        if let Some(footprint) = place_packet(simd, pass, packet) {
            self.file(Entry { footprint, item: Item::Packet(self.packets.len() as u32), state });
            self.packets.push(*packet);
        }
    }
}

/// What clipping leaves of one triangle, given each corner's clip x, y and `t`. Corners that are
/// `unclipped` stay where the fast path put them.
fn pieces(
    pass: &Pass,
    packet: &Packet,
    lane: usize,
    points: &[[Lanes<f32>; 3]; 3],
    unclipped: [LaneSet; 3],
) -> Packet {
    let id = packet.ids[lane];
    let corners = std::array::from_fn(|k| {
        if unclipped[k].contains(lane) {
            let point = DVec3::from(each!(axis < 3 => f64::from(points[k][axis][lane])));
            ClipVertex { point, snapped: Some(packet.vertex(lane, k)) }
        } else {
            let index = pass.mesh.triangles[id as usize][k];
            ClipVertex::exact(pass.view, pass.mesh.positions[index as usize])
        }
    });

    // Six planes leave at most nine vertices, and so seven pieces.
    let mut pieces = Packet::EMPTY;
    let mut free_lanes = 0..LANES;
    clip_triangle(pass.view, corners, |piece| {
        if let Some(lane) = free_lanes.next() {
            pieces.set_triangle(lane, id, piece);
        }
    });
    pieces
}
