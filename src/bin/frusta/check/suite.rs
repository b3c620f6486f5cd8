//! Suite files. A case's keys are the render flags, and are parsed by the very same code.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::{CommandFactory, Parser, ValueEnum};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::super::diff::ToleranceFlags;
use super::super::flags::RenderFlags;
use crate::camera::Viewpoint;
use crate::error::{Error, ErrorKind, Result};
use crate::load::{narrow, read_file};

const VERSION: i64 = 1;

/// The keys of a case that are not flags.
const OWN_KEYS: [&str; 4] = ["name", "model", "views", "maps"];
const PATH_KEYS: [&str; 3] = ["texture", "confine", "cameras"];

type Table = BTreeMap<Spanned<String>, Value>;

#[derive(Deserialize)]
struct Versioned {
    version: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: i64,
    references: Option<PathBuf>,
    #[serde(default)]
    defaults: Table,
    #[serde(default, rename = "case")]
    cases: Vec<Spanned<Table>>,
}

#[derive(Parser, Clone)]
#[command(no_binary_name = true, disable_help_flag = true)]
pub(super) struct CaseFlags {
    #[command(flatten)]
    pub render: RenderFlags,
    #[command(flatten)]
    pub tolerance: ToleranceFlags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum MapKind {
    Depth,
    Ids,
}

/// One model, from each of its views.
pub(super) struct Case {
    pub name: String,
    pub model: PathBuf,
    /// Each with what it adds to the name.
    pub views: Vec<(String, CaseFlags)>,
    pub maps: Vec<MapKind>,
    pub line: u64,
}

pub(super) struct Suite {
    pub references: PathBuf,
    pub cases: Vec<Case>,
}

impl Suite {
    pub fn open(path: &Path) -> Result<Self> {
        let text =
            String::from_utf8_lossy(&narrow(&read_file(path)?)).replace("\r\n", "\n").replace('\r', "\n");
        let line_ends = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
        Reader { text: &text, line_ends, folder: path.parent().unwrap_or(Path::new("")) }
            .read()
            .map_err(|error| error.in_file(path))
    }
}

struct Reader<'a> {
    text: &'a str,
    line_ends: Vec<usize>,
    folder: &'a Path,
}

impl Reader<'_> {
    fn line(&self, offset: usize) -> u64 {
        self.line_ends.partition_point(|&end| end < offset) as u64 + 1
    }

    fn fault<T>(&self, at: &Spanned<T>, cause: impl Into<String>) -> Error {
        Error::invalid(cause).at_line(self.line(at.span().start))
    }

    fn parse<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(self.text).map_err(|error| {
            Error::invalid(error.message().trim())
                .at_line(self.line(error.span().map_or(0, |span| span.start)))
        })
    }

    fn read(&self) -> Result<Suite> {
        // The version comes first: a later one may have keys that this one does not know.
        match self.parse::<Versioned>()?.version {
            None => {
                return Err(
                    Error::invalid(format!("a suite must start with `version = {VERSION}`")).at_line(1)
                );
            }
            Some(version) if *version.get_ref() != VERSION => {
                let cause = format!(
                    "the suite has version {}, and this frusta reads version {VERSION}",
                    version.get_ref()
                );
                return Err(
                    Error::new(ErrorKind::Unsupported, cause).at_line(self.line(version.span().start))
                );
            }
            Some(_) => {}
        }
        let file: File = self.parse()?;
        if file.cases.is_empty() {
            return Err(Error::invalid("the suite has no [[case]]"));
        }
        self.arguments(&file.defaults)?;
        let mut cases = Vec::new();
        for case in &file.cases {
            cases.extend(self.cases(case, &file.defaults)?);
        }
        Ok(Suite { references: self.folder.join(file.references.unwrap_or("references".into())), cases })
    }

    /// A table's flags by name. A flag that is turned off has no argument.
    fn arguments(&self, table: &Table) -> Result<BTreeMap<String, Option<String>>> {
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
                Value::String(path) if PATH_KEYS.contains(&name.as_str()) => {
                    Some(format!("--{name}={}", self.folder.join(path).display()))
                }
                _ => Some(format!("--{name}={}", words(value).join(if name == "size" { "x" } else { "," }))),
            };
            self.flags(key, argument.iter())?;
            arguments.insert(name, argument);
        }
        Ok(arguments)
    }

    fn flags<'a, T>(
        &self,
        at: &Spanned<T>,
        arguments: impl Iterator<Item = &'a String>,
    ) -> Result<CaseFlags> {
        CaseFlags::try_parse_from(arguments).map_err(|error| {
            let text = error.to_string();
            self.fault(
                at,
                text.split("\n\n")
                    .next()
                    .unwrap_or_default()
                    .trim_start_matches("error: ")
                    .split_whitespace()
                    .collect::<Vec<&str>>()
                    .join(" "),
            )
        })
    }

    /// Each layer overrides the ones before it, also where its flags only conflict with theirs.
    fn merge(&self, at: &Spanned<Table>, layers: &[&BTreeMap<String, Option<String>>]) -> Result<CaseFlags> {
        let mut merged: BTreeMap<&String, &Option<String>> = BTreeMap::new();
        for layer in layers {
            self.flags(at, layer.values().flatten())?;
            merged.retain(|name, earlier| {
                !layer.contains_key(*name)
                    && self.flags(at, layer.values().flatten().chain(&**earlier)).is_ok()
            });
            merged.extend(*layer);
        }
        self.flags(at, merged.into_values().flatten())
    }

    fn cases(&self, case: &Spanned<Table>, defaults: &Table) -> Result<Vec<Case>> {
        let own = |key: &str| case.get_ref().get_key_value(key).or(defaults.get_key_value(key));
        let (shared, specific) = (self.arguments(defaults)?, self.arguments(case.get_ref())?);
        let has_camera =
            ["view", "orbit", "eye", "pose", "cameras"].iter().any(|&key| specific.contains_key(key));
        let mut views = Vec::new();
        match own("views")
            .filter(|(_, views)| !views.is_integer() && (case.get_ref().contains_key("views") || !has_camera))
        {
            None => views.push((String::new(), self.merge(case, &[&shared, &specific])?)),
            Some((key, list)) => {
                for view in list
                    .as_array()
                    .map_or(std::slice::from_ref(list), Vec::as_slice)
                    .iter()
                    .map(|view| words(view).join(","))
                {
                    let flag = if Viewpoint::from_str(&view, true).is_ok() || !view.contains(',') {
                        "view"
                    } else {
                        "orbit"
                    };
                    let layer = BTreeMap::from([(flag.to_owned(), Some(format!("--{flag}={view}")))]);
                    self.flags(key, layer.values().flatten())?;
                    views.push((
                        format!("-{}", view.replace(',', "_").replace(' ', "")),
                        self.merge(case, &[&shared, &specific, &layer])?,
                    ));
                }
                if views.is_empty() {
                    return Err(self.fault(key, "`views` is empty"));
                }
            }
        }
        let map = |key: &Spanned<String>, word: String| {
            MapKind::from_str(&word, true)
                .map_err(|_| self.fault(key, "`maps` may hold \"depth\" and \"ids\""))
        };
        let maps: Vec<MapKind> = own("maps").map_or(Ok(Vec::new()), |(key, maps)| {
            words(maps).into_iter().map(|word| map(key, word)).collect()
        })?;

        let text = |key: &str| {
            own(key)
                .map(|(key, value)| {
                    value
                        .as_str()
                        .map(|text| (key, text))
                        .ok_or_else(|| self.fault(key, format!("`{key}` must be a string")))
                })
                .transpose()
        };
        let (key, pattern) = text("model")?.ok_or_else(|| self.fault(case, "the case has no `model`"))?;
        let given = text("name")?.map(|(_, name)| name);
        let is_pattern = pattern.contains(['*', '?', '[']) && !self.folder.join(pattern).is_file();
        let models = if is_pattern { self.matches(key, pattern)? } else { vec![self.folder.join(pattern)] };
        // What the pattern's fixed folders leave of a path tells its matches apart.
        let fixed: PathBuf = Path::new(pattern)
            .parent()
            .into_iter()
            .flatten()
            .take_while(|part| !is_pattern || !part.to_string_lossy().contains(['*', '?', '[']))
            .collect();
        let depth =
            self.folder.join(fixed).components().filter(|part| *part != std::path::Component::CurDir).count();
        let case_of = |model: PathBuf| {
            let parts = model.components().filter(|part| *part != std::path::Component::CurDir).skip(depth);
            let stem = parts
                .collect::<PathBuf>()
                .with_extension("")
                .iter()
                .map(|part| part.to_string_lossy())
                .collect::<Vec<_>>()
                .join("-");
            let name = given.map_or(stem.clone(), |given| {
                if is_pattern { format!("{given}-{stem}") } else { given.to_owned() }
            });
            Case { name, model, views: views.clone(), maps: maps.clone(), line: self.line(case.span().start) }
        };
        Ok(models.into_iter().map(case_of).collect())
    }

    fn matches(&self, key: &Spanned<String>, pattern: &str) -> Result<Vec<PathBuf>> {
        let whole = Path::new(&glob::Pattern::escape(&self.folder.to_string_lossy())).join(pattern);
        let found = glob::glob(&whole.to_string_lossy())
            .map_err(|error| self.fault(key, format!("the pattern is not valid: {}", error.msg)))?;
        let models: Vec<PathBuf> = found.flatten().filter(|path| path.is_file()).collect();
        if models.is_empty() {
            Err(self.fault(key, format!("no file matches '{pattern}'")))
        } else {
            Ok(models)
        }
    }
}

/// A value as it would be typed after a flag.
fn words(value: &Value) -> Vec<String> {
    match value {
        Value::String(text) => vec![text.clone()],
        Value::Array(items) => items.iter().flat_map(words).collect(),
        other => vec![other.to_string()],
    }
}
