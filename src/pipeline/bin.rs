//! Filing clusters, and the triangles of large ones, under the rows of tiles that they touch.

use std::ops::Range;

use glam::DVec4;

use super::clip::{ClipVertex, clip_triangle};
use super::cull::{Placement, place_box, place_packet};
use super::curved::CurvedPacket;
use super::lens::Lens;
use super::packet::Packet;
use super::pass::{Pass, Subject};
use super::rect::{Footprint, Rect};
use super::stroke::{Stroke, for_each_stroke};
use super::tile::TILE;
use super::transform::{ClipPoints, transform};
use super::units::NOTHING;
use crate::parallel;
use crate::scene::{Bundle, Cluster, RasterState};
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
    /// An index into its mesh's bundles.
    Bundle(u32),
    /// These two are indices into the chunk that holds the entry. Through a lens, its packets are the curved ones.
    Packet(u32),
    Stroke(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub footprint: Footprint,
    pub item: Item,
    pub state: RasterState,
    pub draw: u32,
}

impl Entry {
    #[inline(always)]
    pub fn of_cluster(cluster: &Cluster, footprint: Footprint, draw: u32) -> Self {
        let item = Item::Cluster { first_slot: cluster.first_slot, count: cluster.count };
        Self { footprint, item, state: cluster.state, draw }
    }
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
    pub curved: Vec<CurvedPacket>,
    pub strokes: Vec<Stroke>,
}

#[derive(Default)]
pub(crate) struct Bins {
    pub(super) chunks: Vec<Chunk>,
}

impl Bins {
    pub fn fill(&mut self, isa: Isa, pass: &Pass) {
        let count = pass.draws.ends.last().copied().unwrap_or(0);
        let chunk_count = CHUNKS_A_THREAD * rayon::current_num_threads();
        let chunk_size = count.div_ceil(chunk_count).max(LEAST_CLUSTERS_A_CHUNK);
        self.chunks.resize_with(count.div_ceil(chunk_size), Chunk::default);
        parallel::for_each(
            self.chunks.iter_mut().zip(parallel::pieces(count, chunk_size)),
            |(chunk, piece)| {
                chunk.clear(pass.view.height.div_ceil(TILE));
                dispatch!(isa, simd => chunk.file_piece(simd, pass, piece));
            },
        );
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
        self.curved.clear();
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

    /// Files a range of all the draws' clusters, or of their bundles.
    fn file_piece<S: Simd>(&mut self, simd: S, pass: &Pass, piece: Range<usize>) {
        let ends = &pass.draws.ends;
        let first = ends.partition_point(|&end| end <= piece.start);
        let mut start = first.checked_sub(1).map_or(0, |earlier| ends[earlier]);
        for (number, &end) in ends.iter().enumerate().skip(first) {
            let subject = pass.subject(number as u32);
            let own = piece.start.saturating_sub(start)..piece.end.min(end) - start;
            if pass.draws.is_crowded {
                own.for_each(|bundle| self.file_bundle(simd, pass, subject, bundle));
            } else {
                self.file_clusters(simd, pass, subject, &subject.clusters.list[own]);
            }
            if end >= piece.end {
                break;
            }
            start = end;
        }
    }

    fn file_bundle<S: Simd>(&mut self, simd: S, pass: &Pass, subject: Subject, number: usize) {
        let bundle = &subject.clusters.bundles[number];
        let Bundle { min, max, state, count, .. } = *bundle;
        match kernel!(simd, place_box(simd, pass, subject.draw, [min, max], state)) {
            Placement::Unseen => {}
            Placement::Within(footprint)
                if footprint.rect.tile_count() <= MOST_TILES_TO_DEFER * usize::from(count) =>
            {
                self.file(Entry {
                    footprint,
                    item: Item::Bundle(number as u32),
                    state,
                    draw: subject.number,
                });
            }
            _ => self.file_clusters(simd, pass, subject, &subject.clusters.list[bundle.clusters()]),
        }
    }

    fn file_clusters<S: Simd>(&mut self, simd: S, pass: &Pass, subject: Subject, clusters: &[Cluster]) {
        kernel!(simd, {
            for cluster in clusters {
                match place_box(simd, pass, subject.draw, [cluster.min, cluster.max], cluster.state) {
                    Placement::Unseen => {}
                    Placement::Within(footprint) if footprint.rect.tile_count() <= MOST_TILES_TO_DEFER => {
                        self.file(Entry::of_cluster(cluster, footprint, subject.number));
                    }
                    _ if pass.strokes(cluster.state) => self.file_strokes(pass, subject, cluster),
                    _ => match &pass.view.lens {
                        Some(lens) => self.file_curved(simd, pass, lens, subject, cluster),
                        None => self.file_triangles(simd, pass, subject, cluster),
                    },
                }
            }
        });
    }

    fn file_strokes(&mut self, pass: &Pass, subject: Subject, cluster: &Cluster) {
        for_each_stroke(pass, subject, cluster.slots(), cluster.state, &mut |stroke, footprint| {
            let item = Item::Stroke(self.strokes.len() as u32);
            self.file(Entry { footprint, item, state: cluster.state, draw: subject.number });
            self.strokes.push(stroke);
        });
    }

    #[inline(never)]
    fn file_curved<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        lens: &Lens,
        subject: Subject,
        cluster: &Cluster,
    ) {
        let mut packet = CurvedPacket::default();
        for first_slot in cluster.slots().step_by(LANES) {
            packet.transform(simd, lens, subject, first_slot..cluster.slots().end);
            if let Some(footprint) = packet.place(simd, pass) {
                let item = Item::Packet(self.curved.len() as u32);
                self.file(Entry { footprint, item, state: cluster.state, draw: subject.number });
                self.curved.push(packet);
            }
        }
    }

    fn file_triangles<S: Simd>(&mut self, simd: S, pass: &Pass, subject: Subject, cluster: &Cluster) {
        kernel!(simd, {
            let mut packet = Packet::EMPTY;
            for first_slot in cluster.slots().step_by(LANES) {
                let corners = transform(
                    simd,
                    pass.view.projection,
                    pass.view,
                    subject,
                    first_slot..cluster.slots().end,
                    &mut packet,
                );
                let unclipped = each!(k < 3 => corners[k].need_no_clipping(pass.view));
                let whole = unclipped[0] & unclipped[1] & unclipped[2];
                if !whole.all() {
                    let unclipped = each!(k < 3 => unclipped[k].lanes());
                    let file =
                        &mut |pieces: &Packet| self.file_packet(simd, pass, subject, pieces, cluster.state);
                    clip_packet(pass, subject, &packet, &corners, unclipped, file);
                    packet.ids = whole.select(packet.ids.load(simd), NOTHING).store();
                }
                self.file_packet(simd, pass, subject, &packet, cluster.state);
            }
        });
    }

    fn file_packet<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        subject: Subject,
        packet: &Packet,
        state: RasterState,
    ) {
        let Some(footprint) = place_packet(simd, pass, packet) else { return };
        let number = self.packets.len();
        self.file(Entry { footprint, item: Item::Packet(number as u32), state, draw: subject.number });
        self.packets.push(*packet);
        if subject.draw.winding < 0.0 {
            self.packets[number].turn_over();
        }
    }
}

/// Emits the pieces of each triangle that has a corner to clip, unless it is wholly out of view.
/// Corners that are `unclipped` stay where the fast path put them.
#[inline(never)]
fn clip_packet<S: Simd>(
    pass: &Pass,
    subject: Subject,
    packet: &Packet,
    corners: &[ClipPoints<S>; 3],
    unclipped: [LaneSet; 3],
    emit: &mut dyn FnMut(&Packet),
) {
    let in_all = |[a, b, c]: [LaneSet; 3]| a.within(b).within(c);
    let [first, second, third] = each!(k < 3 => corners[k].beyond_planes(pass.view, 0.0));
    let mut lanes = LaneSet::ALL.without(in_all(unclipped));
    for ((a, b), c) in first.into_iter().zip(second).zip(third) {
        lanes = lanes.without(in_all([a, b, c]));
    }

    let points = corners.map(|ClipPoints { x, y, t, w, .. }| [x.store(), y.store(), t.store(), w.store()]);
    let rows = pass.exact_rows(subject);
    for lane in lanes.filter(|&lane| packet.ids[lane] != NOTHING) {
        let id = packet.ids[lane];
        let indices = subject.mesh.triangles[(id - subject.draw.first_id) as usize];
        let corners = std::array::from_fn(|k| {
            if unclipped[k].contains(lane) {
                let point = DVec4::from(points[k].map(|axis| f64::from(axis[lane])));
                ClipVertex { point, snapped: Some(packet.vertex(lane, k)) }
            } else {
                ClipVertex::exact(&rows, subject.mesh.positions[indices[k] as usize])
            }
        });
        emit(&pieces(pass, id, corners));
    }
}

/// What clipping leaves of one triangle.
fn pieces(pass: &Pass, id: i32, corners: [ClipVertex; 3]) -> Packet {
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
