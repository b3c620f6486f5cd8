//! cameras.txt and images.txt.

use std::str::FromStr;

use super::records::{Lens, MODELS, Photograph};
use crate::error::{Error, ErrorKind, Result};
use crate::load::narrow;

pub(super) fn lenses(bytes: &[u8]) -> Result<Vec<Lens>> {
    let text = decode(bytes);
    lines(&text).map(|(number, words)| lens(&words).map_err(|error| error.at_line(number))).collect()
}

/// COLMAP follows each image with a line of its points, which is often empty. Scripts often leave it out.
pub(super) fn photographs(bytes: &[u8]) -> Result<Vec<Photograph>> {
    let text = decode(bytes);
    let mut photographs = Vec::new();
    let mut points_line = 0;
    for (number, words) in lines(&text) {
        let parsed = photograph(&words);
        // Points come in threes, and end in a number where an image has its name.
        let ends_in_number = words.last().is_some_and(|word| word.parse::<f64>().is_ok());
        let is_points = ends_in_number && (words.len().is_multiple_of(3) || parsed.is_err());
        if number != points_line || !is_points {
            photographs.push(parsed.map_err(|error| error.at_line(number))?);
            points_line = number + 1;
        }
    }
    Ok(photographs)
}

fn decode(bytes: &[u8]) -> String {
    String::from_utf8_lossy(&narrow(bytes)).replace("\r\n", "\n").replace('\r', "\n")
}

/// The number and the words of each line that is neither empty nor a comment.
fn lines(text: &str) -> impl Iterator<Item = (u64, Vec<&str>)> {
    let all = (1..).zip(text.lines().map(str::trim));
    let said = all.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    said.map(|(number, line)| (number, line.split_whitespace().collect()))
}

fn parse<T: FromStr>(word: &str, wanted: &str) -> Result<T> {
    word.parse().map_err(|_| Error::invalid(format!("'{word:.40}' is not {wanted}")))
}

fn lens(words: &[&str]) -> Result<Lens> {
    let [id, name, width, height, parameters @ ..] = words else {
        return Err(Error::invalid("a COLMAP camera needs an id, a model, a width, a height and parameters"));
    };
    let id = parse(id, "a camera's id")?;
    let Some(model) = MODELS.iter().find(|model| model.name.eq_ignore_ascii_case(name)) else {
        let cause = format!("'{name:.40}' is not a COLMAP camera model that frusta knows");
        return Err(Error::new(ErrorKind::Unsupported, cause));
    };
    if parameters.len() != model.parameter_count {
        let cause =
            format!("{} has {} parameters, not {}", model.name, model.parameter_count, parameters.len());
        return Err(Error::invalid(cause));
    }
    Ok(Lens {
        id,
        model,
        size: [parse(width, "a whole number of pixels")?, parse(height, "a whole number of pixels")?],
        parameters: parameters.iter().map(|word| parse(word, "a number")).collect::<Result<_>>()?,
    })
}

fn photograph(words: &[&str]) -> Result<Photograph> {
    if words.len() < 9 {
        return Err(Error::invalid(
            "a COLMAP image needs an id, a quaternion, a translation, a camera's id and a name",
        ));
    }
    let id = parse(words[0], "an image's id")?;
    let mut pose = [0.0; 7];
    for (number, word) in pose.iter_mut().zip(&words[1..]) {
        *number = parse(word, "a number")?;
    }
    Ok(Photograph { id, pose, lens: parse(words[8], "a camera's id")?, name: words[9..].join(" ") })
}
