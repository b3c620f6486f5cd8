//! Holding the frame rate while the view moves: fewer samples first, and then fewer pixels.

use std::time::Duration;

/// What a frame may take at 60 a second, less the time to show it.
const BUDGET: f64 = 0.0135;

/// A coarser picture must be this much quicker to be worth it. A scene of tiny triangles costs
/// about the same at any size.
const WORTHWHILE: f64 = 1.2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Quality {
    pub one_sample: bool,
    /// Of the picture's sides.
    pub divisor: u32,
}

impl Quality {
    pub const FULL: Self = Self { one_sample: false, divisor: 1 };
}

const LEVELS: usize = 5;

#[derive(Default)]
pub(super) struct Pace {
    level: usize,
    /// In seconds, for each level that has been tried, scaled as the view gets cheaper or dearer.
    estimates: [Option<f64>; LEVELS],
    is_settled: bool,
}

impl Pace {
    pub fn quality(&self) -> Quality {
        Quality { one_sample: self.level > 0, divisor: self.level.max(1) as u32 }
    }

    /// Takes the time of a frame at [`Self::quality`].
    pub fn record(&mut self, time: Duration) {
        let time = time.as_secs_f64().max(1e-6);
        match self.estimates[self.level].filter(|_| self.is_settled) {
            Some(estimate) => self
                .estimates
                .iter_mut()
                .flatten()
                .for_each(|other| *other *= 0.75 + 0.25 * (time / estimate).min(4.0)),
            None => {
                // If the view has become cheaper since this level was tried, the finer ones deserve another try.
                let ratio = self.estimates[self.level].replace(time).map_or(1.0, |old| (time / old).min(1.0));
                self.estimates[..self.level].iter_mut().flatten().for_each(|finer| *finer *= ratio);
            }
        }
        let quickest =
            self.estimates.iter().flatten().fold(f64::INFINITY, |least, &estimate| least.min(estimate));
        let good_enough =
            if self.estimates.contains(&None) { BUDGET } else { BUDGET.max(quickest * WORTHWHILE) };
        // A finer level must have room to spare, or the picture would flicker between two.
        let fits = |(level, estimate): (usize, &Option<f64>)| {
            estimate.is_none_or(|time| time * if level < self.level { 1.1 } else { 1.0 } <= good_enough)
        };
        let level = self.estimates.iter().enumerate().position(fits).unwrap_or(LEVELS - 1);
        self.is_settled = std::mem::replace(&mut self.level, level) == level;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settle(pace: &mut Pace, milliseconds: [u64; LEVELS]) -> Quality {
        (0..40).for_each(|_| pace.record(Duration::from_millis(milliseconds[pace.level])));
        pace.quality()
    }

    #[test]
    fn drops_samples_then_pixels_and_recovers() {
        let mut pace = Pace::default();
        assert_eq!(settle(&mut pace, [24, 10, 3, 2, 1]), Quality { one_sample: true, divisor: 1 });
        assert_eq!(settle(&mut pace, [72, 30, 9, 5, 3]), Quality { one_sample: true, divisor: 2 });
        assert_eq!(settle(&mut pace, [8, 3, 1, 1, 1]), Quality::FULL);
    }

    #[test]
    fn keeps_the_pixels_where_fewer_would_not_help() {
        assert_eq!(
            settle(&mut Pace::default(), [90, 42, 41, 40, 40]),
            Quality { one_sample: true, divisor: 1 }
        );
    }
}
