//! What stands for stream.rs in a build without the decoder. No value of these types can be made.

use crate::error::Result;
use crate::load::files::foreign::lacks_feature;
use crate::load::files::unpacking::Allowance;

pub(crate) struct Stream<'a>(&'a Decoded);

pub(crate) enum Decoded {}

impl Stream<'_> {
    pub fn open(_: &[u8]) -> Result<Self> {
        Err(lacks_feature("KHR_draco_mesh_compression", "draco"))
    }

    pub fn element_count(&self) -> u64 {
        match *self.0 {}
    }

    pub fn most_memory(&self) -> usize {
        match *self.0 {}
    }

    pub fn decode(&self, _: &Allowance) -> Result<Decoded> {
        match *self.0 {}
    }
}

impl Decoded {
    pub fn point_count(&self) -> usize {
        match *self {}
    }

    pub fn element_count(&self) -> u64 {
        match *self {}
    }

    pub fn triangles(&self) -> Result<Vec<[u32; 3]>> {
        match *self {}
    }

    pub fn read(&self, _: usize, _: bool, _: &mut [f64]) -> Result<()> {
        match *self {}
    }
}
