//! The pictures of one case: their names, and how each fares against its reference.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use frusta::{
    Camera, Difference, Error, Loader, Motion, Output, Picture, Renderer, Result, Scene, Settings,
    StoredPicture, Tolerance,
};
use rayon::prelude::*;

use super::case::{Case, MapKind};
use crate::emptiness::{EmptyFrames, is_background};
use crate::errors::{invalid, io};
use crate::flags::Machine;
use crate::footage::{Footage, length_depends_on_model};
use crate::models;
use crate::overwriting::refuse_overwriting;
use crate::renderers::Renderers;
use crate::series::Series;
use crate::terminal::{self, printable};

struct Shot {
    name: String,
    reference: PathBuf,
    /// Indices into the case's views, and into that view's frames.
    view: usize,
    frame: usize,
    map: Option<MapKind>,
}

pub(super) struct Planned<'a> {
    pub case: &'a Case,
    series: Vec<Series<'a>>,
    shots: Vec<Shot>,
}

pub(super) struct Checked {
    pub name: String,
    pub status: Status,
    pub time: Duration,
}

pub(super) enum Status {
    Passed,
    Updated,
    Failed(Failure),
    Broken(Error),
}

/// The pictures are PNG files, which keeps many failures small.
pub(super) struct Failure {
    pub message: String,
    pub actual: Vec<u8>,
    /// The reference and the difference, unless the reference is missing.
    pub expected_and_difference: Option<[Vec<u8>; 2]>,
}

impl<'a> Planned<'a> {
    pub fn new(case: &'a Case, references: &Path, machine: &Machine) -> Result<Self> {
        let series = case
            .views
            .iter()
            .map(|(_, flags)| Series::new(&flags.render))
            .collect::<Result<Vec<Series>>>()?;
        for (flag, note) in series[0].idle_flags() {
            if case.own_flags.iter().any(|own| own == flag) {
                terminal::note(printable(&format!("{}: {note}", case.name)));
            }
        }
        let length = length_depends_on_model(&case.views[0].1.render.motion, &series[0])
            .then(|| animation_length(case, machine));
        let mut shots = Vec::new();
        for (view, ((ending, _), series)) in case.views.iter().zip(&series).enumerate() {
            for frame in 0..length.unwrap_or(series.count()) {
                let number = if length.is_some() || series.count() > 1 {
                    format!("-{frame:04}")
                } else {
                    String::new()
                };
                for map in [None].into_iter().chain(case.maps.iter().copied().map(Some)) {
                    let kind = map.map(|map| format!(".{map:?}").to_lowercase()).unwrap_or_default();
                    let name = format!("{}{ending}{number}{kind}", case.name);
                    let file = file_name(&name).ok_or_else(|| {
                        invalid("the case's name is empty, so its reference would have none")
                            .at_line(case.line)
                    })?;
                    shots.push(Shot { reference: references.join(file), name, view, frame, map });
                }
            }
        }
        Ok(Self { case, series, shots })
    }

    pub fn references(&self) -> impl Iterator<Item = &PathBuf> {
        self.shots.iter().map(|shot| &shot.reference)
    }

    /// Its model and its cameras' file, with the files that they name.
    pub fn sources(&self, machine: &Machine) -> Vec<PathBuf> {
        let mut sources = self.loader(machine).sources_of(&self.case.model);
        sources.extend_from_slice(self.series[0].sources());
        sources.extend(self.case.views[0].1.render.picture.inputs().map(Path::to_owned));
        sources
    }

    fn loader(&self, machine: &Machine) -> Loader {
        self.case.views[0].1.render.load.loader(machine)
    }

    /// Drops the pictures whose names are not wanted, and says whether any are left.
    pub fn keep(&mut self, wanted: impl Fn(&str) -> bool) -> bool {
        self.shots.retain(|shot| wanted(&shot.name));
        !self.shots.is_empty()
    }

    pub fn check(&self, renderers: &Renderers, machine: &Machine, update: bool) -> Vec<Checked> {
        let flags = &self.case.views[0].1.render.motion;
        let opened = models::open(&self.loader(machine), std::slice::from_ref(&self.case.model), flags);
        opened
            .and_then(|motion| {
                let settings = self.case.views[0].1.render.settings()?;
                Ok(self.check_shots(&self.footage(&motion)?, &settings, renderers, update))
            })
            .unwrap_or_else(|error| {
                vec![Checked {
                    name: self.case.name.clone(),
                    status: Status::Broken(error),
                    time: Duration::ZERO,
                }]
            })
    }

    fn check_shots(
        &self,
        footage: &[Footage],
        settings: &Settings,
        renderers: &Renderers,
        update: bool,
    ) -> Vec<Checked> {
        let empty: Vec<EmptyFrames> = self.series.iter().map(|_| EmptyFrames::default()).collect();
        let check = |shot: &Shot| {
            let start = Instant::now();
            let flags = &self.case.views[shot.view].1;
            let picture = footage[shot.view].frame(shot.frame).and_then(|(scene, camera)| {
                let settings = &match shot.map {
                    Some(_) => settings.clone(),
                    None => self.series[shot.view].settings_for(shot.frame, &camera, settings)?,
                };
                renderers.lend(|renderer| shot.draw(renderer, &scene, &camera, settings, &empty[shot.view]))
            });
            // A map's bytes are not levels of colour, so no tolerance means anything for them.
            let tolerance = if shot.map.is_some() { Tolerance::EXACT } else { flags.tolerance.tolerance() };
            let status =
                picture.and_then(|picture| status(StoredPicture::rendered(picture), shot, tolerance, update));
            Checked {
                name: shot.name.clone(),
                status: status.unwrap_or_else(Status::Broken),
                time: start.elapsed(),
            }
        };
        let checked = self.shots.par_iter().map(check).collect();
        for (view, (empty, (ending, _))) in empty.into_iter().zip(&self.case.views).enumerate() {
            if let Some(note) = empty.into_note(&self.series[view], footage[view].count()) {
                terminal::note(printable(&format!("{}{ending}: {note}", self.case.name)));
            }
        }
        checked
    }

    /// For each view.
    fn footage<'b>(&'b self, motion: &'b Motion) -> Result<Vec<Footage<'b>>> {
        let model = &self.case.model;
        refuse_overwriting(self.references(), motion.rest().sources())?;
        let views = self.case.views.iter().zip(&self.series);
        let footage =
            views.map(|((_, flags), series)| Footage::new(motion, &flags.render.motion, series, model));
        let footage: Vec<Footage> = footage.collect::<Result<_>>()?;
        footage[0].notes().for_each(|note| terminal::note_about(model, note));
        Ok(footage)
    }
}

/// The pictures are named before any is drawn, so this takes a load of its own. A fault counts as one frame:
/// it is reported when the case is checked.
fn animation_length(case: &Case, machine: &Machine) -> usize {
    let flags = &case.views[0].1.render;
    let motion = models::load(&flags.load.loader(machine), std::slice::from_ref(&case.model), &flags.motion);
    motion.and_then(|motion| motion.frame_count(flags.motion.fps())).unwrap_or(1)
}

/// One name in the folder of references, on any system, whatever the case is called.
fn file_name(name: &str) -> Option<String> {
    let safe =
        name.replace(|character: char| character.is_control() || "/\\:*?\"<>|".contains(character), "_");
    let stem = safe.trim_start_matches('.');
    (!stem.is_empty()).then(|| format!("{stem}.png"))
}

impl Shot {
    /// A map becomes a picture whose pixels are its numbers' four bytes.
    fn draw(
        &self,
        renderer: &mut Renderer,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
        empty: &EmptyFrames,
    ) -> Result<Picture> {
        let Some(map) = self.map else {
            let picture = renderer.render(scene, camera, settings)?;
            if is_background(&picture, renderer, scene, settings) {
                empty.add(self.frame, scene, camera);
            }
            return Ok(picture);
        };
        let output = match map {
            MapKind::Depth => Output::Depth,
            MapKind::Ids => Output::Ids,
        };
        let maps = renderer.draw(scene, camera, settings, &[output])?;
        let bytes = match map {
            MapKind::Depth => maps.depth.iter().flat_map(|depth| depth.to_le_bytes()).collect(),
            // Inverted, which makes the model opaque and the background clear.
            MapKind::Ids => maps.ids.iter().flat_map(|id| (!id).to_le_bytes()).collect(),
        };
        Picture::from_rgba(maps.width, maps.height, bytes)
    }
}

/// Render version 1 found depth in 64 bits, so its maps differ from today's in their last digits.
fn differs_by_rounding(reference: &StoredPicture, actual: &StoredPicture) -> bool {
    const MOST_RELATIVE_ERROR: f32 = 1e-4;
    let (old, new) = (reference.picture(), actual.picture());
    let agrees = |(&old, &new): (&[u8; 4], &[u8; 4])| {
        let [old, new] = [old, new].map(f32::from_le_bytes);
        (old - new).abs() <= MOST_RELATIVE_ERROR * old
    };
    reference.render_version() == Some(1)
        && (old.width(), old.height()) == (new.width(), new.height())
        && old.rgba().as_chunks().0.iter().zip(new.rgba().as_chunks().0).all(agrees)
}

/// With `update`, a reference is written only if it would fail.
fn status(actual: StoredPicture, shot: &Shot, tolerance: Tolerance, update: bool) -> Result<Status> {
    let reference = &shot.reference;
    let expected = match reference.exists().then(|| StoredPicture::open(reference)) {
        Some(Err(_)) if update => None,
        opened => opened.transpose()?,
    };
    if shot.map == Some(MapKind::Depth)
        && expected.as_ref().is_some_and(|old| differs_by_rounding(old, &actual))
    {
        return Ok(Status::Passed);
    }
    let difference = expected.as_ref().map(|expected| Difference::between(expected, &actual, tolerance));
    if difference.as_ref().is_some_and(Difference::passes) {
        return Ok(Status::Passed);
    }
    if update {
        let folder = reference.parent().unwrap_or(Path::new(""));
        std::fs::create_dir_all(folder).map_err(|error| io(folder, error))?;
        return actual.picture().save(reference).map(|()| Status::Updated);
    }
    let mut failure = Failure {
        message: format!("the reference {} is missing", printable(&reference.to_string_lossy())),
        actual: actual.picture().to_png()?,
        expected_and_difference: None,
    };
    if let (Some(expected), Some(difference)) = (&expected, &difference) {
        failure.message = difference.to_string();
        failure.expected_and_difference =
            Some([expected.picture().to_png()?, difference.picture()?.to_png()?]);
    }
    Ok(Status::Failed(failure))
}
