//! Finding an archive's members by the names that models give them.

use std::collections::HashMap;

use super::neighbours::LONGEST_NAME;
use super::text;

/// Of the members that have one file name, no more are told apart by their folders.
const MOST_NAMESAKES: usize = 256;

#[derive(Default)]
pub(super) struct MemberNames {
    /// By [`tidy`] paths: as they are, and in lower case.
    exact: HashMap<String, usize>,
    in_any_case: HashMap<String, usize>,
    /// The lower-case paths that end in each file name.
    namesakes: HashMap<String, Vec<(String, usize)>>,
    /// By the [`outline`] of a file name that is not plain UTF-8. `None` if several have it.
    outlines: HashMap<String, Option<usize>>,
}

impl MemberNames {
    pub fn add(&mut self, written: &[u8], member: usize) {
        let name = text::decode(written);
        // An archive states no code page, and its models may be in another.
        for path in text::spellings(&name).iter().map(|spelling| tidy(spelling)) {
            let lower = path.to_lowercase();
            self.exact.entry(path).or_insert(member);
            self.in_any_case.entry(lower.clone()).or_insert(member);
            let namesakes = self.namesakes.entry(file_name(&lower).to_owned()).or_default();
            if namesakes.len() < MOST_NAMESAKES {
                namesakes.push((lower, member));
            }
        }
        if str::from_utf8(written).is_err() || name.contains(is_accent) {
            let outline = outline(file_name(&tidy(&name)));
            self.outlines.entry(outline).and_modify(|only| *only = None).or_insert(Some(member));
        }
    }

    pub fn at(&self, name: &str) -> Option<usize> {
        let path = tidy(name);
        self.exact.get(&path).or_else(|| self.in_any_case.get(&path.to_lowercase())).copied()
    }

    /// The member of that name in `folder`, or else the likeliest of that file name anywhere.
    pub fn meant(&self, name: &str, folder: &str) -> Option<usize> {
        let spellings = if name.len() <= LONGEST_NAME { text::spellings(name) } else { return None };
        let found = spellings.iter().find_map(|spelling| {
            self.at(&format!("{folder}/{spelling}")).or_else(|| self.likeliest(spelling, folder))
        });
        found.or_else(|| *self.outlines.get(&outline(file_name(&tidy(name))))?)
    }

    /// The one whose path ends most like the name, and then the nearest to the folder.
    fn likeliest(&self, name: &str, folder: &str) -> Option<usize> {
        let (name, folder) = (tidy(name).to_lowercase(), tidy(folder).to_lowercase());
        let likeness = |path: &str| {
            let end = path.rsplit('/').zip(name.rsplit('/')).take_while(|(a, b)| a == b).count();
            let start = path.split('/').zip(folder.split('/')).take_while(|(a, b)| a == b).count();
            (end, start, std::cmp::Reverse(path.len()))
        };
        let namesakes = self.namesakes.get(file_name(&name))?;
        namesakes.iter().rev().max_by_key(|(path, _)| likeness(path)).map(|&(_, member)| member)
    }
}

/// With single forward slashes, and with `.` and `..` followed no higher than the top.
fn tidy(name: &str) -> String {
    let mut parts = Vec::new();
    for part in name.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// macOS writes an accent or a voicing mark as a character of its own, after its letter.
fn is_accent(letter: char) -> bool {
    matches!(letter, '\u{300}'..='\u{36f}' | '\u{3099}' | '\u{309a}')
}

/// With `?` for each letter past ASCII, so that it is the same in every DOS code page and with accents apart.
fn outline(name: &str) -> String {
    let mut outline = String::new();
    for letter in name.chars() {
        if is_accent(letter) {
            outline.pop();
        }
        outline.push(if letter.is_ascii() { letter.to_ascii_lowercase() } else { '?' });
    }
    outline
}
