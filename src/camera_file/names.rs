//! Cameras' names, which become parts of outputs' paths.

use std::collections::{HashMap, HashSet};

/// A name for each photograph: without folders, unless only they tell two apart. None can leave the folder that it is put in.
pub(super) fn distinct(photographs: &[&str]) -> Vec<String> {
    let parts: Vec<Vec<String>> =
        photographs.iter().enumerate().map(|(number, path)| parts(path, number)).collect();
    let stems: HashSet<String> = parts.iter().map(|parts| as_compared(&parts[parts.len() - 1])).collect();
    let keeps_folders = stems.len() < parts.len();
    let name =
        |parts: &Vec<String>| if keeps_folders { parts.join("/") } else { parts[parts.len() - 1].clone() };
    let names: Vec<String> = parts.iter().map(name).collect();

    let mut counts: HashMap<String, usize> = HashMap::new();
    for name in &names {
        *counts.entry(as_compared(name)).or_default() += 1;
    }
    let numbered = |(number, name): (usize, &String)| match counts[&as_compared(name)] {
        1 => name.clone(),
        _ => format!("{name}-{number:04}"),
    };
    names.iter().enumerate().map(numbered).collect()
}

/// The file systems of Windows and macOS ignore case.
fn as_compared(name: &str) -> String {
    if cfg!(any(windows, target_os = "macos")) { name.to_lowercase() } else { name.to_owned() }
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
    if cfg!(windows) { parts.iter().map(|part| for_windows(part)).collect() } else { parts }
}

/// Windows refuses some signs, drops dots and spaces from a name's end, and takes some names for devices.
fn for_windows(part: &str) -> String {
    let kept = part.trim_end_matches(['.', ' ']);
    let name = kept.replace(['<', '>', '"', '|', '?', '*'], "_") + &"_".repeat(part.len() - kept.len());
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let port = stem.strip_suffix(|last: char| last.is_ascii_digit() || "¹²³".contains(last));
    let is_device = matches!(&*stem, "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
        || matches!(port, Some("COM" | "LPT"));
    if is_device { format!("_{name}") } else { name }
}
