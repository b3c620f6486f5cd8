//! An `<image>`: a file that it names, or bytes that it holds.

use percent_encoding::percent_decode_str;

use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::files::named::NamedFile;
use crate::load::files::text;
use crate::load::files::xml::Element;
use crate::load::images::{ImageId, Source};
use crate::memory;

/// Counts every image's file among the model's sources, so that no output overwrites one.
pub(super) fn list_files(context: &mut Context, root: Element) {
    let images = root.descendants().filter(|element| element.name() == "image");
    for uri in images.filter_map(uri) {
        _ = find(context, uri);
    }
}

/// Asks for it to be decoded, or warns.
pub(super) fn request(context: &mut Context, image: Element) -> Result<Option<ImageId>> {
    if let Some(data) = image.child("data").or_else(|| image.find("hex")) {
        let mut bytes = memory::with_capacity(data.text().len() / 2)?;
        let mut digits = data.text().chars().filter_map(|digit| digit.to_digit(16));
        while let Some((high, low)) = digits.next().zip(digits.next()) {
            bytes.push((high << 4 | low) as u8);
        }
        return Ok(Some(context.images.request(Source::Embedded(bytes, context.model.clone()))));
    }
    // Exporters write no name for an image that was never saved.
    let Some(uri) = uri(image) else { return Ok(None) };
    Ok(match find(context, uri) {
        Ok(file) => Some(context.images.request(Source::File(file))),
        Err(why) => {
            context.warn(image.locate(Error::new(ErrorKind::Io, format!("the texture '{uri:.300}' {why}"))));
            None
        }
    })
}

fn uri(image: Element<'_>) -> Option<&str> {
    let holder = image.child("init_from")?;
    Some(holder.child("ref").unwrap_or(holder).text()).filter(|uri| !uri.is_empty())
}

fn find(context: &mut Context, uri: &str) -> std::result::Result<NamedFile, &'static str> {
    const LONGEST: usize = 4096;
    if uri.len() > LONGEST {
        return Err("has too long a name");
    }
    let model = context.model.clone();
    let path = uri.strip_prefix("file://").or_else(|| uri.strip_prefix("file:")).unwrap_or(uri);
    // Windows's drive follows a slash in a URI.
    let path = path.strip_prefix('/').filter(|rest| rest.get(1..2) == Some(":")).unwrap_or(path);
    let plain: Vec<u8> = percent_decode_str(path).collect();
    context.find(&text::decode(&plain), &model).or_else(|why| match plain == path.as_bytes() {
        true => Err(why),
        false => context.find(path, &model),
    })
}
