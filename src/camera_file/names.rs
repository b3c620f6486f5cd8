//! Cameras' names, which become parts of outputs' paths.

use std::collections::{HashMap, HashSet};

/// A name for each photograph: without folders, unless only they tell two apart. None can leave the folder that it is put in.
pub(super) fn distinct(photographs: &[&str]) -> Vec<String> {
    let parts: Vec<Vec<String>> =
        photographs.iter().enumerate().map(|(number, path)| parts(path, number)).collect();
    let stems: HashSet<Option<&String>> = parts.iter().map(|parts| parts.last()).collect();
    let keeps_folders = stems.len() < parts.len();
    let name =
        |parts: &Vec<String>| if keeps_folders { parts.join("/") } else { parts[parts.len() - 1].clone() };
    let names: Vec<String> = parts.iter().map(name).collect();

    let mut counts: HashMap<&str, usize> = HashMap::new();
    for name in &names {
        *counts.entry(name).or_default() += 1;
    }
    let numbered = |(number, name): (usize, &String)| match counts[name.as_str()] {
        1 => name.clone(),
        _ => format!("{name}-{number:04}"),
    };
    names.iter().enumerate().map(numbered).collect()
}

/// The folders, and then the file's name without its extension, or else the number.
fn parts(path: &str, number: usize) -> Vec<String> {
    let safe = |part: &str| part.trim_start_matches('.').replace(char::is_control, "_");
    let mut folders = path.split(['/', '\\', ':']);
    let file = folders.next_back().unwrap_or_default();
    let stem = match file.rsplit_once('.') {
        Some((stem, ending)) if ending.starts_with(char::is_alphabetic) => safe(stem),
        _ => safe(file),
    };
    let mut parts: Vec<String> = folders.map(safe).filter(|folder| !folder.trim().is_empty()).collect();
    parts.push(if stem.is_empty() { format!("{number:04}") } else { stem });
    parts
}
