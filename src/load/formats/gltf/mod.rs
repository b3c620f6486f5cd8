//! glTF 2.0 and GLB. The `gltf` crate parses the container and the JSON. Its accessors and its
//! validation trust their input, so every index and range is checked here instead.

mod buffers;
mod materials;
mod nodes;
mod primitive;

use std::io::Read;

use gltf::json::{Index, Root};

use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::files::text;
use crate::load::geometry::draft::Draft;
use buffers::Buffers;

const SUPPORTED_EXTENSIONS: [&str; 6] = [
    "KHR_texture_transform",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_materials_emissive_strength",
    "EXT_texture_webp",
    // The studio's lights stand in for the file's.
    "KHR_lights_punctual",
];

pub(crate) fn read(context: &mut Context, reader: &mut (dyn Read + Send)) -> Result<Draft> {
    let mut file = Vec::new();
    reader.read_to_end(&mut file).map_err(|error| Error::of_io(&error))?;
    let (json, binary) = match file[..] {
        // The crate subtracts the header's size from this length unchecked.
        [b'g', b'l', b'T', b'F', _, _, _, _, 0..12, 0, 0, 0, ..] => {
            return Err(Error::invalid("the GLB's length is too small"));
        }
        [b'g', b'l', b'T', b'F', ..] => {
            let glb = gltf::Glb::from_slice(&file)
                .map_err(|error| Error::invalid(format!("the GLB is damaged or cut short: {error}")))?;
            (glb.json, glb.bin)
        }
        _ => (text::narrow(&file), None),
    };
    let root = parse(text::trim(&json))?;
    let instances = nodes::Instances::find(&root)?;
    let buffers = Buffers::open(context, &root, binary)?;

    let mut draft = Draft { material_count: root.materials.len(), ..Draft::default() };
    let mut used = vec![false; root.materials.len() + 1];
    for &node in &instances.with_meshes {
        let object = draft.objects.len() as u32;
        let mesh = nodes::mesh_of(&root, node)?;
        let name = root.nodes[node].name.as_ref().or(mesh.name.as_ref());
        draft.objects.push(name.cloned().unwrap_or_else(|| format!("node {node}")));
        let placement = instances.placement(&root, &buffers, node)?;
        for source in &mesh.primitives {
            source.material.map(|index| item(&root.materials, index, "material")).transpose()?;
            let material = source.material.map_or(root.materials.len(), |index| index.value());
            used[material] = true;
            draft.append(primitive::read(
                &buffers,
                source,
                &placement,
                [material as u32, object],
                context.normals,
            )?)?;
        }
    }
    draft.materials = materials::read_all(context, &root, &buffers, &used)?;
    Ok(draft)
}

fn parse(json: &[u8]) -> Result<Root> {
    let parsed = Root::from_slice(json);
    // Another version, or an extension, can be the reason that it does not parse.
    let (version, required) = match &parsed {
        Ok(root) => (root.asset.version.clone(), root.extensions_required.clone()),
        Err(_) => {
            let any: gltf::json::Value = gltf::json::deserialize::from_slice(json).unwrap_or_default();
            let names =
                any["extensionsRequired"].as_array().into_iter().flatten().filter_map(|name| name.as_str());
            (any["asset"]["version"].as_str().unwrap_or("2.0").to_owned(), names.map(str::to_owned).collect())
        }
    };
    let unsupported = |cause: String| Err(Error::new(ErrorKind::Unsupported, cause));
    if !version.starts_with('2') {
        return unsupported(format!("this is glTF {version}, and frusta reads version 2"));
    }
    if let Some(name) = required.iter().find(|name| !SUPPORTED_EXTENSIONS.contains(&name.as_str())) {
        return unsupported(format!("the file requires the extension {name}, which frusta does not support"));
    }
    parsed.map_err(|error| {
        Error::invalid(format!("this JSON is not valid glTF: {error}")).at_line(error.line() as u64)
    })
}

fn item<'a, T, Of>(list: &'a [T], index: Index<Of>, what: &str) -> Result<&'a T> {
    list.get(index.value()).ok_or_else(|| {
        Error::invalid(format!("{what} {} does not exist: the file has {}", index.value(), list.len()))
    })
}
