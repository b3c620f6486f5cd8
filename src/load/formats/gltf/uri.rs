//! The URIs of buffers and images: data in the document, or a file beside it, and never the network.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use percent_encoding::percent_decode_str;

use super::json::Json;
use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::files::named::NamedFile;
use crate::memory::reserve;

/// The file that a URI names, or `None` for a data URI.
pub(super) fn find_file(context: &mut Context, uri: Json) -> Result<Option<NamedFile>> {
    let uri = uri.text()?;
    if uri.starts_with("data:") {
        return Ok(None);
    }
    if uri.contains("://") && !uri.starts_with("file://") {
        let cause = format!("'{uri}' is on the network, which frusta never reads");
        return Err(Error::new(ErrorKind::Unsupported, cause));
    }
    let model = context.model.clone();
    let name = percent_decode_str(uri.trim_start_matches("file://")).decode_utf8_lossy();
    let found = context.find(&name, &model).or_else(|_| context.find(uri, &model));
    found.map(Some).map_err(|why| Error::new(ErrorKind::Io, format!("the file '{name}' {why}")))
}

/// Counts the files of all the buffers and images among the model's sources, so that no output
/// overwrites one. Those that are not found matter only if they are drawn.
pub(super) fn list_files(context: &mut Context, root: Json) {
    let owners = root.get("buffers").items_if_any().chain(root.get("images").items_if_any());
    for uri in owners.filter_map(|owner| owner.get("uri").present()) {
        _ = find_file(context, uri);
    }
}

pub(super) fn decode_data(uri: Json) -> Result<Vec<u8>> {
    const BASE64: GeneralPurpose = GeneralPurpose::new(
        &base64::alphabet::STANDARD,
        GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
    );
    let damaged = || uri.fault("is a damaged data URI");
    let (kind, text) = uri.text()?.split_once(',').ok_or_else(damaged)?;
    let mut bytes = Vec::new();
    reserve(&mut bytes, text.len())?;
    if !kind.ends_with(";base64") {
        bytes.extend(percent_decode_str(text));
    } else if BASE64.decode_vec(text, &mut bytes).is_err() {
        // Some encoders wrap their lines, or escape `+`, `/` and `=`.
        let mut plain = Vec::new();
        reserve(&mut plain, text.len())?;
        plain.extend(percent_decode_str(text).filter(|byte| !byte.is_ascii_whitespace()));
        bytes.clear();
        BASE64.decode_vec(plain, &mut bytes).map_err(|_| damaged())?;
    }
    Ok(bytes)
}
