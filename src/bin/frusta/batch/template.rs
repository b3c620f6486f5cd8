//! Output names with `{name}`, `{frame}` and `{camera}` in them.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use frusta::Result;

use crate::errors::usage;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Piece {
    Text(OsString),
    Name,
    /// With the least number of digits.
    Frame(usize),
    Camera,
}

/// Parsed once, so that braces in a model's own name stay text.
pub(super) struct Template {
    pub written: PathBuf,
    pieces: Vec<Piece>,
}

impl Template {
    pub fn new(path: &Path) -> Result<Self> {
        let mut pieces = Vec::new();
        let Some(mut rest) = path.to_str() else {
            return Ok(Self { written: path.to_owned(), pieces: vec![Piece::Text(path.into())] });
        };
        if rest.is_empty() {
            return Err(usage("an output's name is empty"));
        }
        while let Some((before, after)) = rest.split_once('{') {
            let (key, after_key) = after.split_once('}').unwrap_or_default();
            let digits =
                key.strip_prefix("frame:").and_then(|digits| digits.trim_end_matches('d').parse().ok());
            let (piece, next) = match (key, digits) {
                ("name", _) => (Piece::Name, after_key),
                ("camera", _) => (Piece::Camera, after_key),
                ("frame", _) => (Piece::Frame(4), after_key),
                (_, Some(digits @ 0..=12)) => (Piece::Frame(digits), after_key),
                _ => (Piece::Text("{".into()), after),
            };
            pieces.extend([Piece::Text(before.into()), piece]);
            rest = next;
        }
        pieces.push(Piece::Text(rest.into()));
        Ok(Self { written: path.to_owned(), pieces })
    }

    pub fn has_name(&self) -> bool {
        self.pieces.contains(&Piece::Name)
    }

    pub fn has_frame(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Frame(_) | Piece::Camera))
    }

    pub fn fill(&self, name: &OsStr, frame: usize, camera: &str) -> PathBuf {
        let mut path = OsString::new();
        for piece in &self.pieces {
            match piece {
                Piece::Text(text) => path.push(text),
                Piece::Name => path.push(name),
                Piece::Frame(digits) => path.push(format!("{frame:0digits$}")),
                Piece::Camera => path.push(camera),
            }
        }
        path.into()
    }
}
