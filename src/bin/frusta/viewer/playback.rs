//! The clock of the model's animation.

use crate::flags::MotionFlags;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Playback {
    /// In seconds. `None` is the rest pose.
    pub time: Option<f64>,
    pub is_playing: bool,
    /// 0 until an animation has loaded.
    pub duration: f64,
    fps: f64,
}

impl Playback {
    pub fn of_flags(flags: &MotionFlags) -> Self {
        let time = flags.time.or(flags.animate.then_some(0.0));
        Self { time, is_playing: flags.animate, duration: 0.0, fps: flags.fps() }
    }

    pub fn advance(&mut self, seconds: f64) {
        if self.is_playing && self.duration > 0.0 {
            self.time = self.time.map(|time| (time + seconds).rem_euclid(self.duration));
        }
    }

    pub fn toggle(&mut self) {
        self.is_playing ^= true;
        self.time.get_or_insert(0.0);
    }

    /// Pauses at the next or the previous of the frames that `--animate` draws. From rest, that is the first.
    pub fn step(&mut self, forward: bool) {
        /// In frames. A time that is on a frame may not quite multiply back to it.
        const ROUNDING: f64 = 1e-4;
        let count = (self.duration * self.fps - ROUNDING).ceil().max(1.0);
        let frame = match self.time.map(|time| time.clamp(0.0, self.duration) * self.fps) {
            None => 0.0,
            Some(now) if forward => ((now + ROUNDING).floor() + 1.0).min(count),
            Some(now) => (now - ROUNDING).ceil() - 1.0,
        };
        self.time = Some(frame.rem_euclid(count) / self.fps);
        self.is_playing = false;
    }

    /// For another animation, which plays unless the last was paused.
    pub fn rewind(&mut self) {
        self.is_playing |= self.time.is_none();
        self.time = Some(0.0);
    }

    pub fn rest(&mut self) {
        self.is_playing = false;
        self.time = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_second() -> Playback {
        Playback {
            duration: 1.0,
            ..Playback::of_flags(&MotionFlags { fps: Some(10.0), ..Default::default() })
        }
    }

    #[test]
    fn it_loops_while_it_plays_and_holds_otherwise() {
        let mut playback = one_second();
        playback.advance(0.5);
        assert_eq!(playback.time, None);
        playback.toggle();
        playback.advance(0.75);
        playback.advance(0.5);
        playback.toggle();
        playback.advance(0.5);
        assert_eq!(playback.time, Some(0.25));
    }

    #[test]
    fn steps_land_on_frames_and_wrap_at_both_ends() {
        let mut playback = one_second();
        for frame in (0..10).chain([0]) {
            playback.step(true);
            assert_eq!(playback.time, Some(f64::from(frame) / 10.0));
        }
        for frame in (0..10).rev() {
            playback.step(false);
            assert_eq!(playback.time, Some(f64::from(frame) / 10.0));
        }
        playback.toggle();
        playback.advance(0.25);
        playback.step(false);
        assert_eq!((playback.time, playback.is_playing), (Some(0.2), false));
    }
}
