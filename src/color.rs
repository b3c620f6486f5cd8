//! sRGB colours, and the transfer function between sRGB and linear light.

use std::str::FromStr;
use std::sync::LazyLock;

use glam::Vec3;

use crate::error::{Error, ErrorKind};

/// An opaque sRGB colour. Parses from a name, `#rgb` or `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color(pub(crate) [u8; 3]);

/// The values are those of CSS.
const NAMES: [(&str, u32); 22] = [
    ("black", 0x000000),
    ("white", 0xffffff),
    ("gray", 0x808080),
    ("grey", 0x808080),
    ("silver", 0xc0c0c0),
    ("red", 0xff0000),
    ("green", 0x008000),
    ("lime", 0x00ff00),
    ("blue", 0x0000ff),
    ("navy", 0x000080),
    ("yellow", 0xffff00),
    ("cyan", 0x00ffff),
    ("magenta", 0xff00ff),
    ("orange", 0xffa500),
    ("purple", 0x800080),
    ("pink", 0xffc0cb),
    ("brown", 0xa52a2a),
    ("teal", 0x008080),
    ("olive", 0x808000),
    ("maroon", 0x800000),
    ("gold", 0xffd700),
    ("beige", 0xf5f5dc),
];

impl Color {
    /// The colour with these sRGB bytes.
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self([red, green, blue])
    }

    /// Its sRGB bytes.
    pub const fn to_rgb(self) -> [u8; 3] {
        self.0
    }

    /// Its red, green and blue in linear light.
    pub fn linear(self) -> Vec3 {
        Vec3::from(self.0.map(linear_from_byte))
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        let packed = named.map(|&(_, packed)| packed).or_else(|| parse_hex(text)).ok_or_else(|| {
            let names = NAMES.map(|(name, _)| name).join(", ");
            Error::new(ErrorKind::Usage, format!("'{text}' is not a colour: use #rrggbb or one of {names}"))
        })?;
        let [_, red, green, blue] = packed.to_be_bytes();
        Ok(Self([red, green, blue]))
    }
}

impl std::fmt::Display for Color {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

fn parse_hex(text: &str) -> Option<u32> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let shift_in = |packed: u32, digit: char| match digits.len() {
        3 => Some(packed << 8 | (digit.to_digit(16)? * 0x11)),
        6 => Some(packed << 4 | digit.to_digit(16)?),
        _ => None,
    };
    digits.chars().try_fold(0, shift_in).filter(|_| !digits.is_empty())
}

/// Decodes one sRGB channel, where 1 is white.
pub(crate) fn linear_from_srgb(srgb: f32) -> f32 {
    if srgb <= 0.04045 { srgb / 12.92 } else { libm::powf((srgb + 0.055) / 1.055, 2.4) }
}

pub(crate) fn linear_from_byte(srgb: u8) -> f32 {
    static TABLE: LazyLock<[f32; 256]> =
        LazyLock::new(|| std::array::from_fn(|byte| linear_from_srgb(byte as f32 / 255.0)));
    TABLE[usize::from(srgb)]
}
