//! What a stream's header promises. The decoder takes memory on its word, so it is read here first.

use draco_core::{DecoderBuffer, DracoError, GeometryMetadata};

const POINT_CLOUD: u8 = 0;
const EDGEBREAKER: u8 = 1;
const HAS_METADATA: u16 = 1 << 15;

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    /// Before any are split at the seams of attributes.
    pub points: u64,
    pub faces: u64,
    /// The attributes that each have a table of corners to themselves.
    pub seamed_attributes: u64,
}

impl Counts {
    pub fn read(bytes: &[u8]) -> Result<Self, DracoError> {
        let buffer = &mut DecoderBuffer::new(bytes);
        let [.., major, minor, geometry, method] = buffer.decode::<[u8; 9]>()?;
        let version = (major, minor);
        buffer.set_version(major, minor);
        if buffer.decode_u16()? & HAS_METADATA != 0 && version >= (1, 3) {
            GeometryMetadata::decode(buffer)?;
        }
        // Each count had 32 bits until some version.
        let count = |buffer: &mut DecoderBuffer, is_varint: bool| match is_varint {
            true => buffer.decode_varint().map(|count| count.min(u32::MAX.into())),
            false => buffer.decode_u32().map(u64::from),
        };

        let mut counts = Self::default();
        if geometry == POINT_CLOUD {
            counts.points = count(buffer, false)?;
        } else if method == EDGEBREAKER {
            let _traversal = buffer.decode_u8()?;
            if version < (2, 2) {
                let _new_vertices = count(buffer, major >= 2)?;
            }
            counts.points = count(buffer, major >= 2)?;
            counts.faces = count(buffer, major >= 2)?;
            counts.seamed_attributes = buffer.decode_u8()?.into();
        } else {
            counts.faces = count(buffer, version >= (2, 2))?;
            counts.points = count(buffer, version >= (2, 2))?;
        }
        Ok(counts)
    }

    /// The bytes of its indices and positions, were they not compressed.
    pub fn plain_size(self) -> u64 {
        12 * (self.points + self.faces * (1 + self.seamed_attributes))
    }
}
