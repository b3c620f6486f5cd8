//! Ear clipping, given up where it takes too long.

use earcut::Earcut;
use glam::DVec2;

use super::metered::{self, Metered};

/// About a tenth of a second. It counts steps and not time, so that every machine chooses alike.
const MOST_COMPARISONS: u32 = 40_000_000;

#[derive(Default)]
pub(super) struct EarClipper(Earcut<Metered>);

impl EarClipper {
    /// Sets three places among the corners for each triangle, and returns whether it finished.
    pub fn clip(&mut self, corners: &[DVec2], holes: &[u32], triangles: &mut Vec<u32>) -> bool {
        metered::allow(MOST_COMPARISONS);
        self.0.earcut(corners.iter().map(|corner| corner.to_array().map(Metered)), holes, triangles);
        !metered::is_spent()
    }
}
