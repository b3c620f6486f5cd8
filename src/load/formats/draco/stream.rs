//! One Draco stream: measured, decoded, and read as numbers.

use draco_core::{
    DataType, DecodeLimits, DecoderBuffer, DracoError, GeometryAttributeType, Mesh, MeshDecoder,
    PointAttribute, PointIndex,
};

use super::counts::Counts;
use crate::error::{Error, ErrorKind, Result};
use crate::load::contain::contain_panic;
use crate::load::files::unpacking::{Allowance, damaged};
use crate::load::limits;
use crate::memory;

const NAME: &str = "the Draco data";

/// A stream whose header has been read.
pub(crate) struct Stream<'a> {
    bytes: &'a [u8],
    counts: Counts,
}

impl<'a> Stream<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        match bytes {
            [b'D', b'R', b'A', b'C', b'O', major @ (3..), minor, ..] => {
                let cause = format!("this is version {major}.{minor} of Draco, and frusta reads 1 and 2");
                return Err(Error::new(ErrorKind::Unsupported, cause));
            }
            [b'D', b'R', b'A', b'C', b'O', ..] => {}
            _ => return Err(damaged(NAME, &"it does not start with DRACO")),
        }
        let stream = Self { bytes, counts: Counts::read(bytes).map_err(refusal)? };
        limits::check(stream.element_count(), limits::ELEMENTS, "vertices or triangles")?;
        Ok(stream)
    }

    /// The greater of its vertices and its triangles.
    pub fn element_count(&self) -> u64 {
        self.counts.points.max(self.counts.faces)
    }

    /// About the most that the decoder takes, some of which it aborts without.
    pub fn most_memory(&self) -> usize {
        usize::try_from(8 * self.counts.plain_size()).unwrap_or(usize::MAX)
    }

    pub fn decode(&self, allowance: &Allowance) -> Result<Decoded> {
        // A few bytes can hold any number of equal values.
        allowance.spend(self.counts.plain_size())?;
        memory::check_room(self.most_memory())?;
        let limits = DecodeLimits::permissive().with_max_decoded_bytes(allowance.most());
        let mut mesh = Mesh::new();
        contain_panic(NAME, &mut || {
            let mut buffer = DecoderBuffer::new(self.bytes).with_limits(limits);
            MeshDecoder::new().decode(&mut buffer, &mut mesh).map_err(refusal)
        })?;
        let values: usize = (0..mesh.num_attributes()).map(|k| mesh.attribute(k).buffer().data_size()).sum();
        allowance.spend((values as u64).saturating_sub(12 * self.counts.points))?;
        limits::check(mesh.num_points() as u64, limits::ELEMENTS, "vertices")?;
        Ok(Decoded(mesh))
    }
}

fn refusal(error: DracoError) -> Error {
    use draco_core::ErrorKind::{LimitExceeded, UnsupportedFeature};
    let cause = format!("{NAME} cannot be decoded: {}", error.message());
    match error.kind() {
        LimitExceeded => Error::new(ErrorKind::Limit, cause),
        UnsupportedFeature => Error::new(ErrorKind::Unsupported, cause),
        _ => damaged(NAME, &error.message()),
    }
}

pub(crate) struct Decoded(Mesh);

impl Decoded {
    pub fn point_count(&self) -> usize {
        self.0.num_points()
    }

    /// The greater of its vertices and its triangles.
    pub fn element_count(&self) -> u64 {
        self.0.num_points().max(self.0.num_faces()) as u64
    }

    /// Empty for a point cloud.
    pub fn triangles(&self) -> Result<Vec<[u32; 3]>> {
        let triangles = memory::collect(self.0.faces().iter().map(|face| face.map(|point| point.0)))?;
        match triangles.as_flattened().iter().all(|&point| (point as usize) < self.point_count()) {
            true => Ok(triangles),
            false => Err(damaged(NAME, &"a triangle has a vertex that does not exist")),
        }
    }

    /// The first attribute of this kind.
    pub(super) fn find(&self, kind: GeometryAttributeType) -> Option<&PointAttribute> {
        self.0.named_attribute(kind)
    }

    /// Like [`Self::read_attribute`], for the attribute with this unique id.
    pub fn read(&self, id: usize, is_normalized: bool, numbers: &mut [f64]) -> Result<()> {
        let attribute = u32::try_from(id).ok().and_then(|id| self.0.attribute_by_unique_id(id));
        let attribute = attribute.ok_or_else(|| Error::invalid(format!("{NAME} has no attribute {id}")))?;
        self.read_attribute(attribute, is_normalized, numbers)
    }

    /// `numbers` has equally many for each point, of which as many are set as the attribute has components.
    pub(super) fn read_attribute(
        &self,
        attribute: &PointAttribute,
        is_normalized: bool,
        numbers: &mut [f64],
    ) -> Result<()> {
        let Some(width) = numbers.len().checked_div(self.point_count()) else { return Ok(()) };
        let kind = attribute.data_type();
        let size = kind.byte_length();
        if size == 0 {
            return Err(damaged(NAME, &"an attribute has no type"));
        }
        let one = one_of(kind).filter(|_| is_normalized);
        let length = size * usize::from(attribute.num_components());
        let (data, stride) = (attribute.buffer().data(), attribute.byte_stride() as usize);
        for (point, numbers) in (0..).map(PointIndex).zip(numbers.chunks_exact_mut(width)) {
            let start = (attribute.mapped_index(point).0 as usize).saturating_mul(stride);
            let value = data.get(start..).and_then(|rest| rest.get(..length));
            let value = value.ok_or_else(|| damaged(NAME, &"a vertex lacks an attribute"))?;
            for (number, bytes) in numbers.iter_mut().zip(value.chunks_exact(size)) {
                let stored = component(kind, bytes);
                *number = one.map_or(stored, |one| (stored / one).max(-1.0));
            }
        }
        Ok(())
    }
}

/// The value that means 1 in a normalized attribute.
fn one_of(kind: DataType) -> Option<f64> {
    match kind {
        DataType::Int8 => Some(127.0),
        DataType::Uint8 => Some(255.0),
        DataType::Int16 => Some(32767.0),
        DataType::Uint16 => Some(65535.0),
        _ => None,
    }
}

#[inline]
fn component(kind: DataType, bytes: &[u8]) -> f64 {
    let two = || [bytes[0], bytes[1]];
    let four = || [bytes[0], bytes[1], bytes[2], bytes[3]];
    let eight = || std::array::from_fn(|k| bytes[k]);
    match kind {
        DataType::Float32 => f32::from_le_bytes(four()).into(),
        DataType::Float64 => f64::from_le_bytes(eight()),
        DataType::Int8 => (bytes[0] as i8).into(),
        DataType::Int16 => i16::from_le_bytes(two()).into(),
        DataType::Uint16 => u16::from_le_bytes(two()).into(),
        DataType::Int32 => i32::from_le_bytes(four()).into(),
        DataType::Uint32 => u32::from_le_bytes(four()).into(),
        DataType::Int64 => i64::from_le_bytes(eight()) as f64,
        DataType::Uint64 => u64::from_le_bytes(eight()) as f64,
        _ => bytes[0].into(),
    }
}
