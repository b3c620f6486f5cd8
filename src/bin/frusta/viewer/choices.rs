//! Stepping through a list of the model's, such as its variants, in the words that a flag takes.

/// The choice after `now`. No choice comes before the first, and after the last.
pub(super) fn next(names: &[String], now: Option<&str>) -> Option<String> {
    let by_name = |wanted: &str| names.iter().position(|name| !name.is_empty() && name == wanted);
    let place = now.and_then(|now| by_name(now).or(now.parse().ok())).map_or(0, |place| place + 1);
    // One that has no name of its own goes by its number, unless that is another's name.
    let word = |place: usize| match by_name(&names[place]) == Some(place) {
        true => Some(names[place].clone()),
        false => Some(place.to_string()).filter(|number| by_name(number).is_none()),
    };
    (place..names.len()).find_map(word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_comes_once_whatever_its_name() {
        let names = ["red", "", "red", "0", "", "4"].map(str::to_owned);
        let all: Vec<String> =
            std::iter::successors(next(&names, None), |now| next(&names, Some(now))).take(9).collect();
        assert_eq!(all, ["red", "1", "2", "0", "4"]);
    }
}
