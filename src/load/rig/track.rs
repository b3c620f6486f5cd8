//! The keys of one property, and its value between them, as appendix C of glTF's specification has it.

use std::sync::Arc;

use glam::DVec4;

/// Any number of tracks may share a list. Its numbers are finite.
pub(crate) type Numbers = Arc<Vec<f32>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Step,
    Linear,
    /// Each key has three values: the slope into it, itself, and the slope out.
    Cubic,
}

#[derive(Clone)]
pub(crate) struct Track {
    /// In seconds, in order, and at least one.
    pub times: Numbers,
    pub values: Numbers,
    /// Numbers in a value.
    pub width: usize,
    pub interpolation: Interpolation,
}

/// Where a time falls: on a key, or this share of the way to the next.
#[derive(Clone, Copy)]
struct Place {
    key: usize,
    share: f64,
}

impl Track {
    /// Before the first key and after the last, it holds.
    pub fn numbers_at(&self, time: f64) -> impl ExactSizeIterator<Item = f64> {
        let place = self.place_of(time);
        (0..self.width).map(move |component| self.number(place, component))
    }

    /// Of a track whose width is `N`.
    pub fn vector_at<const N: usize>(&self, time: f64) -> [f64; N] {
        let place = self.place_of(time);
        std::array::from_fn(|component| self.number(place, component))
    }

    /// A quaternion, which is not yet of unit length.
    pub fn rotation_at(&self, time: f64) -> DVec4 {
        let Place { key, share } = self.place_of(time);
        if self.interpolation != Interpolation::Linear || share == 0.0 {
            return self.vector_at(time).into();
        }
        let of_key = |key: usize| {
            let numbers = std::array::from_fn(|component| self.number(Place { key, share: 0.0 }, component));
            DVec4::from_array(numbers).normalize_or(DVec4::W)
        };
        slerp(of_key(key), of_key(key + 1), share)
    }

    fn place_of(&self, time: f64) -> Place {
        // Compared in the keys' own 32 bits, so that 0.1 reaches a key that was written as 0.1.
        let narrow = time as f32;
        let key = self.times.partition_point(|&own| own <= narrow).saturating_sub(1);
        let is_between = self.times[key] < narrow && key + 1 < self.times.len();
        let share = match is_between && self.interpolation != Interpolation::Step {
            true => (time - f64::from(self.times[key])) / self.gap_after(key),
            false => 0.0,
        };
        Place { key, share }
    }

    fn gap_after(&self, key: usize) -> f64 {
        f64::from(self.times[key + 1]) - f64::from(self.times[key])
    }

    fn number(&self, Place { key, share }: Place, component: usize) -> f64 {
        let value = |number: usize| f64::from(self.values[number * self.width + component]);
        match self.interpolation {
            Interpolation::Cubic if share == 0.0 => value(3 * key + 1),
            Interpolation::Cubic => {
                let [from, slope_out, slope_in, to] = [1, 2, 3, 4].map(|offset| value(3 * key + offset));
                let rest = 1.0 - share;
                let eased = share * share * (3.0 - 2.0 * share);
                let bend = self.gap_after(key) * share * rest * (rest * slope_out - share * slope_in);
                from + eased * (to - from) + bend
            }
            _ if share == 0.0 => value(key),
            _ => value(key) + share * (value(key + 1) - value(key)),
        }
    }
}

/// The short way round, at an even pace.
fn slerp(from: DVec4, to: DVec4, share: f64) -> DVec4 {
    /// Below this angle the arc is a straight line, to the last bit.
    const LEAST_ANGLE: f64 = 1e-6;
    let to = if from.dot(to) < 0.0 { -to } else { to };
    let angle = libm::acos(from.dot(to).min(1.0));
    if angle < LEAST_ANGLE {
        return from.lerp(to, share);
    }
    (from * libm::sin(angle * (1.0 - share)) + to * libm::sin(angle * share)) / libm::sin(angle)
}
