//! A suite's tables as flags, which are parsed by the very same code as the command line's.

use std::collections::BTreeMap;
use std::path::Path;

use clap::{CommandFactory, Parser};
use frusta::{Error, Result};
use toml::{Spanned, Value};

use super::case::CaseFlags;
use crate::errors::invalid;
use crate::values::is_file_name;

/// The keys of a case that are not flags.
const OWN_KEYS: [&str; 4] = ["name", "model", "views", "maps"];
const PATH_KEYS: [&str; 5] = ["texture", "confine", "cameras", "env", "photos"];

pub(super) type Table = BTreeMap<Spanned<String>, Value>;

pub(super) struct Reader<'a> {
    pub text: &'a str,
    pub line_ends: Vec<usize>,
    pub folder: &'a Path,
}

impl Reader<'_> {
    pub fn line(&self, offset: usize) -> u64 {
        self.line_ends.partition_point(|&end| end < offset) as u64 + 1
    }

    pub fn fault<T>(&self, at: &Spanned<T>, cause: impl Into<String>) -> Error {
        invalid(cause).at_line(self.line(at.span().start))
    }

    /// A table's flags by name. A flag that is turned off has no argument.
    pub fn arguments(&self, table: &Table) -> Result<BTreeMap<String, Option<String>>> {
        let command = CaseFlags::command();
        let flags = || command.get_arguments().filter_map(clap::Arg::get_long);
        let mut arguments = BTreeMap::new();
        for (key, value) in table {
            let name = key.get_ref().replace('_', "-");
            if OWN_KEYS.contains(&name.as_str()) && !(name == "views" && value.is_integer()) {
                continue;
            }
            if !flags().any(|flag| flag == name) {
                let close = flags()
                    .chain(OWN_KEYS)
                    .map(|known| (strsim::damerau_levenshtein(known, &name), known))
                    .min();
                let hint = close
                    .filter(|&(distance, _)| distance <= 2)
                    .map(|(_, known)| format!(": did you mean `{known}`?"));
                return Err(
                    self.fault(key, format!("unknown key `{}`{}", key.get_ref(), hint.unwrap_or_default()))
                );
            }
            let argument = match value {
                Value::Boolean(on)
                    if command
                        .get_arguments()
                        .any(|flag| flag.get_long() == Some(&name) && !flag.get_action().takes_values()) =>
                {
                    on.then(|| format!("--{name}"))
                }
                Value::String(path)
                    if PATH_KEYS.contains(&name.as_str()) || name == "background" && is_file_name(path) =>
                {
                    Some(format!("--{name}={}", self.folder.join(path).display()))
                }
                _ => Some(format!("--{name}={}", words(value).join(if name == "size" { "x" } else { "," }))),
            };
            self.check(key, argument.iter())?;
            arguments.insert(name, argument);
        }
        Ok(arguments)
    }

    /// Of some of a case's flags, which may need others that come from elsewhere.
    fn check<'a, T>(&self, at: &Spanned<T>, arguments: impl Iterator<Item = &'a String>) -> Result<()> {
        match CaseFlags::try_parse_from(arguments) {
            Err(error) if error.kind() != clap::error::ErrorKind::MissingRequiredArgument => {
                Err(self.refusal(at, &error))
            }
            _ => Ok(()),
        }
    }

    pub fn flags<'a, T>(
        &self,
        at: &Spanned<T>,
        arguments: impl Iterator<Item = &'a String>,
    ) -> Result<CaseFlags> {
        CaseFlags::try_parse_from(arguments).map_err(|error| self.refusal(at, &error))
    }

    /// The first paragraph of clap's message, on one line.
    fn refusal<T>(&self, at: &Spanned<T>, error: &clap::Error) -> Error {
        let text = error.to_string();
        let first = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        self.fault(at, first.split_whitespace().collect::<Vec<&str>>().join(" "))
    }

    /// Each layer overrides the ones before it, also where its flags only conflict with theirs.
    pub fn merge(
        &self,
        at: &Spanned<Table>,
        layers: &[&BTreeMap<String, Option<String>>],
    ) -> Result<CaseFlags> {
        let mut merged: BTreeMap<&String, &Option<String>> = BTreeMap::new();
        for layer in layers {
            self.check(at, layer.values().flatten())?;
            merged.retain(|name, earlier| {
                !layer.contains_key(*name)
                    && self.check(at, layer.values().flatten().chain(&**earlier)).is_ok()
            });
            merged.extend(*layer);
        }
        self.flags(at, merged.into_values().flatten())
    }
}

/// A value as it would be typed after a flag.
pub(super) fn words(value: &Value) -> Vec<String> {
    match value {
        Value::String(text) => vec![text.clone()],
        Value::Array(items) => items.iter().flat_map(words).collect(),
        other => vec![other.to_string()],
    }
}
