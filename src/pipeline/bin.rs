//! Filing clusters, and the triangles of large ones, under the rows of tiles that they touch.

use glam::DVec3;
use rayon::prelude::*;

use super::clip::{ClipVertex, clip_triangle};
use super::cull::{Footprint, Placement, beyond_planes, place_cluster, place_packet};
use super::stroke::{Stroke, for_each_stroke};
use super::transform::{ClipPoints, Packet, Snapped, transform};
use super::{NOTHING, Pass, Rect, TILE};
use crate::scene::{Class, Cluster};
use crate::simd::*;

/// A cluster that touches more tiles than this is transformed once, not by each of them.
const MOST_TILES_TO_DEFER: usize = 4;

/// Enough to even out the work when the large clusters are bunched together.
const CHUNKS_A_THREAD: usize = 8;
const LEAST_CLUSTERS_A_CHUNK: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Item {
    /// Its first slot and how many it has, so that drawing need not fetch the cluster itself.
    Cluster(u32, u8),
    /// These two are indices into the chunk that holds the entry.
    Packet(u32),
    Stroke(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub footprint: Footprint,
    pub item: Item,
    pub class: Class,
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
    /// The columns of tiles between which a row of tiles has all its entries.
    pub fn busy(&self, row: usize) -> std::ops::Range<usize> {
        let rows = || self.chunks.iter().map(|chunk| &chunk.rows[row]).filter(|row| !row.entries.is_empty());
        let [first, last] = [rows().map(|row| row.left).min(), rows().map(|row| row.right).max()]
            .map(|end| end.map(|end| usize::from(end) / TILE));
        first.zip(last).map_or(0..0, |(first, last)| first..last + 1)
    }

    pub fn fill(&mut self, isa: Isa, pass: &Pass) {
        let clusters = &pass.clusters.list;
        let chunk_count = CHUNKS_A_THREAD * rayon::current_num_threads();
        let chunk_size = clusters.len().div_ceil(chunk_count).max(LEAST_CLUSTERS_A_CHUNK);
        self.chunks.resize_with(clusters.len().div_ceil(chunk_size), Chunk::default);
        let tasks = self.chunks.par_iter_mut().zip(clusters.par_chunks(chunk_size));
        tasks.with_max_len(1).for_each(|(chunk, clusters)| {
            chunk.clear(pass.view.height.div_ceil(TILE));
            dispatch!(isa, simd => chunk.fill(simd, pass, clusters));
        });
    }
}

impl Chunk {
    fn clear(&mut self, row_count: usize) {
        if self.rows.len() < row_count {
            self.rows.resize_with(row_count, Row::default);
        }
        for row in &mut self.rows {
            row.entries.clear();
            (row.left, row.right) = (u16::MAX, 0);
        }
        self.packets.clear();
        self.strokes.clear();
    }

    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, pass: &Pass, clusters: &[Cluster]) {
        for cluster in clusters {
            match place_cluster(simd, pass, cluster) {
                Placement::Unseen => {}
                Placement::Within(footprint) if footprint.rect.tile_count() <= MOST_TILES_TO_DEFER => {
                    self.file(Entry {
                        footprint,
                        item: Item::Cluster(cluster.slots().start as u32, cluster.slots().len() as u8),
                        class: cluster.class,
                    });
                }
                _ if cluster.class.strokes || pass.wireframe => self.file_strokes(pass, cluster),
                _ => kernel!(simd, self.file_triangles(simd, pass, cluster)),
            }
        }
    }

    #[inline]
    fn file(&mut self, entry: Entry) {
        let Rect { left, top, right, bottom } = entry.footprint.rect;
        for row in &mut self.rows[usize::from(top) / TILE..=usize::from(bottom) / TILE] {
            row.entries.push(entry);
            (row.left, row.right) = (row.left.min(left), row.right.max(right));
        }
    }

    fn file_strokes(&mut self, pass: &Pass, cluster: &Cluster) {
        for_each_stroke(pass, cluster.slots(), |stroke, footprint| {
            self.file(Entry {
                footprint,
                item: Item::Stroke(self.strokes.len() as u32),
                class: cluster.class,
            });
            self.strokes.push(stroke);
        });
    }

    #[inline(always)]
    fn file_triangles<S: Simd>(&mut self, simd: S, pass: &Pass, cluster: &Cluster) {
        let mut packet = Packet::EMPTY;
        for first_slot in cluster.slots().step_by(LANES) {
            let corners = transform(simd, pass, first_slot..cluster.slots().end, &mut packet);
            let unclipped = each!(k < 3 => corners[k].need_no_clipping(pass.view));
            let whole = unclipped[0] & unclipped[1] & unclipped[2];
            if !whole.all_true() {
                let ids = ints(simd, packet.id);
                let mut skipped = whole | ids.simd_eq(NOTHING);
                let [a, b, c] = each!(k < 3 => beyond_planes(pass.view, corners[k], 0.0));
                for plane in 0..a.len() {
                    skipped |= a[plane] & b[plane] & c[plane];
                }
                for lane in SetLanes::of(!skipped) {
                    let kept = each!(k < 3 => unclipped[k].test(lane).then_some(packet.triangle(lane)[k]));
                    let pieces = clip(pass, packet.id[lane], kept, lane_of(&corners, lane));
                    self.file_packet(simd, pass, &pieces, cluster.class);
                }
                packet.id = *whole.select(ids, I::splat(simd, NOTHING));
            }
            self.file_packet(simd, pass, &packet, cluster.class);
        }
    }

    #[inline(always)]
    fn file_packet<S: Simd>(&mut self, simd: S, pass: &Pass, packet: &Packet, class: Class) {
        if let Some(footprint) = place_packet(simd, pass, packet) {
            self.file(Entry { footprint, item: Item::Packet(self.packets.len() as u32), class });
            self.packets.push(*packet);
        }
    }
}

#[inline(always)]
fn lane_of<S: Simd>(corners: &[ClipPoints<S>; 3], lane: usize) -> [DVec3; 3] {
    each!(k < 3 => DVec3::new(corners[k].x[lane].into(), corners[k].y[lane].into(), corners[k].t[lane].into()))
}

/// The pieces of a triangle. Corners that are `kept` stay where the fast path put them.
fn clip(pass: &Pass, id: i32, kept: [Option<Snapped>; 3], points: [DVec3; 3]) -> Packet {
    let indices = pass.mesh.triangles[id as usize];
    let corners = std::array::from_fn(|k| match kept[k] {
        snapped @ Some(_) => ClipVertex { point: points[k], snapped },
        None => ClipVertex::exact(pass.view, pass.mesh.positions[indices[k] as usize]),
    });
    // Six planes leave at most nine vertices, and so seven pieces.
    let (mut pieces, mut lanes) = (Packet::EMPTY, 0..LANES);
    clip_triangle(pass.view, corners, |piece| {
        if let Some(lane) = lanes.next() {
            pieces.set_triangle(lane, id, piece);
        }
    });
    pieces
}
