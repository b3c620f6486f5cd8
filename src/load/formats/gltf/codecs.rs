//! Extensions that hold geometry or images in another form. Where a file has the plain form too and
//! does not require the extension, the plain form is read.

use super::json::Json;
use crate::error::{Error, ErrorKind, Result};
use crate::load::files::foreign::lacks_feature;

pub(super) const DRACO: &str = "KHR_draco_mesh_compression";
pub(super) const MESHOPT: [&str; 2] = ["KHR_meshopt_compression", "EXT_meshopt_compression"];
pub(super) const BASIS: &str = "KHR_texture_basisu";

/// Each with its cargo feature, and whether this build has that.
const DECODED: [(&str, &str, bool); 4] = [
    (DRACO, "draco", cfg!(feature = "draco")),
    (MESHOPT[0], "meshopt", cfg!(feature = "meshopt")),
    (MESHOPT[1], "meshopt", cfg!(feature = "meshopt")),
    (BASIS, "ktx2", cfg!(feature = "ktx2")),
];

const NOT_DECODED: [&str; 3] = ["EXT_texture_avif", "EXT_texture_astc", "MSFT_texture_dds"];

pub(super) fn is_codec(name: &str) -> bool {
    has_decoder(name) || NOT_DECODED.contains(&name)
}

/// In some build, if not in this one.
pub(super) fn has_decoder(name: &str) -> bool {
    DECODED.iter().any(|&(own, ..)| own == name)
}

/// Refuses an extension whose decoder this build lacks.
pub(super) fn check_built(name: &str) -> Result<()> {
    match DECODED.into_iter().find(|&(own, _, is_built)| own == name && !is_built) {
        Some((_, feature, _)) => Err(lacks_feature(name, feature)),
        None => Ok(()),
    }
}

/// Which of them a file requires. What it has in their place is then no fallback.
#[derive(Clone, Copy)]
pub(super) struct Required {
    pub draco: bool,
    pub meshopt: bool,
    pub basis: bool,
}

impl Required {
    pub fn by(root: Json) -> Self {
        let has =
            |name| root.get("extensionsRequired").items_if_any().any(|own| own.text_if_any() == Some(name));
        Self { draco: has(DRACO), meshopt: MESHOPT.into_iter().any(has), basis: has(BASIS) }
    }
}

/// The error for a texture that lacks the plain form, if a codec is why.
pub(super) fn blame(texture: Json) -> Option<Error> {
    let name = NOT_DECODED.into_iter().find(|name| texture.extension(name).is_present())?;
    let cause = format!("the file has data only in the extension {name}, which frusta does not support");
    Some(Error::new(ErrorKind::Unsupported, cause))
}
