//! Extensions that hold geometry or images in a form that frusta cannot decode. Where a file has
//! the plain form too, that is read, and the picture is the same.

use super::json::Json;
use crate::error::{Error, ErrorKind};

const CODECS: [&str; 7] = [
    "KHR_draco_mesh_compression",
    "EXT_meshopt_compression",
    "KHR_meshopt_compression",
    "KHR_texture_basisu",
    "EXT_texture_avif",
    "EXT_texture_astc",
    "MSFT_texture_dds",
];

pub(super) fn is_codec(name: &str) -> bool {
    CODECS.contains(&name)
}

/// The error for a primitive, a buffer view or a texture that lacks the plain form, if a codec is why.
pub(super) fn blame(owner: Json) -> Option<Error> {
    let name = CODECS.into_iter().find(|name| owner.extension(name).is_present())?;
    let cause = format!("the file has data only in the extension {name}, which frusta does not support");
    Some(Error::new(ErrorKind::Unsupported, cause))
}
