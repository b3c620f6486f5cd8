//! A `<source>`: an array, and the accessor that says how it divides into records.

use glam::{DAffine3, DVec3};

use super::library::Library;
use super::{numbers, transform};
use crate::error::Result;
use crate::load::files::xml::Element;
use crate::memory;

pub(super) struct Source {
    numbers: Vec<f64>,
    offset: usize,
    stride: usize,
    count: usize,
    /// Where in a record its values are.
    places: Vec<usize>,
}

impl Source {
    /// `width` is how many numbers a record has if the source does not say.
    pub fn read(library: &Library, source: Element, width: usize) -> Result<Self> {
        library.spend(source.bytes())?;
        let own = source.child("float_array").or_else(|| source.child("int_array"));
        let Some(accessor) = source.find("accessor") else {
            let numbers = own.map_or(Ok(Vec::new()), numbers::floats)?;
            let count = numbers.len() / width;
            return Ok(Self { numbers, offset: 0, stride: width, count, places: (0..width).collect() });
        };
        let url = accessor.get("source").unwrap_or_default();
        let is_named = |array: &Element| array.get("id").is_some_and(|id| id == url.trim_start_matches('#'));
        let array = own.filter(is_named).or_else(|| library.find("float_array", &url)).or(own);
        let array = array.map_or_else(|| library.follow(accessor, "source", "int_array"), Ok)?;
        library.spend(if source.holds(array) { 0 } else { array.bytes() })?;
        let numbers = numbers::floats(array)?;

        // Some exporters leave out the stride, and some name no parameter, which would skip them all.
        let stride =
            accessor.whole("stride")?.map_or(accessor.all("param").count(), |stride| stride as usize).max(1);
        let named = accessor.all("param").enumerate().filter(|(_, param)| param.get("name").is_some());
        let mut places: Vec<usize> =
            named.map(|(place, _)| place).filter(|&place| place < stride).take(16).collect();
        // One parameter may be a whole vector or matrix.
        if places.len() <= 1 && accessor.all("param").nth(1).is_none() || places.is_empty() {
            places = (0..stride.min(width)).collect();
        }
        let offset = accessor.whole("offset")?.unwrap_or(0) as usize;
        let reach = offset.saturating_add(places.last().map_or(1, |last| last + 1));
        // The stated count is wrong too often, and an index past the true one is found anyway.
        let count = numbers.len().checked_sub(reach).map_or(0, |spare| spare / stride + 1);
        Ok(Self { numbers, offset, stride, count, places })
    }

    /// Values that a record lacks are 0.
    pub fn records<const N: usize>(&self) -> impl ExactSizeIterator<Item = [f64; N]> {
        (0..self.count).map(|record| {
            let start = self.offset + record * self.stride;
            std::array::from_fn(|k| self.places.get(k).map_or(0.0, |place| self.numbers[start + place]))
        })
    }

    pub fn vectors(&self) -> Result<Vec<DVec3>> {
        memory::collect(self.records().map(DVec3::from))
    }

    pub fn scalars(&self) -> Result<Vec<f64>> {
        memory::collect(self.records().map(|[value]| value))
    }

    pub fn matrices(&self) -> Result<Vec<DAffine3>> {
        memory::collect(self.records().map(transform::from_rows))
    }
}

/// The words of a source of names or ids.
pub(super) fn names<'a>(
    library: &Library,
    source: Element<'a>,
) -> Result<impl Iterator<Item = &'a str> + use<'a>> {
    library.spend(source.bytes())?;
    let array = source.children().find(|child| child.name().ends_with("_array"));
    Ok(array.map_or("", Element::text).split_ascii_whitespace())
}
