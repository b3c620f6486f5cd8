//! The frames of one model: for each, the scene as it is then, and a camera.

use std::borrow::Cow;
use std::path::Path;

use frusta::{Camera, Motion, Result, Scene};

use crate::errors::usage;
use crate::flags::MotionFlags;
use crate::series::Series;

pub(crate) struct Footage<'a> {
    motion: &'a Motion,
    flags: &'a MotionFlags,
    series: &'a Series<'a>,
    /// The first frame's, which is every frame's unless the animation plays.
    scene: Cow<'a, Scene>,
    cameras: Vec<Camera>,
    /// How many frames the animation has, if it plays.
    moments: Option<usize>,
}

/// Whether each model has as many frames as its animation does, rather than one for each camera.
pub(crate) fn length_depends_on_model(flags: &MotionFlags, series: &Series) -> bool {
    flags.animate && series.count() == 1
}

impl<'a> Footage<'a> {
    /// Errors name `model`, if they are about it.
    pub fn new(motion: &'a Motion, flags: &'a MotionFlags, series: &'a Series, model: &Path) -> Result<Self> {
        if flags.animate && motion.rest().animations().is_empty() {
            return Err(usage("the model has no animation: leave out --animate").in_file(model));
        }
        let moments = flags.animate.then(|| motion.frame_count(flags.fps())).transpose();
        let moments = moments.map_err(|error| error.in_file(model))?;
        let scene = match flags.time.or(flags.animate.then_some(0.0)) {
            Some(time) => Cow::Owned(motion.at(time).map_err(|error| error.in_file(model))?),
            None => Cow::Borrowed(motion.rest()),
        };
        scene.prepare();
        let cameras = series.cameras(&scene).map_err(|error| series.blame(error, model))?;
        Ok(Self { motion, flags, series, scene, cameras, moments })
    }

    pub fn count(&self) -> usize {
        self.moments.filter(|_| self.cameras.len() == 1).unwrap_or(self.cameras.len())
    }

    /// Under many cameras, the animation starts again when it ends.
    pub fn frame(&self, number: usize) -> Result<(Cow<'_, Scene>, Camera)> {
        let moment = self.moments.map_or(0, |count| number % count);
        if moment == 0 {
            return Ok((Cow::Borrowed(&self.scene), self.cameras[number % self.cameras.len()].clone()));
        }
        let scene = self.motion.at(moment as f64 / self.flags.fps())?;
        scene.prepare();
        // It comes out the same each time, unless it is the model's own and moves.
        let camera = match &self.cameras[..] {
            [_] => self.series.cameras(&scene)?.swap_remove(0),
            many => many[number].clone(),
        };
        Ok((Cow::Owned(scene), camera))
    }

    /// Advice about what the flags do to this model.
    pub fn notes(&self) -> impl Iterator<Item = &'static str> {
        let MotionFlags { time, animation, animate, .. } = self.flags;
        let own = match time {
            Some(_) if self.scene.animations().is_empty() => {
                Some("it has no animation, so --time has no effect")
            }
            None if animation.is_some() && !animate => {
                Some("it is shown at rest: --animation has no effect without --time or --animate")
            }
            _ => None,
        };
        self.series.notes(&self.scene).chain(own)
    }
}
