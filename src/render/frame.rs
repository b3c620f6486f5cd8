//! The stages of one frame, in order.

use glam::{DAffine3, Vec3};

use super::lamp_views::aim_lamps;
use super::passes::Passes;
use super::shadow_map::{Scope, aim_along};
use crate::camera::Camera;
use crate::frame::Output;
use crate::pipeline::{Draws, Pass, Pattern, View, rows_of, stroke_reach};
use crate::scene::{Light, LightKind, Stage};
use crate::settings::{Lights, Samples, Settings, Shading};
use crate::shade::{CustomShader, DepthImage, Ground, Lamp, LampShadow, Lamps, Lighting, Occlusion};
use crate::shade::{Rig, Shader, Shadows, pyrender};

const CASTERS: &[LightKind] = &[LightKind::Directional, LightKind::Spot];

/// What is drawn, and how. It has been checked.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub stage: &'a Stage,
    pub camera: &'a Camera,
    pub settings: &'a Settings,
    pub custom: Option<CustomShader<'a>>,
}

/// What the camera and the lights see, for occlusion and shadows.
#[derive(Default)]
pub(super) struct DepthImages {
    of_camera: DepthImage,
    of_lights: Vec<DepthImage>,
}

pub(super) fn draw(
    passes: &mut Passes,
    depths: &mut DepthImages,
    job: Job,
    buffers: &mut [(Output, &mut [u8])],
) {
    let Job { stage, camera, settings, custom } = job;
    let view = &View::new(stage, camera);
    let draws = &mut Draws::new(stage, view, stroke_reach(settings.point_size));
    if settings.pyrender.is_some() {
        draws.ignore_mirrors();
    }
    let pass = &Pass::new(draws, view, settings);
    let wants_positions = buffers.iter().any(|(output, _)| *output == Output::Positions);
    let shader = Shader {
        pass,
        settings,
        lighting: Lighting { rig: Rig::new(view), shadows: None, lamps: None, occlusion: None },
        ground: None,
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
    let (lit, maps) = buffers.split_at_mut(shared_count);
    if !lit.is_empty() {
        draw_lit(passes, depths, job, shader, lit);
    }
    if !maps.is_empty() {
        let pass = &Pass { pattern: Pattern::new(Samples::One), wireframe: false, ..*pass };
        passes.draw_outputs(&Shader { pass, ..shader }, maps);
    }
}

fn draw_lit(
    passes: &mut Passes,
    depths: &mut DepthImages,
    job: Job,
    mut shader: Shader,
    buffers: &mut [(Output, &mut [u8])],
) {
    let Job { stage, camera, settings, custom } = job;
    let DepthImages { of_camera, of_lights } = depths;
    let (pass, view) = (shader.pass, shader.pass.view);
    if settings.shading == Shading::Depth {
        shader.depth_range = view.local_depths(camera.depth_range(stage.bounds()));
    }

    // Only where they are asked for: depth from the camera, for occlusion and to aim the lights.
    let is_studio = settings.shading == Shading::Studio && custom.is_none();
    let is_occluded = is_studio && settings.ambient_occlusion;
    let is_shadowed = is_studio && settings.shadows;
    let is_aimed = is_shadowed && !settings.ground;
    if is_occluded || is_aimed {
        passes.draw_depth(pass, of_camera);
    }
    let occlusion = is_occluded.then(|| Occlusion::new(view, of_camera, stage.loose_bulk().size().length()));

    // Depth from the lights, for shadows on the model and on the ground.
    let scope = Scope {
        isa: passes.isa,
        stage,
        camera,
        view,
        seen: is_aimed.then_some(of_camera),
        least_nearness: 0.0,
    };
    let lights = own_lights(stage, settings.lights).filter(|_| is_studio);
    let (light_views, summit) = match &lights {
        _ if !(is_shadowed || settings.ground) => (Vec::new(), None),
        Some(lights) => {
            (aim_lamps(scope, lights, settings.pyrender.map_or(CASTERS, pyrender::casters)), None)
        }
        None => {
            let key = aim_along(scope, shader.lighting.rig.key.as_dvec3(), scope.side());
            (vec![(0, key.view)], Some(key.summit))
        }
    };
    of_lights.resize_with(light_views.len(), DepthImage::default);
    for ((_, light), depth) in light_views.iter().zip(&mut *of_lights) {
        let draws = &Draws::new(stage, light, stroke_reach(settings.point_size));
        passes.draw_depth(&Pass { draws, view: light, cull: None, ..*pass }, depth);
    }
    let shadows = summit.map(|summit| Shadows::new(view, &light_views[0].1, &of_lights[0], summit));
    let mut lamps = lights.as_ref().map(|lights| place_lamps(view, lights, &light_views, of_lights));
    if let (Some(_), Some(lamps), Some(lights)) = (settings.pyrender, &mut lamps, &lights) {
        pyrender::keep_nearest_lamps(pass.draws, lights, lamps);
    }
    let lighting = Lighting {
        shadows: shadows.as_ref(),
        lamps: lamps.as_ref(),
        occlusion: occlusion.as_ref(),
        ..shader.lighting
    };
    let ground = settings.ground.then(|| {
        Ground::new(view, camera.up, stage.extreme_along(-camera.up, view.origin).dot(camera.up), lighting)
    });

    // Transform, clip, bin, rasterize and shade. The ground alone may have the shadows.
    let bare_lamps = lights
        .as_ref()
        .filter(|_| settings.ground && !is_shadowed)
        .map(|lights| place_lamps(view, lights, &[], &[]));
    let lighting = Lighting {
        shadows: lighting.shadows.filter(|_| is_shadowed),
        lamps: bare_lamps.as_ref().or(lighting.lamps),
        ..lighting
    };
    passes.draw_outputs(&Shader { lighting, ground: ground.as_ref(), ..shader }, buffers);
}

/// The lights that take the place of the studio's, if any do, each with its pose.
fn own_lights(stage: &Stage, choice: Lights) -> Option<Vec<(&Light, DAffine3)>> {
    let with_those_of_files = match choice {
        Lights::Auto if stage.has_added_lights => false,
        Lights::Auto | Lights::Studio => return None,
        Lights::File => true,
        Lights::None => return Some(Vec::new()),
    };
    let chosen = stage.lights().filter(|(placed, _)| with_those_of_files || !placed.is_from_file);
    Some(chosen.map(|(placed, pose)| (&placed.light, pose)).collect())
}

/// Each view comes with the number of its light, in order, and has drawn one of the `depths`.
fn place_lamps<'a>(
    view: &View,
    lights: &[(&Light, DAffine3)],
    views: &[(usize, View)],
    depths: &'a [DepthImage],
) -> Lamps<'a> {
    let mut lamps = Lamps { list: Vec::new(), ambient: Vec3::ZERO };
    let mut maps = views.iter().zip(depths).peekable();
    for (number, (light, pose)) in lights.iter().enumerate() {
        let mut shadow = LampShadow::default();
        while let Some(((_, light_view), depth)) = maps.next_if(|((owner, _), _)| *owner == number) {
            shadow.add(view, light_view, depth);
        }
        match light.kind {
            LightKind::Ambient => lamps.ambient += light.color * light.intensity,
            _ => lamps.list.push(Lamp::new(view, light, pose, shadow)),
        }
    }
    lamps
}

fn node_from_mesh(draws: &Draws) -> Vec<[[f32; 4]; 3]> {
    let rows = |draw: u32| {
        let instance = draws.instance(draw);
        let origin = draws.stage.shape_of(instance).geometry.origin;
        rows_of(draws.stage.piece_of(instance).model_from_mesh * DAffine3::from_translation(origin))
    };
    (0..draws.list.len() as u32).map(rows).collect()
}
