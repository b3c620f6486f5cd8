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
    pub count: usize,
    pub properties: Vec<Property>,
}

impl Element {
    /// The place of the first property that has one of these names, and is a list or is not.
    pub fn find(&self, names: &[&str], list: bool) -> Option<usize> {
        self.properties
            .iter()
            .position(|property| names.contains(&property.name.as_str()) && property.length.is_some() == list)
    }

    /// The place of a face's or a strip's list of vertices.
    pub fn indices(&self) -> Option<usize> {
        self.find(&["vertex_indices", "vertex_index"], true)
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
    /// Also returns the data after it. Every count is checked against the length of that and of the
    /// `unread` bytes that follow.
    pub fn parse(file: &[u8], unread: usize) -> Result<(Self, &[u8])> {
        let mut header = Self { encoding: Encoding::Text, elements: Vec::new(), textures: Vec::new() };
        let uses_lone_returns = file
            .iter()
            .position(|&byte| byte == b'\r')
            .is_some_and(|at| at < 8 && !matches!(file.get(at + 1), Some(b'\n' | b'\r')));
        let (mut rest, mut number) = (file, 0);
        while !rest.is_empty() {
            let (line, after) = text::split_line(rest);
            number += 1;
            if text::trim(line).eq_ignore_ascii_case(b"end_header") {
                // Binary data may begin with a byte that looks like more of the line end.
                let body =
                    if uses_lone_returns { rest.get(line.len() + 1..).unwrap_or_default() } else { after };
                header.check_counts(body.len() + unread)?;
                return Ok((header, body));
            }
            header.parse_line(line).map_err(|error| error.at_line(number))?;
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
                self.elements.push(Element { name: name.to_owned(), count, properties: Vec::new() });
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

    fn check_counts(&mut self, available: usize) -> Result<()> {
        self.elements.retain(|element| !element.properties.is_empty());
        // In text each number takes a digit and a space, except perhaps the last.
        let least = |property: &Property| {
            if self.encoding == Encoding::Text { 2 } else { property.length.unwrap_or(property.value).size() }
        };
        let mut left = available + usize::from(self.encoding == Encoding::Text);
        for Element { name, count, properties } in &self.elements {
            let needed = count.checked_mul(properties.iter().map(least).sum());
            left = needed.and_then(|needed| left.checked_sub(needed)).ok_or_else(|| {
                Error::invalid(format!("the header promises {count} of '{name}', but the file is cut short and has no room for them"))
            })?;
            limits::check(*count as u64, limits::ELEMENTS, "elements of one kind")?;
        }
        Ok(())
    }
}
