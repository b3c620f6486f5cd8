//! The maps of what each pixel sees.

use glam::DVec2;

use super::ray_hit::hit;
use super::renderer::Renderer;
use crate::camera::Camera;
use crate::error::Result;
use crate::memory;
use crate::parallel;
use crate::picture::Maps;
use crate::pipeline::{NOTHING, Pass, View};
use crate::scene::Scene;
use crate::settings::Settings;

impl Renderer {
    /// Finds the depth, the primitive and the normal at the centre of each pixel.
    pub fn maps(&mut self, scene: &Scene, camera: &Camera, settings: &Settings) -> Result<Maps> {
        settings.validate()?;
        let view = &View::new(scene, camera);
        let count = view.width * view.height;
        let mut ids = memory::zeros(count)?;
        self.passes.draw_ids(&Pass { wireframe: false, ..Pass::new(scene, view, settings) }, &mut ids);

        let mut depth = memory::zeros(count)?;
        let mut normals = memory::zeros(count)?;
        let rows = depth.chunks_mut(view.width).zip(normals.chunks_mut(view.width));
        parallel::for_each(rows.enumerate(), |(y, (depth, normals))| {
            let ids = &ids[y * view.width..][..view.width];
            for (x, &id) in ids.iter().enumerate().filter(|&(_, &id)| id != NOTHING) {
                let center = DVec2::new(x as f64, y as f64) + 0.5;
                let hit = hit(&scene.mesh, camera, settings.flat, center, id as u32);
                depth[x] = hit.depth as f32;
                normals[x] = hit.normal.as_vec3().to_array();
            }
        });
        Ok(Maps { width: camera.width, height: camera.height, depth, ids, normals })
    }
}
