//! The projection matrices. Vectors are columns. The near plane lands on z = +1 and the far plane
//! on z = -1, the reverse of OpenGL, so greater z is nearer.

use glam::{DMat4, DVec4};

/// A view volume: its sides on the near plane, and the distances to its near and far planes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frustum {
    /// The least x on the near plane.
    pub left: f64,
    /// The greatest x on the near plane.
    pub right: f64,
    /// The least y on the near plane.
    pub bottom: f64,
    /// The greatest y on the near plane.
    pub top: f64,
    /// The distance to the near plane.
    pub near: f64,
    /// The distance to the far plane, which under perspective may be infinite.
    pub far: f64,
}

impl Frustum {
    /// The frustum that is centred on the view axis.
    pub fn symmetric(right: f64, top: f64, near: f64, far: f64) -> Self {
        Self { left: -right, right, bottom: -top, top, near, far }
    }

    /// The perspective matrix for a left-handed view space, which looks down +z.
    pub fn perspective_lh(&self) -> DMat4 {
        let Self { left: l, right: r, bottom: b, top: t, near: n, far: f } = *self;
        let [scale, shift] =
            if f == f64::INFINITY { [-1.0, 2.0 * n] } else { [(f + n) / (n - f), 2.0 * f * n / (f - n)] };
        from_rows([
            [2.0 * n / (r - l), 0.0, (l + r) / (l - r), 0.0],
            [0.0, 2.0 * n / (t - b), (b + t) / (b - t), 0.0],
            [0.0, 0.0, scale, shift],
            [0.0, 0.0, 1.0, 0.0],
        ])
    }

    /// The perspective matrix for a right-handed view space, which looks down -z.
    pub fn perspective_rh(&self) -> DMat4 {
        self.perspective_lh() * FLIP_Z
    }

    /// The orthographic matrix of the box with these sides, for a left-handed view space.
    pub fn orthographic_lh(&self) -> DMat4 {
        let Self { left: l, right: r, bottom: b, top: t, near: n, far: f } = *self;
        from_rows([
            [2.0 / (r - l), 0.0, 0.0, (l + r) / (l - r)],
            [0.0, 2.0 / (t - b), 0.0, (b + t) / (b - t)],
            [0.0, 0.0, 2.0 / (n - f), (f + n) / (f - n)],
            [0.0, 0.0, 0.0, 1.0],
        ])
    }

    /// The orthographic matrix of the box with these sides, for a right-handed view space.
    pub fn orthographic_rh(&self) -> DMat4 {
        self.orthographic_lh() * FLIP_Z
    }
}

const FLIP_Z: DMat4 = DMat4::from_diagonal(DVec4::new(1.0, 1.0, -1.0, 1.0));

fn from_rows(rows: [[f64; 4]; 4]) -> DMat4 {
    DMat4::from_cols_array_2d(&rows).transpose()
}
