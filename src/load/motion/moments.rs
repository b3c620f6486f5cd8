//! From a scene at rest and its rigs to the scene at a time.

use std::path::Path;
use std::sync::Arc;

use glam::DAffine3;

use super::sweep::sweep;
use crate::error::{Error, ErrorKind, Result};
use crate::load::choice::Choice;
use crate::load::context::Context;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::normals::{NormalOptions, Smoothing};
use crate::load::input::Input;
use crate::load::loader::Loader;
use crate::load::rig::{Deformed, Mover, Rig, Skeleton};
use crate::memory::collect;
use crate::parallel;
use crate::scene::{Bounds, Mesh, Model, Piece, Scene};

const MOST_FRAMES: f64 = 1e6;

/// A model with one of its glTF animations, which gives a [`Scene`] for any time.
///
/// Those scenes share its textures and every mesh that keeps its shape. They are all framed alike, to fit
/// the whole motion. Threads can share it, and a clone is cheap.
///
/// ```no_run
/// use frusta::{Camera, Loader, Renderer, Settings};
///
/// let run = Loader::new().open_motion("fox.glb", Some("Run"))?;
/// for frame in 0..run.frame_count(30.0)? {
///     let scene = run.at(frame as f64 / 30.0)?;
///     let camera = Camera::framing(&scene, 640, 480)?;
///     Renderer::new().render(&scene, &camera, &Settings::default())?.save(format!("{frame}.png"))?;
/// }
/// # Ok::<(), frusta::Error>(())
/// ```
#[derive(Clone)]
pub struct Motion {
    rest: Arc<Scene>,
    /// `None` if no file has the animation.
    moving: Option<Arc<Moving>>,
}

struct Moving {
    /// What the one node of the scene at rest holds.
    model: Arc<Model>,
    rigs: Vec<Rig>,
    /// For each of their movers, an index into the model's pieces.
    pieces: Vec<usize>,
    sweep: Option<Piece>,
    duration: f64,
    normals: NormalOptions,
}

impl Loader {
    /// Opens a model with one of its [`animations`](Scene::animations): by name, or else by its number from 0,
    /// or with `None` the first, if it has any. One that it lacks is an error.
    pub fn open_motion(&self, path: impl AsRef<Path>, animation: Option<&str>) -> Result<Motion> {
        self.load_motion([Input::file(path.as_ref())], animation)
    }

    /// The same for any mix of files and streams, as one scene. Each file plays the animation of that
    /// name if it has one, or with `None` its first. Numbers count through them all.
    pub fn load_motion<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        animation: Option<&str>,
    ) -> Result<Motion> {
        let mut context = Context::new(self)?;
        context.animation = Some(Choice::new(animation.map(str::to_owned)));
        let mut whole = self.assemble(&mut context, inputs)?;
        let rigs = std::mem::take(&mut whole.rigs);
        let pieces = whole.moving_pieces();
        let normals = context.normals;
        let path = context.model.clone();

        let rest = context.finish(whole)?;
        let Some(node) = rest.nodes.values().next().filter(|_| !rigs.is_empty()) else {
            return Ok(rest.into());
        };
        let model = node.model.clone();
        let sweep =
            sweep(&rigs, &pieces, &model, rest.stage().loose_bulk()).map_err(|error| error.in_file(&path))?;
        let duration = rigs.iter().map(Rig::duration).fold(0.0, f64::max);
        let moving = Moving { model, rigs, pieces, sweep, duration, normals };
        Ok(Motion { rest: Arc::new(rest), moving: Some(Arc::new(moving)) })
    }
}

/// A motion in which nothing moves.
impl From<Scene> for Motion {
    fn from(scene: Scene) -> Self {
        Self { rest: Arc::new(scene), moving: None }
    }
}

impl Motion {
    /// Opens a model with its first animation. A [`Loader`] has the options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Loader::new().open_motion(path, None)
    }

    /// The scene with no animation applied. It has the names of the animations, and the warnings.
    pub fn rest(&self) -> &Scene {
        &self.rest
    }

    /// The time of the last key, in seconds. Without an animation it is 0.
    pub fn duration(&self) -> f64 {
        self.moving.as_ref().map_or(0.0, |moving| moving.duration)
    }

    /// How many frames there are from 0 up to but without the end, and at least one. Frame k is at k / `fps`.
    pub fn frame_count(&self, fps: f64) -> Result<usize> {
        // The last key's 32 bits may put it just past the frame that it was meant to be on.
        const ROUNDING: f64 = 2e-7;
        if !(fps > 0.0 && fps.is_finite()) {
            return Err(Error::new(ErrorKind::Usage, format!("the frame rate must be above 0, not {fps}")));
        }
        let count = (self.duration() * fps * (1.0 - ROUNDING)).ceil().max(1.0);
        if count > MOST_FRAMES {
            let seconds = self.duration() as f32;
            let cause = format!(
                "{seconds} seconds at {fps} frames a second are past the limit of {MOST_FRAMES} frames"
            );
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        Ok(count as usize)
    }

    /// The box that automatic framing fits at every moment.
    pub fn bulk(&self) -> Bounds {
        let Some(moving) = &self.moving else { return self.rest.bulk() };
        Scene::of_model(moving.unposed(), self.rest.origins.clone()).stage().bulk()
    }

    /// The scene at this many seconds. Before the first key and after the last, it holds.
    /// Its triangles and objects have the numbers that they have at rest.
    pub fn at(&self, seconds: f64) -> Result<Scene> {
        if !seconds.is_finite() {
            return Err(Error::new(ErrorKind::Usage, format!("the time must be finite, not {seconds}")));
        }
        let Some(moving) = &self.moving else { return Ok(Scene::clone(&self.rest)) };
        let mut model = moving.unposed();
        let mut origins = self.rest.origins.clone();
        let mut pieces = moving.pieces.iter().copied();
        for rig in &moving.rigs {
            let skeleton = Skeleton::new(&rig.bones, seconds)?;
            let pose = |anchor| DAffine3::from_mat4(skeleton.model_from(anchor));

            let mut deformed = Vec::new();
            for (mover, piece) in rig.movers.iter().zip(&mut pieces) {
                match mover {
                    Mover::Rigid(anchor) => model.pieces[piece].model_from_mesh = pose(anchor),
                    Mover::Deformed(mesh) => deformed.push((mesh, piece)),
                }
            }
            let meshes =
                parallel::map(deformed.iter(), |&(mesh, piece)| moving.deform(mesh, piece, &skeleton));
            for (mesh, (_, piece)) in meshes.into_iter().zip(deformed) {
                model.pieces[piece].mesh = mesh?;
            }

            for (light, anchor) in &rig.lights {
                model.lights[*light].model_from_light = pose(anchor);
            }
            for (number, anchor) in &rig.cameras {
                let camera = &mut origins.cameras[*number];
                camera.at(skeleton.model_from(anchor)).into_iter().for_each(|moved| *camera = moved);
            }
        }
        Ok(Scene::of_model(model, origins))
    }
}

impl Moving {
    /// The model at rest, with the sweep and the marks that every moment has.
    fn unposed(&self) -> Model {
        let mut pieces: Vec<Piece> = self.model.pieces.clone();
        for &piece in &self.pieces {
            pieces[piece].is_stray = false;
            pieces[piece].is_moving = self.sweep.is_some();
        }
        Model {
            pieces,
            lights: self.model.lights.clone(),
            objects: self.model.objects.clone(),
            sweeps: self.sweep.iter().cloned().collect(),
        }
    }

    fn deform(&self, mesh: &Deformed, piece: usize, skeleton: &Skeleton) -> Result<Mesh> {
        let deformation = mesh.deformation(skeleton)?;
        let mut whole = Draft::default();
        for primitive in mesh.primitives.iter() {
            let mut draft = primitive.draft(&deformation)?;
            if draft.normals.values.is_empty() {
                draft.add_normals(&[Smoothing::CREASE], self.normals)?;
            }
            whole.append(draft)?;
        }
        // The sweep is framed in its place, so its strays need not be found.
        whole.known_bulk = Some(None);

        // It has the same primitives as at rest, and so the same parts.
        let rest = self.model.pieces[piece].mesh.shape();
        let mut shape = whole.into_shape(rest.geometry.materials.clone())?;
        shape.geometry.parts = collect(rest.geometry.parts.iter().copied())?;
        shape.isa = rest.isa;
        Ok(Mesh::new(shape, None))
    }
}

impl std::fmt::Debug for Motion {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Motion({} seconds, {} triangles)", self.duration() as f32, self.rest.triangle_count())
    }
}
