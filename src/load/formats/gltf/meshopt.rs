//! A buffer view under `EXT_meshopt_compression` or `KHR_meshopt_compression`. The second adds a
//! version of the vertex codec and the colour filter, and both are taken under either name.

use super::codecs::MESHOPT;
use super::json::Json;
use crate::error::Result;
use crate::load::files::unpacking::Allowance;

pub(super) fn extension_of(view: Json) -> Option<Json> {
    MESHOPT.into_iter().find_map(|name| view.extension(name).present())
}

#[cfg(not(feature = "meshopt"))]
pub(super) fn decode(_: Json, _: &[u8], _: &Allowance) -> Result<Vec<u8>> {
    Err(crate::load::files::foreign::lacks_feature(&MESHOPT.join(" or "), "meshopt"))
}

/// `packed` is what the extension points to.
#[cfg(feature = "meshopt")]
pub(super) fn decode(extension: Json, packed: &[u8], allowance: &Allowance) -> Result<Vec<u8>> {
    use meshoptimizer_rs::{Error as Fault, Workspace, codec};

    use crate::load::contain::contain_panic;
    use crate::memory;

    type Decode = fn(&mut [u8], usize, usize, &[u8], &mut Workspace) -> std::result::Result<(), Fault>;
    type Filter = fn(&mut [u8], usize, usize, &mut Workspace) -> std::result::Result<(), Fault>;

    let (mode, filter) = (extension.get("mode"), extension.get("filter"));
    let decode: Decode = match mode.text()? {
        "ATTRIBUTES" => codec::decode_vertex_buffer_into,
        "TRIANGLES" => codec::decode_index_buffer_into,
        "INDICES" => codec::decode_index_sequence_into,
        _ => return Err(mode.is_not("ATTRIBUTES, TRIANGLES or INDICES")),
    };
    let filter: Filter = match filter.present().map_or(Ok("NONE"), |name| name.text())? {
        "NONE" => |_, _, _, _| Ok(()),
        "OCTAHEDRAL" => codec::decode_filter_oct,
        "QUATERNION" => codec::decode_filter_quat,
        "EXPONENTIAL" => codec::decode_filter_exp,
        "COLOR" => codec::decode_filter_color,
        _ => return Err(filter.is_not("NONE, OCTAHEDRAL, QUATERNION, EXPONENTIAL or COLOR")),
    };
    let (count, stride) = (extension.get("count").whole()?, extension.get("byteStride").whole()?);
    let length = count.saturating_mul(stride);
    allowance.spend(length as u64)?;

    let mut bytes = memory::zeros(length)?;
    contain_panic("the meshopt data", &mut || {
        let workspace = &mut Workspace::default();
        let decoded = decode(&mut bytes, count, stride, packed, workspace);
        decoded.and_then(|()| filter(&mut bytes, count, stride, workspace)).map_err(|fault| match fault {
            Fault::InvalidLayout => {
                extension.get("byteStride").is_not("a size that its mode and filter allow")
            }
            Fault::InvalidTopology => extension.get("count").is_not("a multiple of 3"),
            Fault::UnsupportedVersion => extension.fault("has data of a version that frusta does not read"),
            _ => extension.fault("has data that is damaged or cut short"),
        })
    })?;
    Ok(bytes)
}
