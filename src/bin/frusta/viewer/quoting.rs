//! Text as one word for the system's shell, which cannot steer the terminal.

use std::ffi::OsStr;

use crate::terminal::printable;

pub(super) fn quote_text(word: impl AsRef<OsStr>) -> String {
    if cfg!(windows) { for_windows(&word.as_ref().to_string_lossy()) } else { for_posix(word.as_ref()) }
}

fn is_plain(text: &str, signs: &str) -> bool {
    text.chars().all(|letter| letter.is_alphanumeric() || signs.contains(letter))
}

fn for_posix(word: &OsStr) -> String {
    match word.to_str().filter(|text| printable(text) == *text) {
        Some(text) if is_plain(text, "_-./") => text.to_owned(),
        Some(text) => format!("'{}'", text.replace('\'', r"'\''")),
        None => format!("$'{}'", word.as_encoded_bytes().escape_ascii()),
    }
}

/// cmd and PowerShell share only double quotes, and no way to escape inside them. What either would act on
/// becomes `?`, which in a model's name still matches it.
fn for_windows(text: &str) -> String {
    if is_plain(text, r"_-./\:") {
        return text.to_owned();
    }
    let is_active = |(at, letter): (usize, char)| match letter {
        // As in the share `\\host\c$\`.
        '$' => !text[at..].starts_with(r"$\"),
        _ => "\"`%“”„".contains(letter) || printable(&letter.to_string()) != letter.to_string(),
    };
    let inert: String = text.char_indices().map(|pair| if is_active(pair) { '?' } else { pair.1 }).collect();
    // A backslash would escape the closing quote, unless it is doubled.
    let backslashes = &inert[inert.trim_end_matches('\\').len()..];
    format!("\"{inert}{backslashes}\"")
}

#[cfg(test)]
mod tests {
    use super::for_windows;

    #[test]
    fn a_word_for_windows_holds_nothing_that_its_shells_act_on() {
        assert_eq!(for_windows(r"C:\модели\a.obj"), r"C:\модели\a.obj");
        assert_eq!(for_windows("#ff0000"), r##""#ff0000""##);
        assert_eq!(for_windows(r"D:\Tom & Jo's\"), r#""D:\Tom & Jo's\\""#);
        assert_eq!(for_windows(r"E:\c$\a.obj"), r#""E:\c$\a.obj""#);
        assert_eq!(for_windows("a\" $(b) %c% `\x1b"), r#""a? ?(b) ?c? ??""#);
    }
}
