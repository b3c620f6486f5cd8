//! Suite files: their version, and their cases with each model and view.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use frusta::{Error, ErrorKind, Result, Viewpoint};
use serde::Deserialize;
use toml::Spanned;

use super::case::{Case, MapKind};
use super::tables::{Reader, Table, words};
use crate::errors::{invalid, io};
use crate::files::narrow;

const VERSION: i64 = 1;

#[derive(Deserialize)]
struct Versioned {
    version: Option<Spanned<toml::Value>>,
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

pub(super) struct Suite {
    pub references: PathBuf,
    pub cases: Vec<Case>,
}

impl Suite {
    pub fn open(path: &Path) -> Result<Self> {
        // A pipe or a device might never end.
        if !path.metadata().map_err(|error| io(path, error))?.is_file() {
            return Err(Error::new(ErrorKind::Io, "this is not an ordinary file").in_file(path));
        }
        let bytes = std::fs::read(path).map_err(|error| io(path, error))?;
        let text = String::from_utf8_lossy(&narrow(&bytes)).replace("\r\n", "\n").replace('\r', "\n");
        let line_ends = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
        Reader { text: &text, line_ends, folder: path.parent().unwrap_or(Path::new("")) }
            .read()
            .map_err(|error| error.in_file(path))
    }
}

impl Reader<'_> {
    fn parse<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(self.text).map_err(|error| {
            invalid(error.message().trim()).at_line(self.line(error.span().map_or(0, |span| span.start)))
        })
    }

    fn read(&self) -> Result<Suite> {
        // The version comes first: a later one may have keys that this one does not know.
        match self.parse::<Versioned>()?.version {
            None => {
                return Err(invalid(format!("a suite must start with `version = {VERSION}`")).at_line(1));
            }
            Some(version) if !version.get_ref().is_integer() => {
                let cause =
                    format!("the version must be a whole number without quotes: `version = {VERSION}`");
                return Err(self.fault(&version, cause));
            }
            Some(version) if version.get_ref().as_integer() != Some(VERSION) => {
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
            return Err(invalid("the suite has no [[case]]"));
        }
        self.arguments(&file.defaults)?;
        let mut cases = Vec::new();
        for case in &file.cases {
            cases.extend(self.cases(case, &file.defaults)?);
        }
        Ok(Suite { references: self.folder.join(file.references.unwrap_or("references".into())), cases })
    }

    fn cases(&self, case: &Spanned<Table>, defaults: &Table) -> Result<Vec<Case>> {
        let own = |key: &str| case.get_ref().get_key_value(key).or(defaults.get_key_value(key));
        let shared = self.arguments(defaults)?;
        let specific = self.arguments(case.get_ref())?;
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
            Case {
                name,
                model,
                views: views.clone(),
                maps: maps.clone(),
                own_flags: specific.keys().cloned().collect(),
                line: self.line(case.span().start),
            }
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
