//! Finding the element that a reference means.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashMap;

use percent_encoding::percent_decode_str;

use crate::error::{Error, Result};
use crate::load::files::text::quoted;
use crate::load::files::xml::Element;
use crate::load::limits;
use crate::memory;

/// The kinds of element that are referred to. Each has ids of its own, since exporters give a node
/// the id of its geometry, or a material that of its effect.
const KINDS: [&str; 12] = [
    "Name_array",
    "IDREF_array",
    "controller",
    "effect",
    "float_array",
    "geometry",
    "image",
    "int_array",
    "material",
    "node",
    "source",
    "visual_scene",
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Scope {
    Ids,
    Names,
    /// The ids among an element's children. Some exporters use the same ones in every mesh.
    Within(usize),
}

pub(super) struct Library<'a> {
    pub root: Element<'a>,
    /// The exporter's name, in lower case.
    pub tool: String,
    index: HashMap<(&'a str, Scope, Cow<'a, str>), Element<'a>>,
    bytes_read: Cell<u64>,
}

impl<'a> Library<'a> {
    pub fn new(root: Element<'a>) -> Result<Self> {
        let elements = || root.descendants().filter(|element| KINDS.contains(&element.name()));
        let (mut index, most) = (HashMap::new(), 2 * elements().count());
        index.try_reserve(most).map_err(|_| memory::lacking::<[Element; 3]>(most))?;
        for element in elements() {
            let second = match element.name() {
                "source" => (Scope::Within(element.parent().number), "id"),
                _ => (Scope::Names, "name"),
            };
            for (scope, attribute) in [(Scope::Ids, "id"), second] {
                if let Some(key) = element.get(attribute) {
                    index.entry((element.name(), scope, key)).or_insert(element);
                }
            }
        }
        let tool = root.child("asset").and_then(|asset| asset.find("authoring_tool"));
        let tool = tool.map_or("", Element::text).chars().take(200).collect::<String>().to_lowercase();
        Ok(Self { root, tool, index, bytes_read: Cell::new(0) })
    }

    fn get(&self, kind: &str, scope: Scope, url: &str) -> Option<Element<'a>> {
        let id = url.strip_prefix('#').unwrap_or(url);
        let get = |id: Cow<str>| self.index.get(&(kind, scope, id)).copied();
        get(id.into()).or_else(|| get(percent_decode_str(id).decode_utf8_lossy()))
    }

    /// By its id, with or without the `#`, or else by its name.
    pub fn find(&self, kind: &str, url: &str) -> Option<Element<'a>> {
        self.get(kind, Scope::Ids, url).or_else(|| self.get(kind, Scope::Names, url))
    }

    /// What one of an element's attributes refers to.
    pub fn follow(&self, from: Element, attribute: &str, kind: &str) -> Result<Element<'a>> {
        let url = from.get(attribute).unwrap_or_default();
        self.find(kind, &url).ok_or_else(|| missing(from, kind, &url))
    }

    /// The source of an input, whose parent lies beside the sources that it most likely means.
    pub fn source_of(&self, input: Element) -> Result<Element<'a>> {
        let beside = Scope::Within(input.parent().parent().number);
        let own = self.get("source", beside, &input.get("source").unwrap_or_default());
        own.map_or_else(|| self.follow(input, "source", "source"), Ok)
    }

    /// Counts text that is about to be read, perhaps not for the first time: a small file could have
    /// one array read by thousands of meshes.
    pub fn spend(&self, bytes: usize) -> Result<()> {
        self.bytes_read.set(self.bytes_read.get().saturating_add(bytes as u64));
        let most = limits::COLLADA_REREAD + 16 * self.root.bytes() as u64;
        limits::check(self.bytes_read.get(), most, "bytes of text, counted each time that it is used,")
    }
}

pub(super) fn missing(from: Element, kind: &str, url: &str) -> Error {
    let is_external = url.find('#').is_some_and(|place| place > 0);
    let why = if is_external { "is in another file, which is not read" } else { "does not exist" };
    from.locate(Error::invalid(format!("the {kind} {} {why}", quoted(url.as_bytes()))))
}

/// An element's `<input>` for this purpose.
pub(super) fn input<'a>(owner: Element<'a>, semantic: &str) -> Result<Element<'a>> {
    let found = owner.all("input").find(|input| input.get("semantic").is_some_and(|own| own == semantic));
    found.ok_or_else(|| owner.fault(&format!("has no {semantic} input")))
}
