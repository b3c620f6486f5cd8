//! Which extensions a file may require.

use super::json::Json;
use crate::error::{Error, ErrorKind, Result};

const SUPPORTED: [&str; 7] = [
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_texture_transform",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_materials_emissive_strength",
    "EXT_texture_webp",
    // The studio's lights stand in for the file's.
    "KHR_lights_punctual",
];

pub(super) fn check_required(root: Json) -> Result<()> {
    for name in root.get("extensionsRequired").items()? {
        let name = name.text()?;
        if !SUPPORTED.contains(&name) {
            let cause = format!("the file requires the extension {name}, which frusta does not support");
            return Err(Error::new(ErrorKind::Unsupported, cause));
        }
    }
    Ok(())
}
