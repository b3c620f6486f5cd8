//! The options before and after the file name in a map statement.

use glam::{Affine2, Vec2};

use crate::load::files::text;

#[derive(Clone, Debug)]
pub(super) struct MapStatement {
    pub file: String,
    /// `-s`, then `-o`.
    pub transform: Affine2,
    pub clamp: bool,
    /// `-bm`.
    pub bump_scale: f32,
    /// `-imfchan`, where 0 is red and 3 is alpha.
    pub channel: Option<usize>,
}

/// How many values an option takes, at most.
fn arity(word: &str) -> Option<usize> {
    match word.to_ascii_lowercase().as_str() {
        "-o" | "-s" | "-t" => Some(3),
        "-mm" => Some(2),
        "-blendu" | "-blendv" | "-boost" | "-bm" | "-cc" | "-clamp" | "-colorspace" | "-imfchan"
        | "-texres" | "-type" => Some(1),
        _ => None,
    }
}

impl MapStatement {
    pub fn parse(statement: &str) -> Self {
        let mut scale = Vec2::ONE;
        let mut offset = Vec2::ZERO;
        let mut map = Self {
            file: String::new(),
            transform: Affine2::IDENTITY,
            clamp: false,
            bump_scale: 1.0,
            channel: None,
        };
        let number = |word: &&str| {
            text::number(word.as_bytes(), &mut false)
                .map(|value| value as f32)
                .filter(|value| value.is_finite())
        };
        // Splitting at single spaces keeps those inside the name.
        let mut words = statement.split(' ').peekable();
        let mut name = Vec::new();
        while let Some(word) = words.next() {
            let has_extension = || name.iter().rev().take(2).any(|word: &&str| word.contains('.'));
            if word.starts_with('#') && has_extension() {
                break;
            }
            let Some(arity) = arity(word) else {
                name.push(word);
                continue;
            };
            let mut values = Vec::new();
            while let Some(value) = words.next_if(|next| {
                values.len() < arity && (next.is_empty() || arity == 1 || number(next).is_some())
            }) {
                values.extend((!value.is_empty()).then_some(value));
            }
            let value = |k: usize, default: f32| values.get(k).and_then(number).unwrap_or(default);
            let first = values.first().map(|value| value.to_ascii_lowercase()).unwrap_or_default();
            match word.to_ascii_lowercase().as_str() {
                "-s" => scale = Vec2::new(value(0, 1.0), value(1, 1.0)),
                "-o" => offset = Vec2::new(value(0, 0.0), value(1, 0.0)),
                "-bm" => map.bump_scale = value(0, 1.0),
                "-clamp" => map.clamp = matches!(first.as_str(), "on" | "1" | "true"),
                "-imfchan" => map.channel = ["r", "g", "b", "m"].iter().position(|&channel| channel == first),
                _ => {}
            }
        }
        map.file = text::unquote(name.join(" ").trim()).to_owned();
        map.transform = Affine2::from_mat2_translation(glam::Mat2::from_diagonal(scale), offset);
        map
    }
}
