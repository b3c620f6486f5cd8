//! The manifest of a `.zae`, which says which of the archive's documents is its model.

use percent_encoding::percent_decode_str;

use crate::load::files::archive::Archive;
use crate::load::files::xml::{self, Document};

/// `None` without a manifest that names one of the members: other archives have files of that name too.
pub(crate) fn root_member(archive: &Archive) -> Option<usize> {
    let text = archive.read(archive.member_at("manifest.xml")?).and_then(xml::decode).ok()?;
    let document = Document::parse(&text).ok()?;
    let uri = document.root().find("dae_root")?.text();
    let path = uri.split('#').next()?;
    archive.member_at(&percent_decode_str(path).decode_utf8_lossy()).or_else(|| archive.member_at(uri))
}
