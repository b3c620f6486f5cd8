//! A view of a place in the document, which checks a value only when it is asked for, and whose
//! errors name the place, as in `accessors[3].count is missing`.

use std::fmt;

use serde_json::Value;

use crate::error::{Error, Result};

/// Enough for a number in the transform of a texture of a material's extension.
const LONGEST_PATH: usize = 10;

#[derive(Clone, Copy)]
enum Step<'a> {
    Key(&'a str),
    Index(usize),
}

/// A value, which may be absent. `null` counts as absent. It prints as its path.
#[derive(Clone, Copy)]
pub(super) struct Json<'a> {
    root: &'a Value,
    value: &'a Value,
    /// A property was asked of this value, which is not an object. Reading it is an error.
    blocked: bool,
    path: [Step<'a>; LONGEST_PATH],
    depth: usize,
}

impl<'a> Json<'a> {
    pub fn root(root: &'a Value) -> Self {
        Self { root, value: root, blocked: false, path: [Step::Index(0); LONGEST_PATH], depth: 0 }
    }

    fn step(mut self, step: Step<'a>, value: &'a Value) -> Self {
        if let Some(place) = self.path.get_mut(self.depth) {
            *place = step;
            self.depth += 1;
        }
        Self { value, ..self }
    }

    pub fn get(&self, key: &'a str) -> Self {
        match self.value {
            Value::Object(_) | Value::Null => self.step(Step::Key(key), &self.value[key]),
            // Languages with one type for lists and tables write an empty object so.
            Value::Array(items) if items.is_empty() => self.step(Step::Key(key), &Value::Null),
            _ => Self { blocked: true, ..*self },
        }
    }

    /// An array's item, which is absent if there is no such item.
    pub fn at(&self, index: usize) -> Self {
        self.step(Step::Index(index), &self.value[index])
    }

    pub fn extension(&self, name: &'a str) -> Self {
        let extensions = self.get("extensions");
        extensions.step(Step::Key(name), &extensions.value[name])
    }

    pub fn is_present(&self) -> bool {
        !self.value.is_null()
    }

    pub fn present(self) -> Option<Self> {
        self.is_present().then_some(self)
    }

    /// How many items it has, if it is an array, and else 0.
    pub fn len(&self) -> usize {
        self.value.as_array().map_or(0, Vec::len)
    }

    /// An array's items. One that is absent has none.
    pub fn items(self) -> Result<impl ExactSizeIterator<Item = Self>> {
        if self.blocked || self.is_present() && !self.value.is_array() {
            return Err(self.is_not("an array"));
        }
        Ok(self.items_if_any())
    }

    /// An array's items, for where a value of another type does no harm.
    pub fn items_if_any(self) -> impl ExactSizeIterator<Item = Self> {
        (0..self.len()).map(move |index| self.at(index))
    }

    /// The names of an object's properties. Anything else has none.
    pub fn keys(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.readable().as_object().into_iter().flatten().map(|(key, _)| key.as_str())
    }

    pub fn text(&self) -> Result<&'a str> {
        self.readable().as_str().ok_or_else(|| self.is_not("a string"))
    }

    /// A string that is optional, and whose loss does no harm.
    pub fn text_if_any(&self) -> Option<&'a str> {
        self.readable().as_str()
    }

    /// An object's name, or nothing. It is cut short, since any number of nodes may each take a copy.
    pub fn short_name(&self) -> String {
        const LONGEST: usize = 256;
        self.get("name").text_if_any().unwrap_or_default().chars().take(LONGEST).collect()
    }

    /// False if it is absent.
    pub fn flag(&self) -> Result<bool> {
        match self.is_present() {
            true => self.readable().as_bool().ok_or_else(|| self.is_not("true or false")),
            false => Ok(false),
        }
    }

    pub fn number(&self) -> Result<f64> {
        self.readable().as_f64().ok_or_else(|| self.is_not("a number"))
    }

    pub fn number_or(&self, default: f64) -> Result<f64> {
        if self.is_present() { self.number() } else { Ok(default) }
    }

    pub fn numbers_or<const N: usize>(&self, default: [f64; N]) -> Result<[f64; N]> {
        let mut numbers = default;
        if self.is_present() {
            if self.blocked || self.len() != N {
                return Err(self.is_not(&format!("an array of {N} numbers")));
            }
            for (index, number) in numbers.iter_mut().enumerate() {
                *number = self.at(index).number()?;
            }
        }
        Ok(numbers)
    }

    /// A whole number from 0, however it is written: 6, 6.0 or 0.6e1.
    pub fn whole(&self) -> Result<usize> {
        let number = self.readable().as_f64().filter(|&number| number >= 0.0 && number.fract() == 0.0);
        number.map(|number| number as usize).ok_or_else(|| self.is_not("a whole number from 0"))
    }

    pub fn whole_or(&self, default: usize) -> Result<usize> {
        if self.is_present() { self.whole() } else { Ok(default) }
    }

    /// This value as an index into one of the document's lists, such as `nodes`.
    pub fn index_into(&self, list: &str) -> Result<usize> {
        let index = self.whole()?;
        let length = self.root[list].as_array().map_or(0, Vec::len);
        if index >= length {
            return Err(
                self.fault(&format!("names {list}[{index}], which does not exist: the file has {length}"))
            );
        }
        Ok(index)
    }

    /// The object that this value names in one of the document's lists.
    pub fn follow(&self, list: &'a str) -> Result<Self> {
        Self::root(self.root).get(list).at(self.index_into(list)?).object()
    }

    pub fn object(self) -> Result<Self> {
        if self.value.is_object() { Ok(self) } else { Err(self.is_not("an object")) }
    }

    /// An error that reads as this path and then the cause.
    pub fn fault(&self, cause: &str) -> Error {
        Error::invalid(format!("{self} {cause}"))
    }

    /// An error that says what the value is, and what it should be.
    pub fn is_not(&self, wanted: &str) -> Error {
        let wanted = if self.blocked { "an object" } else { wanted };
        let found = match self.value {
            Value::Null => return self.fault("is missing"),
            Value::Array(items) => format!("an array of {}", items.len()),
            Value::Object(_) => "an object".to_owned(),
            Value::String(text) => format!("the text \"{text:.40}\""),
            other => other.to_string(),
        };
        self.fault(&format!("must be {wanted}, not {found}"))
    }

    fn readable(&self) -> &'a Value {
        if self.blocked { &Value::Null } else { self.value }
    }
}

impl fmt::Display for Json<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, step) in self.path[..self.depth].iter().enumerate() {
            match step {
                Step::Key(key) if depth == 0 => f.write_str(key)?,
                Step::Key(key) => write!(f, ".{key}")?,
                Step::Index(index) => write!(f, "[{index}]")?,
            }
        }
        Ok(())
    }
}
