//! GGX's lobe as seen head on, which is Karis's kernel for prefiltering, cut into parts of growing width.
//!
//! Angles are given as their *versine*, 1 - cos θ. In it the lobe is convex, so its tangent at any point lies
//! below it. The tangent caps the lobe, and what lies between two such caps is a smooth bump.

/// What lies between the caps at two versines.
#[derive(Clone, Copy)]
pub(super) struct LobePart {
    pub alpha: f64,
    /// 0 for the part with the peak.
    pub inner: f64,
    /// Where it ends. 1 for the last part.
    pub outer: f64,
}

impl LobePart {
    /// Up to a factor that all parts share.
    pub fn at(self, versine: f64) -> f64 {
        let beyond = if self.outer < 1.0 { self.capped(self.outer, versine) } else { 0.0 };
        (self.capped(self.inner, versine) - beyond).max(0.0)
    }

    /// Of the whole lobe's integral.
    pub fn share(self) -> f64 {
        self.integral() / Self { inner: 0.0, outer: 1.0, ..self }.integral()
    }

    fn capped(self, cap: f64, versine: f64) -> f64 {
        let alpha_squared = self.alpha * self.alpha;
        let rise = (1.0 - alpha_squared) / 2.0;
        let at = versine.max(cap).min(1.0);
        let spread = alpha_squared + rise * at;
        let value = (1.0 - at) / (spread * spread);
        let fall = 1.0 / (spread * spread) + 2.0 * rise * value / spread;
        value + fall * (cap - versine).max(0.0)
    }

    /// Solid angle is proportional to the versine. The steps are short near the peak.
    fn integral(self) -> f64 {
        const STEPS: u32 = 512;
        let term = |step: u32| {
            let root = (f64::from(step) + 0.5) / f64::from(STEPS);
            let cube = root * root * root;
            self.at(cube * root) * cube
        };
        (0..STEPS).map(term).sum()
    }
}
