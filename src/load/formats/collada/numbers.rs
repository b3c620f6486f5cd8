//! The lists of numbers that elements hold as text.

use bytemuck::Pod;

use crate::error::{Error, Result};
use crate::load::files::text::quoted;
use crate::load::files::xml::{self, Element};
use crate::{memory, parallel};

const BYTES_A_TASK: usize = 1 << 18;

pub(super) fn floats(element: Element) -> Result<Vec<f64>> {
    let quick = |text: &[u8]| fast_float2::parse_partial(text).unwrap_or((0.0, 0));
    list(element, quick, xml::number)
}

/// A negative one, which is how exporters say that there is none, becomes `u32::MAX`.
pub(super) fn indices(element: Element) -> Result<Vec<u32>> {
    let quick = |text: &[u8]| {
        let digits = text.iter().take(9).take_while(|byte| byte.is_ascii_digit());
        digits.fold((0, 0), |(value, length), digit| (10 * value + u32::from(digit - b'0'), length + 1))
    };
    list(element, quick, |word| match xml::number(word)? {
        value if value.fract() != 0.0 => {
            Err(Error::invalid(format!("{} is not an index", quoted(word.as_bytes()))))
        }
        value if value < 0.0 => Ok(u32::MAX),
        value => Ok(value as u32),
    })
}

/// Its first numbers, which it must have.
pub(super) fn array<const N: usize>(element: Element) -> Result<[f64; N]> {
    floats(element)?.first_chunk().copied().ok_or_else(|| element.fault(&format!("needs {N} numbers")))
}

/// `quick` reads the usual spelling at the start of some text, and says how many bytes that took.
fn list<T: Pod + Send>(
    element: Element,
    quick: impl Fn(&[u8]) -> (T, usize) + Sync,
    careful: fn(&str) -> Result<T>,
) -> Result<Vec<T>> {
    let read = |text: &str| {
        let (bytes, mut values, mut start) = (text.as_bytes(), Vec::new(), 0);
        while start < bytes.len() {
            if bytes[start] <= b' ' {
                start += 1;
                continue;
            }
            let (mut value, length) = quick(&bytes[start..]);
            let end = word_end(bytes, start + length);
            if end > start + length {
                let word = &text[start..end];
                value = careful(word).map_err(|error| element.locate_word(error, word))?;
            }
            memory::reserve(&mut values, 1)?;
            values.push(value);
            start = end + 1;
        }
        Ok(values)
    };
    let mut rest = element.text();
    if rest.len() <= BYTES_A_TASK {
        return read(rest);
    }
    let mut pieces = Vec::new();
    while !rest.is_empty() {
        let piece;
        (piece, rest) = rest.split_at(word_end(rest.as_bytes(), BYTES_A_TASK.min(rest.len())));
        pieces.push(piece);
    }
    memory::concatenate(parallel::map(pieces.into_iter(), read).into_iter().collect::<Result<Vec<_>>>()?)
}

#[inline]
fn word_end(text: &[u8], from: usize) -> usize {
    from + text[from..].iter().take_while(|&&byte| byte > b' ').count()
}
