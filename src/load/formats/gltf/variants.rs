//! `KHR_materials_variants`: the material that each primitive has in one of the file's variants.

use super::json::Json;
use crate::error::Result;
use crate::load::context::Context;

const EXTENSION: &str = "KHR_materials_variants";

pub(super) fn names(root: Json) -> Vec<String> {
    root.extension(EXTENSION).get("variants").items_if_any().map(|variant| variant.short_name()).collect()
}

/// The index of a primitive's material, which may be absent. It keeps its own in a variant that does not
/// mention it, and after a fault in its mappings, which is a warning.
pub(super) fn material_of<'a>(
    context: &mut Context,
    primitive: Json<'a>,
    variant: Option<usize>,
) -> Json<'a> {
    let mapped = variant.map_or(Ok(None), |variant| mapped_material(primitive, variant));
    mapped.map_err(|fault| context.warn(fault)).ok().flatten().unwrap_or(primitive.get("material"))
}

fn mapped_material(primitive: Json, variant: usize) -> Result<Option<Json>> {
    for mapping in primitive.extension(EXTENSION).get("mappings").items()? {
        for listed in mapping.get("variants").items()? {
            if listed.whole()? == variant {
                let material = mapping.get("material");
                return material.index_into("materials").map(|_| Some(material));
            }
        }
    }
    Ok(None)
}
