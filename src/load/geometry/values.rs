//! From a file's numbers to the values that a mesh may hold.

use glam::{DVec3, Vec2, Vec3, Vec4};

use crate::color::{linear_from_byte, linear_from_srgb};

/// Of unit length, or zero where the file's is zero or not a number.
#[inline]
pub(crate) fn usable_normal(normal: DVec3) -> Vec3 {
    normal.normalize_or_zero().as_vec3()
}

#[inline]
pub(crate) fn usable_uv(uv: Vec2) -> Vec2 {
    if uv.is_finite() { uv } else { Vec2::ZERO }
}

/// From sRGB and straight alpha, each from 0 to 1.
pub(crate) fn linear_color(srgb: Vec4) -> Vec4 {
    let [red, green, blue, alpha] =
        srgb.to_array().map(|channel| if channel > 0.0 { channel.min(1.0) } else { 0.0 });
    // Most are bytes, which a table has.
    let linear = |srgb: f32| match (srgb * 255.0 + 0.5) as u8 {
        byte if f32::from(byte) / 255.0 == srgb => linear_from_byte(byte),
        _ => linear_from_srgb(srgb),
    };
    Vec3::from([red, green, blue].map(linear)).extend(alpha)
}
