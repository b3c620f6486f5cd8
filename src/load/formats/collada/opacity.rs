//! How see-through an effect is, which exporters have never agreed on.

use glam::{Vec3, Vec4};

use super::effect::Effect;

#[derive(Clone, Copy)]
pub(super) struct Mode {
    /// Otherwise it is the colour's brightness that counts.
    pub uses_alpha: bool,
    /// Otherwise it is 1 that is opaque.
    pub is_zero_opaque: bool,
}

impl Mode {
    pub fn of(effect: &Effect) -> Self {
        let name = effect.shader.child("transparent").and_then(|transparent| transparent.get("opaque"));
        let name = name.unwrap_or_default();
        Self { uses_alpha: !name.starts_with("RGB"), is_zero_opaque: name.ends_with("ZERO") }
    }
}

/// What the effect's numbers come to. `tool` is the exporter's name, in lower case.
pub(super) fn opacity(effect: &Effect, tool: &str, has_texture: bool) -> f32 {
    const LUMINANCE: Vec3 = Vec3::new(0.212671, 0.71516, 0.072169);
    let mode = Mode::of(effect);
    let (color, factor) = (effect.color("transparent"), effect.number("transparency"));
    if mode.is_zero_opaque && (has_texture || color.is_none() && factor.is_none()) {
        return 1.0;
    }
    let color = color.unwrap_or(Vec4::ONE);
    let level = if mode.uses_alpha { color.w } else { color.truncate().dot(LUMINANCE) };
    let opacity = match factor {
        _ if mode.is_zero_opaque => 1.0 - level * factor.unwrap_or(1.0),
        Some(factor) if is_inverted_by(tool) => 1.0 - level * factor,
        _ => level * factor.unwrap_or(1.0),
    };
    // Many exporters take the factor or the mode the other way round, and their opaque would be
    // invisible. Only a colour with no alpha is surely meant so.
    let is_meant = mode.uses_alpha && !mode.is_zero_opaque && color.w == 0.0 && factor != Some(0.0);
    if opacity < 1e-3 && !is_meant { 1.0 } else { opacity.clamp(0.0, 1.0) }
}

/// SketchUp wrote a transparency, and no mode, until its version 7.1.
fn is_inverted_by(tool: &str) -> bool {
    let version = tool.strip_prefix("google sketchup ").unwrap_or_default();
    ["5.", "6.", "7.0"].iter().any(|old| version.starts_with(old))
}
