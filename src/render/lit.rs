//! The passes that colours need beside the picture's own: for shadows, for occlusion and for glass.

use glam::{DAffine3, Vec3};

use super::job::{Job, Memory};
use super::lamp_views::aim_lamps;
use super::passes::Passes;
use super::shadow_map::{Scope, aim_along};
use super::sources::Sources;
use crate::camera::Camera;
use crate::error::Result;
use crate::frame::Output;
use crate::pipeline::{Draws, Pass, View, stroke_reach};
use crate::scene::{Glass, Light, LightKind};
use crate::shade::{DepthImage, Floor, Ground, GroundShade, Lamp, LampShadow, Lamps, Lighting, MaskReader};
use crate::shade::{Occlusion, Shader, Shadows, Survey, pyrender};

const CASTERS: &[LightKind] = &[LightKind::Directional, LightKind::Spot];

/// Of an environment's shadow on the ground. It should show under a dull sky, and not be black under one lamp.
const DARKNESSES: [f32; 2] = [0.25, 0.75];

/// Under studio shading.
pub(super) fn draw_studio(
    memory: &mut Memory,
    job: Job,
    sources: &Sources,
    shader: Shader,
    buffers: &mut [(Output, &mut [u8])],
) -> Result<()> {
    let Job { stage, camera, settings, .. } = job;
    let Memory { passes, seen, of_lights, mask, backdrop } = memory;
    let (pass, view) = (shader.pass, shader.pass.view);
    let floor = settings.ground.then(|| floor_of(job, view));
    let has_shadows = settings.shadows || settings.ground;
    let key = sources.key().filter(|_| has_shadows);

    // Depth from the camera, for the mask and to aim the lights. With a ground, they take in the whole scene.
    let has_mask = key.is_some() || settings.ambient_occlusion;
    let is_aimed = settings.shadows && !settings.ground;
    let coarse = (has_mask || is_aimed).then(|| View::new(stage, &halved(camera)));
    if let Some(coarse) = &coarse {
        draw_depth(passes, job, &Pass { view: coarse, point_size: pass.point_size / 2.0, ..*pass }, seen);
    }
    let coarse = coarse.as_ref().unwrap_or(view);

    // Depth from the lights.
    let scope = Scope { seen: is_aimed.then_some(seen), ..Scope::whole(passes.isa, stage, camera, coarse) };
    let (light_views, summit) = match (key, &sources.lights) {
        (Some(key), _) => {
            let key = aim_along(scope, key.as_dvec3(), scope.side_of_soft_map());
            (vec![(0, key.view)], Some(key.summit))
        }
        (None, Some(lights)) if has_shadows => {
            (aim_lamps(scope, lights, settings.pyrender.map_or(CASTERS, pyrender::casters)), None)
        }
        _ => (Vec::new(), None),
    };
    of_lights.resize_with(light_views.len(), DepthImage::default);
    for ((_, light), depth) in light_views.iter().zip(&mut *of_lights) {
        draw_depth(passes, job, &Pass { view: light, cull: None, ..*pass }, depth);
    }

    // The mask.
    let shadows = summit.map(|summit| Shadows::new(view, &light_views[0].1, &of_lights[0], summit));
    let sharp = summit.map(|_| {
        let mut sharp = LampShadow::default();
        sharp.add(view, &light_views[0].1, &of_lights[0]);
        sharp
    });
    if has_mask {
        let diagonal = stage.loose_bulk().size().length();
        let occlusion = settings.ambient_occlusion.then(|| Occlusion::new(coarse, seen, floor, diagonal));
        let survey = Survey {
            view: coarse,
            depth: seen,
            floor,
            shadows: shadows.as_ref(),
            occlusion: occlusion.as_ref(),
        };
        mask.fill(passes.isa, &survey)?;
    }
    let mask = has_mask.then_some(MaskReader { mask, view, sharp: sharp.as_ref() });

    // The ground alone may have the shadows.
    let lights = sources.lights.as_ref().filter(|lights| !lights.is_empty() || settings.pyrender.is_some());
    let ground_lamps =
        lights.filter(|_| settings.ground).map(|lights| place_lamps(view, lights, &light_views, of_lights));
    let darkness =
        sources.sunny().map(|panorama| panorama.share_of_sun().clamp(DARKNESSES[0], DARKNESSES[1]));
    let ground = floor.map(|floor| Ground {
        view,
        floor,
        shade: GroundShade::Smooth { mask, lamps: ground_lamps.as_ref(), darkness },
    });
    let light_views = if settings.shadows { &light_views[..] } else { &[] };
    let mut lamps = lights.map(|lights| place_lamps(view, lights, light_views, of_lights));
    if let (Some(_), Some(lamps), Some(lights)) = (settings.pyrender, &mut lamps, lights) {
        pyrender::keep_nearest_lamps(pass.draws, lights, lamps);
    }
    let mask = match settings.shadows {
        true => mask,
        false => mask.filter(|_| settings.ambient_occlusion).map(|mask| MaskReader { sharp: None, ..mask }),
    };
    let lighting = Lighting { lamps: lamps.as_ref(), mask, ..shader.lighting };
    let shader = Shader { lighting, ground: ground.as_ref(), ..shader };

    // What lies behind glass, and then the picture.
    let backdrop = backdrop.draw(passes, &shader)?;
    passes.draw_outputs(&Shader { lighting: Lighting { backdrop, ..lighting }, ..shader }, buffers);
    Ok(())
}

/// Under any other shading, only the ground has a shadow.
pub(super) fn draw_plain(memory: &mut Memory, job: Job, shader: Shader, buffers: &mut [(Output, &mut [u8])]) {
    let Memory { passes, of_lights, .. } = memory;
    if !job.settings.ground {
        return passes.draw_outputs(&shader, buffers);
    }
    let (pass, view) = (shader.pass, shader.pass.view);
    let scope = Scope::whole(passes.isa, job.stage, job.camera, view);
    let key = aim_along(scope, shader.lighting.rig.key.as_dvec3(), scope.side());
    of_lights.resize_with(1, DepthImage::default);
    let draws = &Draws::new(job.stage, &key.view, stroke_reach(pass.point_size));
    passes.draw_depth(&Pass { draws, view: &key.view, cull: None, ..*pass }, &mut of_lights[0]);

    let shadows = &Shadows::new(view, &key.view, &of_lights[0], key.summit);
    let ground = &Ground { view, floor: floor_of(job, view), shade: GroundShade::Fixed(shadows) };
    passes.draw_outputs(&Shader { ground: Some(ground), ..shader }, buffers);
}

fn floor_of(Job { stage, camera, .. }: Job, view: &View) -> Floor {
    Floor::new(view, camera.up, stage.extreme_along(-camera.up, view.origin).dot(camera.up))
}

fn halved(camera: &Camera) -> Camera {
    let (width, height) = (camera.width.div_ceil(2), camera.height.div_ceil(2));
    Camera { width, height, skew: camera.skew * f64::from(width) / f64::from(camera.width), ..camera.clone() }
}

/// Of what blocks light in the pass's view, whatever its draws are.
fn draw_depth(passes: &mut Passes, job: Job, pass: &Pass, depth: &mut DepthImage) {
    let draws = &mut Draws::new(job.stage, pass.view, stroke_reach(pass.point_size));
    if job.settings.pyrender.is_some() {
        draws.ignore_mirrors();
    }
    passes.draw_depth(&Pass { draws, glass: [Glass::None, Glass::Partial], ..*pass }, depth);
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
