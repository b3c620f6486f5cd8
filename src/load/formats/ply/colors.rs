//! A PLY's colours. Their type does not tell their range: floats and 16-bit integers often hold
//! bytes. So they are kept as written until all are read, and the range is judged once.

use glam::{DVec3, Vec4};

use super::header::{Element, Type};
use super::record::Scalars;
use crate::load::geometry::values::linear_color;
use crate::parallel::{self, ITEMS_A_TASK};

/// The spherical harmonic of degree 0, 1 / (2 √π), by which a splat's `f_dc` is divided.
const HARMONIC_0: f64 = 0.282_094_791_773_878_14;

/// How a colour is declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Declared {
    Channels {
        color: Type,
        alpha: Option<Type>,
    },
    /// A Gaussian splat's colour, averaged over all directions.
    Splat,
}

/// Where a record keeps its colour.
#[derive(Clone, Copy)]
pub(super) struct ColorLayout {
    color: [usize; 3],
    alpha: Option<usize>,
    pub declared: Declared,
}

impl ColorLayout {
    pub fn of(element: &Element) -> Option<Self> {
        let names: [&[&str]; 3] =
            [&["red", "diffuse_red", "r"], &["green", "diffuse_green", "g"], &["blue", "diffuse_blue", "b"]];
        let Some(color) = element.find_all(names) else {
            let color = element.find_all([&["f_dc_0"], &["f_dc_1"], &["f_dc_2"]])?;
            return Some(Self { color, alpha: None, declared: Declared::Splat });
        };
        let alpha = element.find(&["alpha", "diffuse_alpha", "a"], false);
        let type_at = |place: usize| element.properties[place].value;
        let declared = Declared::Channels { color: type_at(color[0]), alpha: alpha.map(type_at) };
        Some(Self { color, alpha, declared })
    }

    /// As written, for [`make_linear`]. NaN where the record has no value.
    #[inline]
    pub fn read(&self, record: &impl Scalars) -> Vec4 {
        let written = DVec3::from(self.color.map(|place| record.scalar(place)));
        let color = if self.declared == Declared::Splat { 0.5 + HARMONIC_0 * written } else { written };
        color.as_vec3().extend(self.alpha.map_or(f32::NAN, |place| record.scalar(place) as f32))
    }
}

/// What the values of red, green and blue, or of alpha, are like.
#[derive(Clone, Copy, Default)]
struct Values {
    greatest: f32,
    has_fractions: bool,
}

impl Values {
    /// What is past every range says nothing about which this is.
    fn of(value: f32) -> Self {
        match value {
            0.0..=65535.0 => Self { greatest: value, has_fractions: f32::from(value as u16) != value },
            _ => Self::default(),
        }
    }

    fn and(self, other: Self) -> Self {
        Self {
            greatest: self.greatest.max(other.greatest),
            has_fractions: self.has_fractions | other.has_fractions,
        }
    }

    /// The value that means 1.
    fn white(self, declared: Type) -> f32 {
        // A value of less than twice white is an overshoot, and with fractions a highlight may be
        // several times white.
        let is_above_bytes = self.greatest >= 2.0 * 255.0;
        let is_above_one = if self.has_fractions { self.greatest > 16.0 } else { self.greatest >= 2.0 };
        match declared {
            Type::U16 if self.greatest > 255.0 => 65535.0,
            Type::I16 if is_above_bytes => 32767.0,
            _ if is_above_bytes => 65535.0,
            Type::F32 | Type::F64 if !is_above_one => 1.0,
            _ if self.has_fractions && self.greatest <= 1.0 => 1.0,
            _ => 255.0,
        }
    }
}

/// What red, green, blue and alpha are divided by, in lists that are all declared alike.
fn white(declared: Declared, lists: &[&mut [Vec4]]) -> Vec4 {
    let Declared::Channels { color, alpha } = declared else { return Vec4::ONE };
    let survey = |colors: &[Vec4]| {
        let mut found = [Values::default(); 2];
        for color in colors {
            let [red, green, blue, alpha] = color.to_array().map(Values::of);
            found = [found[0].and(red).and(green).and(blue), found[1].and(alpha)];
        }
        found
    };
    let chunks: Vec<&[Vec4]> = lists.iter().flat_map(|list| list.chunks(ITEMS_A_TASK)).collect();
    let [colors, alphas] = parallel::map(chunks.into_iter(), survey)
        .into_iter()
        .fold([Values::default(); 2], |a, b| [a[0].and(b[0]), a[1].and(b[1])]);
    glam::Vec3::splat(colors.white(color)).extend(alpha.map_or(1.0, |alpha| alphas.white(alpha)))
}

/// Turns all of a file's colours from what was written to linear light. Those that have no value
/// stay NaN. Returns whether any that are declared with 16 bits were taken for bytes.
pub(super) fn make_linear(mut lists: Vec<(Declared, &mut [Vec4])>) -> bool {
    let mut has_wide_bytes = false;
    while let Some(&(declared, _)) = lists.first() {
        let alike: Vec<&mut [Vec4]> =
            lists.extract_if(.., |list| list.0 == declared).map(|(_, colors)| colors).collect();
        let white = white(declared, &alike);
        has_wide_bytes |= white.x == 255.0 && matches!(declared, Declared::Channels { color: Type::U16, .. });

        // `char` is how some programs spell `uchar`.
        let is_signed_byte = matches!(declared, Declared::Channels { color: Type::I8, .. });
        let convert = |written: Vec4| {
            let unsigned = |value: f32| if is_signed_byte && value < 0.0 { value + 256.0 } else { value };
            let srgb = written.map(unsigned) / white;
            linear_color(if srgb.w.is_nan() { srgb.with_w(1.0) } else { srgb })
        };
        let chunks: Vec<&mut [Vec4]> =
            alike.into_iter().flat_map(|list| list.chunks_mut(ITEMS_A_TASK)).collect();
        parallel::for_each(chunks.into_iter(), |colors| {
            for color in colors {
                *color = if color.truncate().is_nan() { Vec4::NAN } else { convert(*color) };
            }
        });
    }
    has_wide_bytes
}

/// The same for a format that declares no types.
pub(crate) fn make_untyped_linear(colors: &mut [Vec4]) {
    make_linear(vec![(Declared::Channels { color: Type::F32, alpha: Some(Type::F32) }, colors)]);
}
