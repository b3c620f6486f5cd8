//! Keys by what they type, whatever the keyboard's layout.
//!
//! On Windows and macOS, minifb names a key by its place on a US keyboard, so a French A comes as Q. The
//! character that it types follows at once, and corrects it.

use minifb::Key;

use super::control::Event;

#[rustfmt::skip]
const LETTERS: [Key; 26] = [
    Key::A, Key::B, Key::C, Key::D, Key::E, Key::F, Key::G, Key::H, Key::I, Key::J, Key::K, Key::L, Key::M,
    Key::N, Key::O, Key::P, Key::Q, Key::R, Key::S, Key::T, Key::U, Key::V, Key::W, Key::X, Key::Y, Key::Z,
];

pub(super) struct Keyboard {
    names_places: bool,
    events: Vec<Event>,
    /// Each key that is down, as it was reported and as it is meant.
    held: Vec<(Key, Key)>,
    /// Whether the last event is the press of the last held key, and has had no character.
    awaits_character: bool,
}

impl Keyboard {
    pub fn new(names_places: bool) -> Self {
        Self { names_places, events: Vec::new(), held: Vec::new(), awaits_character: false }
    }

    pub fn key(&mut self, reported: Key, down: bool) {
        let held = self.held.iter().position(|&(held, _)| held == reported);
        self.events.push(Event::Key(held.map_or(reported, |at| self.held[at].1), down));
        self.awaits_character = down && held.is_none();
        match (held, down) {
            (None, true) => self.held.push((reported, reported)),
            (Some(at), false) => _ = self.held.remove(at),
            _ => {}
        }
    }

    pub fn character(&mut self, character: char) {
        if !self.names_places {
            // minifb has no name for its key.
            if character == '?' {
                self.events.extend([true, false].map(|down| Event::Key(Key::F1, down)));
            }
        } else if std::mem::take(&mut self.awaits_character)
            && let (Some(key), Some((reported, meant))) = (key_of(character), self.held.last_mut())
            && *reported != Key::NumPadDot
        {
            *meant = key;
            self.events.pop();
            self.events.push(Event::Key(key, true));
        }
    }

    /// Keys that are let go elsewhere send no event.
    pub fn lose_focus(&mut self) {
        self.held.clear();
        self.awaits_character = false;
        self.events.push(Event::FocusLost);
    }

    pub fn take_events(&mut self) -> Vec<Event> {
        self.awaits_character = false;
        std::mem::take(&mut self.events)
    }
}

/// Any other character leaves its key the name of its place, which suits digits and other scripts.
fn key_of(character: char) -> Option<Key> {
    Some(match character.to_ascii_lowercase() {
        letter @ 'a'..='z' => LETTERS[letter as usize - 'a' as usize],
        '[' => Key::LeftBracket,
        ']' => Key::RightBracket,
        '-' => Key::Minus,
        '+' | '=' => Key::Equal,
        ',' => Key::Comma,
        '.' => Key::Period,
        '?' => Key::F1,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Of a key that is held until it repeats, and then let go.
    fn events_of(names_places: bool, reported: Key, character: char) -> Vec<Event> {
        let mut keyboard = Keyboard::new(names_places);
        let mut events = Vec::new();
        for _ in 0..2 {
            keyboard.key(reported, true);
            keyboard.character(character);
            events.extend(keyboard.take_events());
        }
        keyboard.key(reported, false);
        [events, keyboard.take_events()].concat()
    }

    #[test]
    fn a_key_means_what_it_types_until_it_is_let_go() {
        for (reported, character, meant) in [
            (Key::Q, 'a', Key::A),
            (Key::Y, 'Z', Key::Z),
            (Key::Minus, '?', Key::F1),
            (Key::RightBracket, '+', Key::Equal),
            (Key::Key1, '&', Key::Key1),
            (Key::W, 'ц', Key::W),
            (Key::NumPadDot, '.', Key::NumPadDot),
        ] {
            let wanted = [true, true, false].map(|down| Event::Key(meant, down));
            assert_eq!(events_of(true, reported, character), wanted);
        }
    }

    #[test]
    fn a_key_that_is_named_by_its_layout_keeps_its_name() {
        assert_eq!(events_of(false, Key::Q, 'a'), [true, true, false].map(|down| Event::Key(Key::Q, down)));
        assert!(events_of(false, Key::Slash, '?').contains(&Event::Key(Key::F1, true)));
    }
}
