//! The accessors that must have an element for each of a primitive's vertices.

use super::accessor;
use super::buffers::Buffers;
use super::draco::Compressed;
use super::json::Json;
use crate::error::Result;

#[derive(Clone, Copy)]
pub(super) struct Vertices<'a> {
    pub buffers: &'a Buffers<'a>,
    pub attributes: Json<'a>,
    pub draco: Option<Compressed<'a>>,
    pub count: usize,
}

impl<'a> Vertices<'a> {
    /// The primitive has a `POSITION`.
    pub fn of(buffers: &'a Buffers<'a>, primitive: Json<'a>) -> Result<Self> {
        let attributes = primitive.get("attributes");
        let draco = Compressed::of(buffers, primitive)?;
        let count = match draco {
            Some(draco) => draco.decoded.point_count(),
            None => attributes.get("POSITION").follow("accessors")?.get("count").whole()?,
        };
        Ok(Self { buffers, attributes, draco, count })
    }

    /// One of the primitive's own attributes. Empty if it is absent.
    pub fn attribute<const N: usize>(&self, name: &str, default: [f64; N]) -> Result<Vec<[f64; N]>> {
        let attribute = self.attributes.get(name);
        if let Some(draco) = self.draco.filter(|_| attribute.is_present())
            && let Some(values) = draco.read(name, attribute.follow("accessors")?, default)?
        {
            return Ok(values);
        }
        self.read(attribute, default)
    }

    /// An attribute that is never under Draco, such as a morph target's. Empty if it is absent.
    pub fn read<const N: usize>(&self, attribute: Json, default: [f64; N]) -> Result<Vec<[f64; N]>> {
        if !attribute.is_present() {
            return Ok(Vec::new());
        }
        let accessor = attribute.follow("accessors")?;
        let count = accessor.get("count").whole()?;
        if count != self.count {
            return Err(accessor.fault(&format!("has {count} elements for {} vertices", self.count)));
        }
        accessor::read(self.buffers, accessor, default)
    }
}
