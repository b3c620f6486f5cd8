//! What stays the same through one drawing of a scene.

use glam::DVec4;

use super::draws::{Draw, Draws};
use super::pattern::Pattern;
use super::rect::Rect;
use super::units::Subpixels;
use super::view::View;
use crate::scene::{Clusters, Geometry, Glass, RasterState};
use crate::settings::{Cull, Settings, Shading};
use crate::simd::*;

/// One drawing of a scene: for the picture, for its maps, or from a light.
#[derive(Clone, Copy)]
pub(crate) struct Pass<'a> {
    pub draws: &'a Draws<'a>,
    pub view: &'a View,
    pub pattern: Pattern,
    /// `None` draws even the backs of single-sided materials.
    pub cull: Option<Cull>,
    /// Draws the edges of polygons instead of their faces.
    pub wireframe: bool,
    pub point_size: f32,
    /// The least and the most clear that is drawn.
    pub glass: [Glass; 2],
}

/// One draw of a pass, with its mesh.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    /// Its index among the draws.
    pub number: u32,
    pub draw: &'a Draw,
    pub mesh: &'a Geometry,
    pub clusters: &'a Clusters,
}

/// Which sides of triangles are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Sides {
    front: bool,
    back: bool,
}

impl Sides {
    pub fn has(self, is_front: bool) -> bool {
        if is_front { self.front } else { self.back }
    }

    /// Of triangles with these signed areas. The screen's y points down, so a front's is negative.
    #[inline(always)]
    pub fn draws<S: Simd>(self, area: Floats<S>) -> Mask<S> {
        let simd = area.simd();
        (area.simd_lt(0.0) & Mask::splat(simd, self.front))
            | (area.simd_gt(0.0) & Mask::splat(simd, self.back))
    }
}

impl<'a> Pass<'a> {
    pub fn new(draws: &'a Draws<'a>, view: &'a View, settings: &Settings) -> Self {
        Self {
            draws,
            view,
            pattern: Pattern::new(settings.samples),
            cull: Some(settings.cull),
            wireframe: settings.shading == Shading::Wireframe,
            point_size: settings.point_size,
            glass: [Glass::None, Glass::Clear],
        }
    }

    #[inline(always)]
    pub(super) fn subject(&self, number: u32) -> Subject<'a> {
        let draw = &self.draws.list[number as usize];
        let shape = self.draws.shape_of(draw);
        Subject { number, draw, mesh: &shape.geometry, clusters: shape.clusters() }
    }

    /// A draw's rows in 64 bits.
    pub(super) fn exact_rows(&self, subject: Subject) -> [DVec4; 4] {
        self.view
            .rows_through(&self.view.stage_from_mesh(self.draws.stage, self.draws.instance(subject.number)))
    }

    #[inline(always)]
    pub(super) fn sides(&self, state: RasterState) -> Sides {
        let front = self.cull != Some(Cull::Front);
        let back = self.cull.is_none_or(|cull| cull != Cull::Back && !state.single_sided);
        let is_drawn = (self.glass[0]..=self.glass[1]).contains(&state.glass);
        Sides { front: front && is_drawn, back: back && is_drawn }
    }

    /// Whether these primitives are drawn as lines and points.
    #[inline(always)]
    pub(super) fn strokes(&self, state: RasterState) -> bool {
        state.strokes || state.wireframe || self.wireframe
    }

    #[inline(always)]
    pub(super) fn picture(&self) -> Rect {
        Rect::new([0, 0], [self.view.width as i32 - 1, self.view.height as i32 - 1])
    }

    /// The picture's pixels that may have a sample in a box.
    #[inline(always)]
    pub(super) fn pixels_in(&self, min: [Subpixels; 2], max: [Subpixels; 2]) -> Option<Rect> {
        let left = min[0].first_pixel(self.pattern.greatest).max(0);
        let top = min[1].first_pixel(self.pattern.greatest).max(0);
        let right = max[0].last_pixel(self.pattern.least).min(self.view.width as i32 - 1);
        let bottom = max[1].last_pixel(self.pattern.least).min(self.view.height as i32 - 1);
        (left <= right && top <= bottom).then_some(Rect::new([left, top], [right, bottom]))
    }
}
