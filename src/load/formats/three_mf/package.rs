//! The package's model parts: the root, and those that it draws on.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;

use super::part::Part;
use crate::error::{Error, Result};
use crate::load::files::archive::Archive;
use crate::load::files::xml::{self, Document};
use crate::parallel;

pub(super) struct Package<'a> {
    archive: &'a Archive,
    /// The root is the first.
    pub parts: Vec<Part>,
    by_member: HashMap<usize, usize>,
}

impl<'a> Package<'a> {
    pub fn read(archive: &'a Archive) -> Result<Self> {
        let mut wanted = vec![root_member(archive)?];
        let mut package = Self { archive, parts: Vec::new(), by_member: HashMap::from([(wanted[0], 0)]) };
        while !wanted.is_empty() {
            let read = |member| Part::read(archive.read(member)?, archive.path_of(member));
            for part in parallel::map(std::mem::take(&mut wanted).into_iter(), read) {
                let part = part?;
                let components = part.objects.iter().flat_map(|object| &object.components);
                for reference in components.chain(&part.items) {
                    let Some(path) = &reference.path else { continue };
                    let member = member_at(archive, path).ok_or_else(|| {
                        part.fault(reference, format!("the part '{path:.200}' is not in the package"))
                    })?;
                    let number = package.by_member.len();
                    package.by_member.entry(member).or_insert_with(|| {
                        wanted.push(member);
                        number
                    });
                }
                package.parts.push(part);
            }
        }
        Ok(package)
    }

    pub fn part_at(&self, path: &str) -> Option<usize> {
        self.by_member.get(&member_at(self.archive, path)?).copied()
    }

    /// In metres.
    pub fn unit(&self) -> f64 {
        self.parts[0].unit.unwrap_or(0.001)
    }
}

/// A part's name is a URI, and writers differ on whether the archive has it escaped.
fn member_at(archive: &Archive, path: &str) -> Option<usize> {
    archive.member_at(path).or_else(|| archive.member_at(&percent_decode_str(path).decode_utf8_lossy()))
}

fn root_member(archive: &Archive) -> Result<usize> {
    let mut stated = None;
    if let Some(member) = archive.member_at("_rels/.rels") {
        let text = xml::decode(archive.read(member)?)?;
        let document = Document::parse(&text).map_err(|error| error.in_file(&archive.path_of(member)))?;
        let mut relationships = document.root().all("Relationship");
        let model = relationships.find(|one| one.get("Type").is_some_and(|kind| kind.ends_with("/3dmodel")));
        stated = model.and_then(|model| member_at(archive, &model.get("Target")?));
    }
    stated
        .or_else(|| archive.member_at("3D/3dmodel.model"))
        .ok_or_else(|| Error::invalid("this 3MF's _rels/.rels names no model part that it holds"))
}
