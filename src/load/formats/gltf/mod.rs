//! glTF 2.0 and GLB. Nothing in the document is checked until the picture needs it, so a fault
//! elsewhere does no harm.

mod accessor;
mod assemble;
mod buffers;
mod cameras;
mod channels;
mod codecs;
mod container;
mod copies;
mod draco;
mod expansion;
mod extensions;
mod flexing;
mod json;
mod layers;
mod lights;
mod materials;
mod meshopt;
mod modes;
mod nodes;
mod omissions;
mod pose;
mod primitive;
mod rigging;
mod sharing;
mod skin;
mod slots;
mod syntax;
mod textures;
mod thickness;
mod transform;
mod unpack;
mod uri;
mod variants;
mod vertices;

use std::io::Read;

use crate::error::{Error, ErrorKind, Result};
use crate::load::assembly::Assembly;
use crate::load::context::Context;
use assemble::Assembler;
use buffers::Buffers;
use container::Glb;
use flexing::Flexing;
use json::Json;
use nodes::Hierarchy;
use rigging::Rigging;
use syntax::Tidied;
use thickness::ScaledMaterials;

pub(crate) fn read(context: &mut Context, reader: &mut (dyn Read + Send)) -> Result<Assembly> {
    with_document(reader, |root, chunk| read_document(context, root, chunk))
}

/// Finds the files of the buffers and the images, and reads none.
pub(crate) fn list_files(context: &mut Context, reader: &mut (dyn Read + Send)) -> Result<()> {
    with_document(reader, |root, _| {
        uri::list_files(context, root);
        Ok(())
    })
}

/// Gives `work` the JSON, and a GLB's binary chunk.
fn with_document<T>(reader: &mut dyn Read, work: impl FnOnce(Json, Option<&[u8]>) -> Result<T>) -> Result<T> {
    let mut file = Vec::new();
    reader.read_to_end(&mut file).map_err(|error| Error::of_io(&error))?;
    if let Some(glb) = Glb::split(&file)? {
        let document = Tidied::new(glb.json)?.parse()?;
        return work(Json::root(&document), Some(glb.binary));
    }
    let text = Tidied::new(&file)?;
    // With data URIs, each of the file, the text and the document is as large as the model.
    drop(file);
    work(Json::root(&text.parse()?), None)
}

fn read_document(context: &mut Context, root: Json, chunk: Option<&[u8]>) -> Result<Assembly> {
    check_version(root)?;
    extensions::check_required(root)?;
    let mut hierarchy = Hierarchy::survey(root)?;
    let instances = hierarchy.instances()?;
    let variants = variants::names(root);
    let variant = context.variant.find(&variants);
    omissions::report(context, root, &hierarchy.drawn(), &instances, variant);

    let buffers = &Buffers::find(context, root, chunk);
    let animations: Vec<String> =
        root.get("animations").items_if_any().map(|item| item.short_name()).collect();
    let mut rigging = match context.animation.as_mut().and_then(|choice| choice.find_or_first(&animations)) {
        Some(number) => {
            let channels = channels::read(context, buffers, root.get("animations").at(number))?;
            Some(Rigging::new(root, channels, &hierarchy)?)
        }
        None => None,
    };

    let mut assembler = Assembler {
        context,
        root,
        buffers,
        hierarchy: &mut hierarchy,
        variant,
        flexing: Flexing::default(),
        scaled: ScaledMaterials::default(),
    };
    let mut assembly = assembler.assemble(&instances, rigging.as_mut())?;
    let scaled = assembler.scaled;
    assembly.materials = materials::read_all(context, root, buffers, &assembly.drafts, &scaled)?;
    let (lights, light_nodes) = lights::read_all(context, root, &mut hierarchy);
    uri::list_files(context, root);
    let (cameras, camera_nodes) = cameras::read_all(context, root, &mut hierarchy);
    if let Some(mut rigging) = rigging {
        rigging.rig.lights = rigging.moving_among(&hierarchy, &light_nodes)?;
        rigging.rig.cameras = rigging.moving_among(&hierarchy, &camera_nodes)?;
        assembly.rigs.push(rigging.rig);
    }

    assembly.lights = lights;
    assembly.origins.cameras = cameras;
    assembly.origins.animations = animations;
    assembly.origins.variants = variants;
    assembly.origins.node_count = root.get("nodes").len();
    assembly.origins.material_count = root.get("materials").len();
    Ok(assembly)
}

fn check_version(root: Json) -> Result<()> {
    let version = root.get("asset").get("version");
    let version = match (version.text_if_any(), version.number()) {
        (Some(text), _) => text.to_owned(),
        (None, Ok(number)) => number.to_string(),
        // Only version 2 has its meshes in an array.
        _ if root.get("meshes").len() > 0 => return Ok(()),
        _ => return Err(Error::invalid("this JSON is not valid glTF: it has no asset.version")),
    };
    if !version.starts_with('2') {
        let cause = format!("this is glTF {version:.40}, and frusta reads version 2");
        return Err(Error::new(ErrorKind::Unsupported, cause));
    }
    Ok(())
}
