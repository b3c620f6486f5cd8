//! The source's files import each other in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::project;

/// A module's path from its crate's root.
type Module = Vec<String>;

/// Each module with the paths that its code names.
struct Crate(BTreeMap<Module, Vec<Vec<String>>>);

/// Spells out the braces of `a::{b, c::{d, e}}`.
fn spell_out(tree: &str) -> Vec<String> {
    let Some(open) = tree.rfind('{') else { return tree.split(';').map(str::to_owned).collect() };
    let close = open + tree[open..].find('}').unwrap();
    let start = tree[..open].rfind(['{', ',', ';']).map_or(0, |before| before + 1);
    let items = tree[open + 1..close].split([',', ';']).filter(|item| !item.is_empty());
    let paths: Vec<String> = items.map(|item| format!("{}{item}", &tree[start..open])).collect();
    spell_out(&format!("{}{}{}", &tree[..start], paths.join(";"), &tree[close + 1..]))
}

/// Those of its `use` lines, and those written in place. Unit tests and comments do not count.
fn paths_in(source: &str) -> Vec<Vec<String>> {
    let lines = source.split("\n#[cfg(test)]").next().unwrap().lines();
    let lines = lines.filter(|line| !line.starts_with("    use super::"));
    let code: String = lines.map(|line| format!("{}\n", line.split("//").next().unwrap())).collect();

    let mut paths: Vec<String> = Vec::new();
    for statement in code.split(';') {
        let openings = ["\nuse ", "\npub use ", ") use ", "  use "];
        let import = openings.iter().find_map(|opening| statement.split_once(opening));
        // A message may hold the word too.
        if let Some((_, tree)) = import.filter(|(_, tree)| !tree.contains('"')) {
            paths.extend(spell_out(&tree.split_whitespace().collect::<String>()));
        } else {
            let words = statement.split(|letter: char| !letter.is_alphanumeric() && !"_:$".contains(letter));
            paths.extend(words.filter(|word| word.contains("::")).map(str::to_owned));
        }
    }
    let segments =
        |path: &String| path.split("::").filter(|&name| name != "self").map(str::to_owned).collect();
    paths.iter().map(segments).collect()
}

impl Crate {
    fn read(root: &Path) -> Self {
        let mut modules = BTreeMap::new();
        let mut folders = vec![root.to_owned()];
        while let Some(folder) = folders.pop() {
            for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
                let relative = path.strip_prefix(root).unwrap().with_extension("");
                let mut module: Module =
                    relative.iter().map(|name| name.to_str().unwrap().to_owned()).collect();
                if path.is_dir() && module != ["bin"] {
                    folders.push(path);
                } else if path.extension().is_some_and(|ending| ending == "rs") && !path.ends_with("tests.rs")
                {
                    module.pop_if(|name| ["mod", "lib", "main"].contains(&name.as_str()));
                    modules.insert(module, paths_in(&std::fs::read_to_string(path).unwrap()));
                }
            }
        }
        Self(modules)
    }

    /// The module that defines what a path names, through any re-exports. `None` for another crate's.
    fn definer(&self, from: &Module, path: &[String]) -> Option<Module> {
        let mut module = from.clone();
        for (place, name) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                _ if self.0.contains_key(&child) => module = child,
                _ if place == 0 => return None,
                _ => {
                    let imports = self.0[&module].iter().filter(|other| other.last() == Some(name));
                    let source =
                        imports.filter(|_| module != *from).find_map(|other| self.definer(&module, other));
                    return source.or(Some(module));
                }
            }
        }
        Some(module)
    }

    /// The modules that are in a cycle of imports, or between two.
    fn tangled(&self) -> Vec<String> {
        let imports_of = |(module, paths): (&Module, &Vec<Vec<String>>)| {
            let definers = paths.iter().filter_map(|path| self.definer(module, path));
            (module.clone(), definers.filter(|definer| definer != module).collect())
        };
        let mut left: BTreeMap<Module, BTreeSet<Module>> = self.0.iter().map(imports_of).collect();
        loop {
            let is_free = |module: &&Module| {
                let imports_none = !left[*module].iter().any(|import| left.contains_key(import));
                imports_none || !left.values().any(|imports| imports.contains(*module))
            };
            let Some(free) = left.keys().find(is_free).cloned() else {
                return left.keys().map(|module| module.join("::")).collect();
            };
            left.remove(&free);
        }
    }
}

#[test]
fn no_files_import_each_other() {
    for root in ["src", "src/bin/frusta"] {
        let source = Crate::read(&project(root));
        assert!(source.0.len() > 10, "{root} was not read");
        assert_eq!(source.tangled(), [""; 0], "in {root}");
    }
}

#[test]
fn a_cycle_through_a_parent_and_a_re_export_is_found() {
    let folder = crate::support::Folder::with(&[
        ("lib.rs", "mod a;\nmod b;\nmod c;\n"),
        ("a/mod.rs", "mod inner;\nmod leaf;\npub use inner::Thing;\npub use leaf::Leaf;\n"),
        ("a/inner.rs", "\nuse crate::{b::run, c};\npub struct Thing;\n"),
        ("a/leaf.rs", "pub struct Leaf;\n"),
        ("b.rs", "pub fn run() { super::a::Thing; }\n"),
        ("c.rs", "\nuse crate::a::Leaf;\n"),
    ]);
    assert_eq!(Crate::read(&folder.path("")).tangled(), ["a::inner", "b"]);
}
