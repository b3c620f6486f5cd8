//! What one block of an OBJ's lines says, before the blocks are joined.

use glam::{DVec3, Vec2, Vec3, Vec4};

use crate::error::Error;
use crate::load::geometry::draft::Kind;
use crate::load::geometry::normals::Smoothing;

/// An index as the file gives it: absent, counted from the file's start, or from the block's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Index(u32);

impl Index {
    pub const ABSENT: Self = Self(u32::MAX);
    const RELATIVE: u32 = 1 << 31;
    /// Beyond any count that the limits allow.
    const FAR: i64 = (1 << 30) - 2;

    /// `count` is how many values the block has so far. Zero is no index.
    #[inline]
    pub fn new(written: i64, count: usize) -> Self {
        match written {
            0 => Self::ABSENT,
            1.. => Self((written.min(Self::FAR) - 1) as u32),
            _ => Self(
                Self::RELATIVE | ((count as i64 + written).clamp(-Self::FAR, Self::FAR) + Self::FAR) as u32,
            ),
        }
    }

    /// From 0, where `before` values came before the block. It may be out of range either way.
    #[inline]
    pub fn resolve(self, before: usize) -> i64 {
        if self.is_relative() {
            i64::from(self.0 & !Self::RELATIVE) - Self::FAR + before as i64
        } else {
            self.0.into()
        }
    }

    #[inline]
    pub fn is_relative(self) -> bool {
        self.0 & Self::RELATIVE != 0
    }
}

/// Faces, polylines or point lists of one size, on consecutive lines.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub kind: Kind,
    pub corners: u32,
    pub count: u32,
    /// Of the first, counted from the block's start.
    pub line: u32,
}

impl Run {
    pub fn primitive_count(&self) -> usize {
        let spent = [2, 1, 0][self.kind as usize];
        (self.corners - spent) as usize * self.count as usize
    }
}

#[derive(Debug)]
pub(super) enum Item {
    Elements(Run),
    Material(String, u32),
    Library(String, u32),
    Object(String),
    Group(String),
    Smoothing(Smoothing),
}

/// The indices of an attribute at a block's corners.
#[derive(Default)]
pub(super) enum Indices {
    #[default]
    Absent,
    /// Written as the positions' are, as in most large files.
    AsPositions,
    Listed(Vec<Index>),
}

#[derive(Default)]
pub(super) struct Block {
    pub positions: Vec<DVec3>,
    /// As written, NaN where a vertex has none. It may end before `positions` does.
    pub colors: Vec<Vec4>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    /// Of positions, for every corner of every element.
    pub corners: Vec<Index>,
    /// Of texture coordinates and of normals.
    pub attributes: [Indices; 2],
    pub items: Vec<Item>,
    pub line_count: u32,
    /// The first line with each cause for a warning.
    pub warnings: Vec<(&'static str, u32)>,
    /// The first keyword that OBJ does not have, and its line.
    pub unknown: Option<(String, u32)>,
    /// Parsing stops at the first, on the block's last counted line.
    pub error: Option<Error>,
}

impl Block {
    pub fn warn(&mut self, cause: &'static str, line: u32) {
        if self.warnings.iter().all(|&(known, _)| known != cause) {
            self.warnings.push((cause, line));
        }
    }

    /// Adds a corner with these written indices of position, texture coordinate and normal.
    pub fn push_corner(&mut self, [position, uv, normal]: [i64; 3]) {
        let position = Index::new(position, self.positions.len());
        let own = [Index::new(uv, self.uvs.len()), Index::new(normal, self.normals.len())];
        for (indices, index) in self.attributes.iter_mut().zip(own) {
            match indices {
                Indices::Absent if index == Index::ABSENT => {}
                Indices::AsPositions if index == position => {}
                Indices::Listed(list) => list.push(index),
                _ => indices.change(&self.corners, index, position),
            }
        }
        self.corners.push(position);
    }

    /// [`Self::push_corner`] for several, which is quicker while they are written as those before them.
    #[inline(always)]
    pub fn push_corners(&mut self, corners: &[[i32; 3]]) {
        let mut goes_on = true;
        for (kind, attribute) in (1..).zip(&self.attributes) {
            goes_on &= match attribute {
                Indices::Absent => corners.iter().all(|corner| corner[kind] == 0),
                Indices::AsPositions => {
                    corners.iter().all(|corner| corner[0] > 0 && corner[kind] == corner[0])
                }
                Indices::Listed(_) => true,
            };
        }
        if !goes_on {
            return corners.iter().for_each(|corner| self.push_corner(corner.map(i64::from)));
        }

        let counts = [self.positions.len(), self.uvs.len(), self.normals.len()];
        for corner in corners {
            self.corners.push(Index::new(corner[0].into(), counts[0]));
        }
        for (kind, attribute) in (1..).zip(&mut self.attributes) {
            if let Indices::Listed(list) = attribute {
                for corner in corners {
                    list.push(Index::new(corner[kind].into(), counts[kind]));
                }
            }
        }
    }

    /// Makes an element of the last `corners` corners.
    #[inline(always)]
    pub fn push_element(&mut self, kind: Kind, corners: u32, line: u32) {
        match self.items.last_mut() {
            Some(Item::Elements(run))
                if (run.kind, run.corners, run.line + run.count) == (kind, corners, line) =>
            {
                run.count += 1
            }
            _ => self.items.push(Item::Elements(Run { kind, corners, count: 1, line })),
        }
    }
}

impl Indices {
    #[cold]
    fn change(&mut self, earlier: &[Index], index: Index, position: Index) {
        let mut list = match self {
            _ if earlier.is_empty() && index == position => return *self = Self::AsPositions,
            Self::AsPositions => earlier.to_vec(),
            _ => vec![Index::ABSENT; earlier.len()],
        };
        list.push(index);
        *self = Self::Listed(list);
    }

    /// `None` if all are absent.
    pub fn list<'a>(&'a self, positions: &'a [Index]) -> Option<&'a [Index]> {
        match self {
            Self::Absent => None,
            Self::AsPositions => Some(positions),
            Self::Listed(list) => Some(list),
        }
    }
}
