//! The coefficients of a real lens. docs/lenses.md has the formulas.

use super::refusal::refuse;
use crate::error::Result;

/// How a lens departs from a pinhole: one of OpenCV's two models, with its coefficients.
///
/// ```
/// use frusta::{Camera, Distortion, Intrinsics, Scene};
///
/// let scene = Scene::open("assets/lighthouse.obj")?;
/// let camera = Camera::builder(640, 480)
///     .intrinsics(Intrinsics { fx: 500.0, fy: 500.0, cx: 319.5, cy: 239.5 })
///     .distortion(Distortion::opencv(&[-0.28, 0.07, 0.0002, 0.0])?)
///     .build(&scene)?;
/// assert_eq!(camera.distortion().unwrap().coefficients(), [-0.28, 0.07, 0.0002, 0.0]);
/// # Ok::<(), frusta::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Distortion {
    is_fisheye: bool,
    /// In the order of its constructor, and then zeros.
    pub(crate) padded: [f64; 8],
}

impl Distortion {
    /// OpenCV's rational model: k1, k2, p1 and p2, then perhaps k3, and then perhaps k4, k5 and k6.
    /// OpenCV's lists of 12 and 14 pass if the rest is zero.
    pub fn opencv(coefficients: &[f64]) -> Result<Self> {
        match coefficients.len() {
            4 | 5 | 8 => Self::new(false, coefficients),
            12 | 14 if coefficients[8..].iter().all(|&value| value == 0.0) => {
                Self::new(false, &coefficients[..8])
            }
            12 | 14 => refuse("OpenCV's thin prism and tilt are not supported: all after k6 must be zero"),
            count => refuse(format!(
                "the distortion needs 4, 5 or 8 numbers, k1,k2,p1,p2[,k3[,k4,k5,k6]], not {count}"
            )),
        }
    }

    /// OpenCV's fisheye model: k1, k2, k3 and k4. COLMAP's thin prism fisheye adds p1, p2, sx1 and sy1.
    pub fn fisheye(coefficients: &[f64]) -> Result<Self> {
        match coefficients.len() {
            4 | 8 => Self::new(true, coefficients),
            count => {
                refuse(format!("a fisheye needs 4 or 8 numbers, k1,k2,k3,k4[,p1,p2,sx1,sy1], not {count}"))
            }
        }
    }

    fn new(is_fisheye: bool, coefficients: &[f64]) -> Result<Self> {
        if !coefficients.iter().all(|&value| (value as f32).is_finite()) {
            return refuse("the lens's coefficients must be finite");
        }
        let mut padded = [0.0; 8];
        padded[..coefficients.len()].copy_from_slice(coefficients);
        Ok(Self { is_fisheye, padded })
    }

    /// Whether it came from [`fisheye`](Self::fisheye).
    pub fn is_fisheye(&self) -> bool {
        self.is_fisheye
    }

    /// The shortest list that makes it again.
    pub fn coefficients(&self) -> &[f64] {
        let count = match self.padded.iter().rposition(|&value| value != 0.0) {
            None | Some(0..4) => 4,
            Some(4) if !self.is_fisheye => 5,
            Some(_) => 8,
        };
        &self.padded[..count]
    }

    /// Whether it is no pinhole.
    pub(crate) fn bends(&self) -> bool {
        self.is_fisheye || self.padded != [0.0; 8]
    }
}
