//! A PLY's header: its encoding, and the layout of each element.

use crate::error::{Error, Result};
use crate::load::files::text;
use crate::load::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Type {
    fn parse(name: &str) -> Result<Self> {
        Ok(match name {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return Err(Error::invalid(format!("{} is not a PLY type", text::quoted(name.as_bytes())))),
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }
}

#[derive(Debug)]
pub(super) struct Property {
    pub name: String,
    pub value: Type,
    /// The type of a list's length.
    pub length: Option<Type>,
}

#[derive(Debug)]
pub(super) struct Element {
    pub name: String,
    /// How many records the header promises.
    pub promised: usize,
    /// How many of them are still to be read.
    pub count: usize,
    pub properties: Vec<Property>,
    /// How many of them, from the first, a record means nothing without.
    pub needed: usize,
}

impl Element {
    /// The place of the first property that has one of these names, and is a list or is not.
    pub fn find(&self, names: &[&str], list: bool) -> Option<usize> {
        self.properties
            .iter()
            .position(|property| names.contains(&property.name.as_str()) && property.length.is_some() == list)
    }

    /// The places of several scalars, if the element has them all.
    pub fn find_all<const N: usize>(&self, names: [&[&str]; N]) -> Option<[usize; N]> {
        let places = names.map(|names| self.find(names, false));
        places.iter().all(Option::is_some).then(|| places.map(|place| place.unwrap_or(0)))
    }

    /// The place of a face's or a strip's list of vertices.
    pub fn indices(&self) -> Option<usize> {
        self.find(&["vertex_indices", "vertex_index"], true)
    }

    fn count_needed(&mut self) {
        let names: &[&str] = match self.name.as_str() {
            "vertex" => &["x", "y", "z"],
            "face" | "tristrips" => &["vertex_indices", "vertex_index"],
            "edge" => &["vertex1", "vertex2"],
            _ => &[],
        };
        let place = |name: &&str| self.properties.iter().position(|property| property.name == *name);
        self.needed = names.iter().filter_map(place).max().map_or(0, |last| last + 1);
    }

    /// The size of a binary record, unless it has a list.
    pub fn fixed_size(&self) -> Option<usize> {
        self.properties.iter().map(|property| property.length.is_none().then(|| property.value.size())).sum()
    }
}

#[derive(Debug)]
pub(super) struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    pub textures: Vec<String>,
}

impl Header {
    /// Also returns the data after it.
    pub fn parse(file: &[u8]) -> Result<(Self, &[u8])> {
        let mut header = Self { encoding: Encoding::Text, elements: Vec::new(), textures: Vec::new() };
        let mut rest = file;
        let mut number = 0;
        let mut has_begun = false;
        let mut uses_lone_returns = false;
        while !rest.is_empty() {
            let (line, after) = text::split_line(rest);
            let line_end = &rest[line.len()..rest.len() - after.len()];
            let keyword = text::split_keyword(text::trim(line)).0;
            number += 1;
            if !has_begun {
                // Whatever comes before `ply` is a comment.
                has_begun = keyword.eq_ignore_ascii_case(b"ply");
                uses_lone_returns = line_end == b"\r";
            } else if keyword.eq_ignore_ascii_case(b"end_header") {
                // Binary data may begin with a byte that looks like more of the line end.
                let body =
                    if uses_lone_returns { rest.get(line.len() + 1..).unwrap_or_default() } else { after };
                header.elements.retain(|element| !element.properties.is_empty());
                header.elements.iter_mut().for_each(Element::count_needed);
                return Ok((header, body));
            } else {
                header.parse_line(line).map_err(|error| error.at_line(number))?;
                limits::check(number, limits::PLY_HEADER_LINES, "lines in a header")?;
            }
            rest = after;
        }
        Err(Error::invalid("the header has no end_header"))
    }

    fn parse_line(&mut self, bytes: &[u8]) -> Result<()> {
        let line = text::decode(text::trim(bytes));
        let lower = line.to_ascii_lowercase();
        let (name, value, length) = match lower.split_whitespace().collect::<Vec<&str>>()[..] {
            ["format", encoding, ..] => {
                self.encoding = match encoding {
                    "ascii" => Encoding::Text,
                    "binary_little_endian" => Encoding::LittleEndian,
                    "binary_big_endian" => Encoding::BigEndian,
                    _ => {
                        return Err(Error::invalid(format!(
                            "{} is not a PLY format",
                            text::quoted(encoding.as_bytes())
                        )));
                    }
                };
                return Ok(());
            }
            ["comment" | "obj_info", "texturefile", _, ..] => {
                let start = lower.find("texturefile").unwrap_or(0) + "texturefile".len();
                self.textures.push(text::unquote(line[start..].trim()).to_owned());
                return Ok(());
            }
            ["element", name, count, ..] => {
                let count = count.parse().map_err(|_| {
                    Error::invalid(format!("{} is not a count", text::quoted(count.as_bytes())))
                })?;
                self.elements.push(Element {
                    name: name.to_owned(),
                    promised: count,
                    count,
                    properties: Vec::new(),
                    needed: 0,
                });
                return Ok(());
            }
            ["property", "list", length, value, name, ..] => (name, value, Some(Type::parse(length)?)),
            ["property", value, name, ..] => (name, value, None),
            ["element" | "property" | "format", ..] => {
                return Err(Error::invalid("the header's line is incomplete"));
            }
            [] | ["comment" | "obj_info", ..] => return Ok(()),
            _ if bytes.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()) => {
                return Err(Error::invalid("the header's line is not text"));
            }
            // Some programs write their own lines with no `comment` before them.
            _ => return Ok(()),
        };
        let element =
            self.elements.last_mut().ok_or_else(|| Error::invalid("a property comes before any element"))?;
        element.properties.push(Property { name: name.to_owned(), value: Type::parse(value)?, length });
        Ok(())
    }

    /// Whether binary data of this length has room for every record, if each list were empty.
    pub fn fits(&self, length: usize) -> bool {
        let least = |property: &Property| property.length.unwrap_or(property.value).size();
        let after = |left: usize, element: &Element| {
            left.checked_sub(element.count.checked_mul(element.properties.iter().map(least).sum())?)
        };
        self.elements.iter().try_fold(length, after).is_some()
    }

    pub fn record_count(&self) -> usize {
        self.elements.iter().fold(0, |total, element| total.saturating_add(element.promised))
    }
}
