//! The commands in the manual run, and its links lead somewhere.

use std::path::PathBuf;

use crate::support::*;

fn pages() -> Vec<PathBuf> {
    let docs = project("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([project("README.md")])
        .collect()
}

/// The fenced blocks of a page, each with its language.
pub fn blocks(page: impl AsRef<std::path::Path>) -> Vec<(String, String)> {
    let text = std::fs::read_to_string(project("").join(page)).unwrap();
    text.split("```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap())
        .map(|(language, body)| (language.to_owned(), body.to_owned()))
        .collect()
}

/// `sh` blocks are run, in order, and `toml` blocks that are suites become frusta.toml. `bash`
/// blocks need cargo, a display or another program, and CI runs those that it can.
#[cfg(unix)]
#[test]
fn the_commands_in_the_docs_run() {
    let mut count = 0;
    for page in pages() {
        let folder = Folder::with_assets();
        for (language, body) in blocks(&page) {
            match language.as_str() {
                "toml" if body.starts_with("version = 1") => folder.write("frusta.toml", body),
                "sh" => {
                    folder.shell(&body);
                    count += 1;
                }
                _ => {}
            }
        }
    }
    assert!(count >= 10, "only {count} blocks were run");
}

#[test]
fn the_readme_shows_the_smallest_example_as_it_is() {
    let example = std::fs::read_to_string(project("examples/smallest.rs")).unwrap();
    assert!(blocks("README.md").iter().any(|(language, body)| language == "rust" && example.ends_with(body)));
}

#[test]
fn every_link_leads_to_a_file() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        for target in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
            .filter(|target| !target.starts_with("http"))
        {
            assert!(page.with_file_name(target).exists(), "{} links to {target}", page.display());
        }
    }
}
