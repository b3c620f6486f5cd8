//! A morph controller, at its stored weights.

use glam::DVec3;

use super::library::{Library, input, missing};
use super::source::{self, Source};
use crate::error::Result;
use crate::load::files::xml::Element;
use crate::memory;

pub(super) fn positions(library: &Library, vertices: Element) -> Result<Vec<DVec3>> {
    Source::read(library, library.source_of(input(vertices, "POSITION")?)?, 3)?.vectors()
}

/// Returns whether any target has a weight.
pub(super) fn apply(library: &Library, morph: Element, moved: &mut [DVec3]) -> Result<bool> {
    let targets = morph.child("targets").ok_or_else(|| morph.fault("has no <targets>"))?;
    let weights = Source::read(library, library.source_of(input(targets, "MORPH_WEIGHT")?)?, 1)?.scalars()?;
    let names = source::names(library, library.source_of(input(targets, "MORPH_TARGET")?)?)?;
    let is_relative = morph.get("method").is_some_and(|method| method == "RELATIVE");
    let base = memory::copy(moved)?;
    let mut has_moved = false;
    for (name, weight) in names.zip(weights).filter(|&(_, weight)| weight != 0.0) {
        let geometry = library.find("geometry", name).ok_or_else(|| missing(targets, "geometry", name))?;
        library.spend(geometry.bytes())?;
        let vertices = geometry.find("vertices").ok_or_else(|| geometry.fault("has no <vertices>"))?;
        for ((position, base), target) in moved.iter_mut().zip(&base).zip(positions(library, vertices)?) {
            *position += weight * if is_relative { target } else { target - *base };
        }
        has_moved = true;
    }
    Ok(has_moved)
}
