//! Noticing that a picture shows nothing of the model, and saying why that may be.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use frusta::glam::{BVec3, DVec3, DVec4};
use frusta::{Background, Camera, Picture, Renderer, Scene, Settings};

use crate::series::Series;

const UNPROVEN: &str =
    "the model may be out of view, too small to cover a pixel, culled, or the colour of the background";

/// The frames of one scene that came out empty, each with its cause.
#[derive(Default)]
pub(crate) struct EmptyFrames(Mutex<BTreeMap<usize, &'static str>>);

impl EmptyFrames {
    pub fn add(&self, frame: usize, scene: &Scene, camera: &Camera) {
        let cause = proven_cause(scene, camera).unwrap_or(UNPROVEN);
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(frame, cause);
    }

    /// One note for them all.
    pub fn into_note(self, series: &Series, frame_count: usize) -> Option<String> {
        let frames = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let (first, cause) = frames.first_key_value()?;
        let what = match (frames.len(), frame_count) {
            (_, 1) => "the picture is empty".to_owned(),
            (1, _) => format!("frame {first} is empty"),
            (count, all) => format!("{count} of {all} frames are empty, and the first is frame {first}"),
        };
        let hint = series.applied_transform_hint().map(|hint| format!(". {hint}"));
        Some(format!("{what}: {cause}{}", hint.unwrap_or_default()))
    }
}

/// Whether the picture is what a camera that faces away from the scene would give.
pub(crate) fn is_background(
    picture: &Picture,
    renderer: &mut Renderer,
    scene: &Scene,
    settings: &Settings,
) -> bool {
    if let Some(behind) = &settings.background_picture {
        return **behind == *picture;
    } else if settings.background == Background::Environment {
        return false;
    }

    // Every other background has one colour along each row. A model is nearly always found in the middle one.
    let rows = || picture.rgba().chunks(4 * picture.width() as usize);
    let is_plain = |row: &[u8]| row[4..] == row[..row.len() - 4];
    if !rows().nth(picture.height() as usize / 2).into_iter().chain(rows()).all(is_plain) {
        return false;
    }

    let bounds = scene.bounds();
    let step = DVec3::X * (bounds.min.length() + bounds.max.length() + 1.0);
    let away = Camera::builder(1, picture.height()).eye(2.0 * step).target(3.0 * step).up(DVec3::Y);
    let mut plain = settings.clone();
    plain.ground = false;
    plain.shadows = false;
    let column = away.build(scene).and_then(|away| renderer.render(scene, &away, &plain));
    column.is_ok_and(|column| rows().map(|row| &row[..4]).eq(column.rgba().chunks(4)))
}

/// If the model's whole box is outside one plane of the camera.
fn proven_cause(scene: &Scene, camera: &Camera) -> Option<&'static str> {
    if camera.distortion().is_some() {
        return None;
    }
    let bounds = scene.bounds();
    let in_view: [DVec4; 8] = std::array::from_fn(|corner| {
        let is_high = BVec3::new(corner & 1 != 0, corner & 2 != 0, corner & 4 != 0);
        camera.view_from_world() * DVec3::select(is_high, bounds.max, bounds.min).extend(1.0)
    });
    let depths = in_view.map(|corner| -corner.z);
    let in_clip = in_view.map(|corner| camera.clip_from_view() * corner);
    let is_beside = |(axis, sign): (usize, f64)| in_clip.iter().all(|corner| sign * corner[axis] > corner.w);

    if depths.iter().all(|&depth| depth <= 0.0) {
        Some("the model is behind the camera")
    } else if [(0, -1.0), (0, 1.0), (1, -1.0), (1, 1.0)].into_iter().any(is_beside) {
        Some("the model is out of view")
    } else if depths.iter().all(|&depth| depth < camera.frustum().near) {
        Some("the model is nearer than the near plane")
    } else if depths.iter().all(|&depth| depth > camera.frustum().far) {
        Some("the model is beyond the far plane")
    } else {
        None
    }
}
