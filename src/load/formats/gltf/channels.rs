//! The keys of one animation. A fault in a channel is a warning, and the property keeps its value at rest.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::accessor;
use super::buffers::Buffers;
use super::json::Json;
use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::limits;
use crate::load::rig::{Interpolation, Numbers, Track};
use crate::memory::collect;

/// The keys of one node.
#[derive(Default)]
pub(super) struct Tracks {
    pub translation: Option<Track>,
    pub rotation: Option<Track>,
    pub scale: Option<Track>,
    pub weights: Option<Track>,
}

#[derive(Default)]
pub(super) struct Channels {
    pub of_nodes: HashMap<usize, Tracks>,
    /// Each list once.
    pub key_times: Vec<Numbers>,
}

pub(super) fn read(context: &mut Context, buffers: &Buffers, animation: Json) -> Result<Channels> {
    let mut reader = Reader { buffers, times: BTreeMap::new(), values: HashMap::new(), held: 0 };
    let mut of_nodes = HashMap::new();
    match animation.get("channels").items() {
        Ok(channels) => {
            for channel in channels {
                match reader.add(&mut of_nodes, animation, channel) {
                    Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
                    Err(fault) => context.warn(not_played(&fault)),
                    Ok(()) => {}
                }
            }
        }
        Err(fault) => context.warn(not_played(&fault)),
    }
    Ok(Channels { of_nodes, key_times: reader.times.into_values().flatten().collect() })
}

fn not_played(fault: &Error) -> Error {
    let warning =
        Error::new(fault.kind(), format!("a part of the animation is not played: {}", fault.cause()));
    fault.path().into_iter().fold(warning, Error::in_file)
}

/// It reads and checks each accessor once, however many samplers name it.
struct Reader<'a> {
    buffers: &'a Buffers<'a>,
    times: BTreeMap<usize, Result<Numbers>>,
    values: HashMap<usize, Result<Numbers>>,
    /// How many numbers it has read.
    held: u64,
}

impl Reader<'_> {
    fn add(&mut self, of_nodes: &mut HashMap<usize, Tracks>, animation: Json, channel: Json) -> Result<()> {
        let target = channel.get("target").object()?;
        let Some(index) = target.get("node").present() else {
            // Without an extension to say what it moves, it moves nothing.
            let Some(name) = target.get("extensions").keys().next() else { return Ok(()) };
            return Err(Error::new(ErrorKind::Unsupported, format!("the extension {name} is not applied")));
        };
        let node = index.follow("nodes")?;
        let tracks = of_nodes.entry(index.whole()?).or_default();
        let path = target.get("path");
        let (slot, shape, width) = match path.text()? {
            "translation" | "rotation" | "scale" if node.get("matrix").is_present() => {
                return Err(node.fault("has a matrix, which keys cannot change"));
            }
            "translation" => (&mut tracks.translation, "VEC3", 3),
            "rotation" => (&mut tracks.rotation, "VEC4", 4),
            "scale" => (&mut tracks.scale, "VEC3", 3),
            "weights" => (&mut tracks.weights, "SCALAR", target_count(node)),
            _ => return Err(path.is_not("translation, rotation, scale or weights")),
        };
        if slot.is_some() {
            return Err(target.fault("is that of an earlier channel too"));
        }
        if width > 0 {
            let sampler = animation.get("samplers").at(channel.get("sampler").whole()?).object()?;
            *slot = Some(self.track(sampler, shape, width)?);
        }
        Ok(())
    }

    fn track(&mut self, sampler: Json, shape: &str, width: usize) -> Result<Track> {
        let interpolation = match sampler.get("interpolation").present() {
            None => Interpolation::Linear,
            Some(name) => match name.text()? {
                "STEP" => Interpolation::Step,
                "LINEAR" => Interpolation::Linear,
                "CUBICSPLINE" => Interpolation::Cubic,
                _ => return Err(name.is_not("STEP, LINEAR or CUBICSPLINE")),
            },
        };
        let times = self.times(sampler.get("input"))?;
        let values = self.values(sampler.get("output"), shape)?;
        let values_a_key = if interpolation == Interpolation::Cubic { 3 } else { 1 };
        let needed = times.len().saturating_mul(values_a_key * width);
        if values.len() != needed {
            let cause = format!("has {} numbers, and its {} keys need {needed}", values.len(), times.len());
            return Err(sampler.get("output").fault(&cause));
        }
        Ok(Track { times, values, width, interpolation })
    }

    fn times(&mut self, index: Json) -> Result<Numbers> {
        if let Some(known) = self.times.get(&index.whole()?) {
            return known.clone();
        }
        let accessor = index.follow("accessors")?;
        // Exporters write a jump as two keys at one time.
        let times = self.values(index, "SCALAR").and_then(|times| match &times[..] {
            [] => Err(accessor.fault("has no times")),
            all if !all.is_sorted() => Err(accessor.fault("has times that go backward")),
            _ => Ok(times),
        });
        self.times.insert(index.whole()?, times.clone());
        times
    }

    fn values(&mut self, index: Json, shape: &str) -> Result<Numbers> {
        let accessor = index.follow("accessors")?;
        if accessor.get("type").text()? != shape {
            return Err(accessor.get("type").is_not(shape));
        }
        if let Some(known) = self.values.get(&index.whole()?) {
            return known.clone();
        }
        let values = match shape {
            "VEC3" => self.numbers::<3>(accessor),
            "VEC4" => self.numbers::<4>(accessor),
            _ => self.numbers::<1>(accessor),
        };
        self.values.insert(index.whole()?, values.clone());
        values
    }

    fn numbers<const N: usize>(&mut self, accessor: Json) -> Result<Numbers> {
        let elements = accessor::read(self.buffers, accessor, [0.0; N])?;
        self.held += (N * elements.len()) as u64;
        limits::check(self.held, limits::GLTF_ANIMATED, "numbers in an animation's keys")?;
        let numbers = collect(elements.as_flattened().iter().map(|&number| number as f32))?;
        if !numbers.iter().all(|number| number.is_finite()) {
            return Err(accessor.fault("has numbers that are not finite"));
        }
        Ok(Arc::new(numbers))
    }
}

/// All the primitives of a mesh have as many morph targets, unless they have none.
fn target_count(node: Json) -> usize {
    let Ok(mesh) = node.get("mesh").follow("meshes") else { return 0 };
    let counts = mesh.get("primitives").items_if_any().map(|primitive| primitive.get("targets").len());
    counts.max().unwrap_or(0)
}
