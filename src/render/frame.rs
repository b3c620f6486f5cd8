//! The stages of one frame, in order.

use glam::DAffine3;

use super::job::{Job, Memory};
use super::lit;
use super::sources::Sources;
use crate::error::Result;
use crate::frame::Output;
use crate::pipeline::{Draws, Pass, Pattern, View, rows_of, stroke_reach};
use crate::settings::{Background, Samples, Shading};
use crate::shade::{Lighting, Rig, Shader};

pub(super) fn draw(memory: &mut Memory, job: Job, buffers: &mut [(Output, &mut [u8])]) -> Result<()> {
    let Job { stage, camera, settings, custom } = job;
    let view = &View::new(stage, camera);
    let draws = &mut Draws::new(stage, view, stroke_reach(settings.point_size));
    if settings.pyrender.is_some() {
        draws.ignore_mirrors();
    }
    let pass = &Pass::new(draws, view, settings);
    let wants_positions = buffers.iter().any(|(output, _)| *output == Output::Positions);
    let sources = &Sources::new(stage, camera, settings, Rig::new(view));
    let has_sky = settings.background == Background::Environment && settings.background_picture.is_none();
    let shader = Shader {
        pass,
        settings,
        lighting: Lighting {
            rig: sources.rig,
            surroundings: sources.surroundings(),
            lamps: None,
            mask: None,
            backdrop: None,
            exposure: libm::exp2f(settings.exposure),
        },
        sky: has_sky.then(|| sources.sky()),
        ground: None,
        glass_in_front: None,
        opacity: settings.opacity,
        custom,
        depth_range: view.local_depths(camera.depth_range(stage.hull)),
        node_from_mesh: &if wants_positions { node_from_mesh(draws) } else { Vec::new() },
        is_linear: false,
    };

    // Maps come from the pixels' centres and from faces, so they may need a pass of their own.
    let is_shared = settings.samples == Samples::One && !pass.wireframe;
    let mut buffers: Vec<_> = buffers.iter_mut().map(|(output, bytes)| (*output, &mut **bytes)).collect();
    buffers.sort_by_key(|(output, _)| !output.is_color());
    let color_count = buffers.partition_point(|(output, _)| output.is_color());
    let shared_count = if is_shared && color_count > 0 { buffers.len() } else { color_count };
    let (colors, maps) = buffers.split_at_mut(shared_count);

    // Each pass transforms, clips, bins, rasterizes and shades.
    match settings.shading {
        _ if colors.is_empty() => {}
        Shading::Studio if custom.is_none() => lit::draw_studio(memory, job, sources, shader, colors)?,
        Shading::Depth => {
            let depth_range = view.local_depths(camera.depth_range(stage.bounds()));
            lit::draw_plain(memory, job, Shader { depth_range, ..shader }, colors);
        }
        _ => lit::draw_plain(memory, job, shader, colors),
    }
    if !maps.is_empty() {
        let pass = &Pass { pattern: Pattern::new(Samples::One), wireframe: false, ..*pass };
        memory.passes.draw_outputs(&Shader { pass, sky: None, ..shader }, maps);
    }
    Ok(())
}

fn node_from_mesh(draws: &Draws) -> Vec<[[f32; 4]; 3]> {
    let rows = |draw: u32| {
        let instance = draws.instance(draw);
        let origin = draws.stage.shape_of(instance).geometry.origin;
        rows_of(draws.stage.piece_of(instance).model_from_mesh * DAffine3::from_translation(origin))
    };
    (0..draws.list.len() as u32).map(rows).collect()
}
