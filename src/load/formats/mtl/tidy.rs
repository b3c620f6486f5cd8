//! Rewriting an MTL into the strict form that tobj reads without an error or a panic.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::error::{Error, Result};
use crate::load::files::text;
use crate::load::limits;

#[derive(Clone, Copy)]
enum Value {
    Color,
    Number,
    File,
}

/// Each keyword in lower case, as tobj and `convert` know it, and what follows it.
const KEYWORDS: [(&str, &str, Value); 23] = [
    ("kd", "Kd", Value::Color),
    ("ks", "Ks", Value::Color),
    ("ke", "Ke", Value::Color),
    ("ns", "Ns", Value::Number),
    ("d", "d", Value::Number),
    ("tr", "Tr", Value::Number),
    ("pr", "Pr", Value::Number),
    ("pm", "Pm", Value::Number),
    ("map_kd", "map_Kd", Value::File),
    ("map_ks", "map_Ks", Value::File),
    ("map_ke", "map_Ke", Value::File),
    ("map_ns", "map_Ns", Value::File),
    ("map_d", "map_d", Value::File),
    ("map_opacity", "map_d", Value::File),
    ("map_pr", "map_Pr", Value::File),
    ("map_pm", "map_Pm", Value::File),
    ("map_bump", "bump", Value::File),
    ("bump", "bump", Value::File),
    ("norm", "norm", Value::File),
    ("map_norm", "norm", Value::File),
    ("map_kn", "norm", Value::File),
    ("map_normal", "norm", Value::File),
    ("map_emissive", "map_Ke", Value::File),
];

#[derive(Default)]
pub(super) struct Tidy {
    /// Its materials are named by number, since tobj refuses some real names.
    pub text: String,
    pub names: Vec<String>,
    /// What follows each keyword that names a file, whether or not frusta draws such a map.
    pub maps: BTreeSet<String>,
    pub warnings: Vec<Error>,
}

pub(super) fn tidy(mut rest: &[u8]) -> Result<Tidy> {
    let mut tidy = Tidy::default();
    let mut lines = 0;
    // One for each keyword, and one for decimal commas.
    let mut warned = [false; KEYWORDS.len() + 1];
    while !rest.is_empty() {
        let line = u64::from(lines) + 1;
        let statement = text::take_statement(&mut rest, &mut lines);
        let (written, arguments) = text::split_keyword(&statement);
        if written.eq_ignore_ascii_case(b"newmtl") {
            _ = writeln!(tidy.text, "newmtl {}", tidy.names.len());
            tidy.names.push(text::name(arguments));
            limits::check(tidy.names.len() as u64, limits::MATERIALS, "materials")?;
        }
        if names_file(written) {
            tidy.maps.extend(rewrite(Value::File, arguments, &mut false));
        }
        let known = KEYWORDS.iter().position(|(lower, ..)| written.eq_ignore_ascii_case(lower.as_bytes()));
        let Some(known) = known.filter(|_| !tidy.names.is_empty()) else { continue };
        let (_, keyword, value) = KEYWORDS[known];
        let mut comma = false;
        let rewritten = rewrite(value, arguments, &mut comma);
        let mut warn = |slot: usize, cause: String| {
            if !std::mem::replace(&mut warned[slot], true) {
                tidy.warnings.push(Error::invalid(cause).at_line(line));
            }
        };
        match rewritten {
            Some(rewritten) => _ = writeln!(tidy.text, "{keyword} {rewritten}"),
            None if matches!(value, Value::File) => {}
            None => warn(known, format!("the value of {keyword} is not understood, and is left out")),
        }
        if comma {
            warn(KEYWORDS.len(), "numbers have a decimal comma, which is read as a point".to_owned());
        }
    }
    Ok(tidy)
}

fn names_file(keyword: &[u8]) -> bool {
    let keyword = keyword.to_ascii_lowercase();
    keyword.starts_with(b"map_") || matches!(&keyword[..], b"bump" | b"norm" | b"disp" | b"decal" | b"refl")
}

fn rewrite(value: Value, arguments: &[u8], comma: &mut bool) -> Option<String> {
    if let Value::File = value {
        return Some(text::decode(arguments).trim().replace(char::is_control, " "))
            .filter(|name| !name.trim().is_empty());
    }
    let arguments = arguments.split(|&byte| byte == b'#').next().unwrap_or_default();
    let words = text::words(arguments)
        .skip_while(|word| word.eq_ignore_ascii_case(b"-halo") || word.eq_ignore_ascii_case(b"xyz"));
    let numbers: Vec<f32> = words.take(3).map_while(|word| Some(text::number(word, comma)? as f32)).collect();
    match (value, &numbers[..]) {
        _ if !numbers.iter().all(|number| number.is_finite()) => None,
        (Value::Color, [red, green, blue]) => Some(format!("{red} {green} {blue}")),
        (Value::Color, [grey]) => Some(format!("{grey} {grey} {grey}")),
        (Value::Number, [number, ..]) => Some(number.to_string()),
        _ => None,
    }
}
