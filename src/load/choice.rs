//! Finding the one of a list that a user asked for, in a scene's files as they are read.

use crate::error::{Error, ErrorKind, Result};

const MOST_LISTED: usize = 24;

/// A name, which any number of the files may have, or else a number that counts through them all.
pub(crate) struct Choice {
    wanted: Option<String>,
    /// How many the earlier files had.
    earlier: usize,
    is_found: bool,
}

impl Choice {
    pub fn new(wanted: Option<String>) -> Self {
        Self { wanted, earlier: 0, is_found: false }
    }

    /// Its place among the next file's names.
    pub fn find(&mut self, names: &[String]) -> Option<usize> {
        let wanted = self.wanted.as_ref()?;
        let by_name = names.iter().position(|name| !name.is_empty() && name == wanted);
        let number = wanted.parse::<usize>().ok().filter(|_| !self.is_found);
        let by_number = number.and_then(|number| number.checked_sub(self.earlier));
        let place = by_name.or(by_number.filter(|&place| place < names.len()));
        self.earlier += names.len();
        self.is_found |= place.is_some();
        place
    }

    /// With none asked for, each file's first.
    pub fn find_or_first(&mut self, names: &[String]) -> Option<usize> {
        if self.wanted.is_none() && !names.is_empty() { Some(0) } else { self.find(names) }
    }

    /// Refuses one that no file had. `names` are those of all the files.
    pub fn check(&self, what: &str, names: &[String]) -> Result<()> {
        let Some(wanted) = self.wanted.as_ref().filter(|_| !self.is_found) else { return Ok(()) };
        let listed = names.iter().take(MOST_LISTED).enumerate();
        let listed: Vec<String> = listed.map(|(number, name)| format!("{number} '{name}'")).collect();
        let choices = match names.len() {
            0 => "none".to_owned(),
            1..=MOST_LISTED => listed.join(", "),
            count => format!("{} and {} more", listed.join(", "), count - MOST_LISTED),
        };
        Err(Error::new(ErrorKind::Usage, format!("the model has no {what} '{wanted}': it has {choices}")))
    }
}
