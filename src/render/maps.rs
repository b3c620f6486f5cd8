//! The passes without colour: depth for lighting, and the maps of what each pixel sees.

use glam::DVec2;
use rayon::prelude::*;

use super::{Renderer, Workshop};
use crate::camera::Camera;
use crate::error::Result;
use crate::picture::Maps;
use crate::pipeline::{BLOCKS, NOTHING, Pass, Pattern, Plane, TileRows, View, copy_to_rows, for_each_tile};
use crate::scene::Scene;
use crate::settings::{Samples, Settings};
use crate::shade::{DepthImage, Painter, depth_and_normal};
use crate::simd::{LANES, dispatch};

/// A blended surface is in the maps wherever it shows at all, and blocks light where it is mostly opaque.
const LEAST_ALPHA_SEEN: f32 = 0.02;
const LEAST_ALPHA_TO_SHADE: f32 = 0.5;

impl Renderer {
    /// Finds the depth, the primitive and the normal at the centre of each pixel.
    pub fn maps(&mut self, scene: &Scene, camera: &Camera, settings: &Settings) -> Result<Maps> {
        let view = View::new(scene, camera);
        let pass = Pass { wireframe: false, ..self.workshop.pass(scene, &view, settings)? };
        let count = view.width * view.height;
        let (mut ids, mut depth, mut normals) = (vec![0; count], vec![0.0; count], vec![[0.0; 3]; count]);
        self.workshop.draw_plane(&pass, LEAST_ALPHA_SEEN, &mut ids, NOTHING, |plane| &plane.ids);

        let rows = (
            ids.par_chunks(view.width),
            depth.par_chunks_mut(view.width),
            normals.par_chunks_mut(view.width),
        );
        rows.into_par_iter().enumerate().for_each(|(y, (ids, depth, normals))| {
            for (x, &id) in ids.iter().enumerate().filter(|&(_, &id)| id != NOTHING) {
                let center = DVec2::new(x as f64, y as f64) + 0.5;
                (depth[x], normals[x]) =
                    depth_and_normal(&scene.mesh, camera, settings.flat, center, id as u32);
            }
        });
        Ok(Maps { width: camera.width, height: camera.height, depth, ids, normals })
    }
}

impl Workshop {
    pub(super) fn draw_depth(&mut self, pass: &Pass, image: &mut DepthImage) {
        (image.width, image.height) = (pass.view.width, pass.view.height);
        image.nearness.resize(image.width * image.height, 0.0);
        self.draw_plane(pass, LEAST_ALPHA_TO_SHADE, &mut image.nearness, 0.0, |plane| &plane.nearness);
    }

    /// Rasterizes the pixels' centres, and copies one of the results out of each tile.
    fn draw_plane<T: bytemuck::Pod + Send + Sync>(
        &mut self,
        pass: &Pass,
        least_alpha: f32,
        pixels: &mut [T],
        empty: T,
        blocks_of: fn(&Plane) -> &[[i32; LANES]; BLOCKS],
    ) {
        let pass = &Pass { pattern: Pattern::new(Samples::One), ..*pass };
        self.bins.fill(self.isa, pass);
        let clear = |_, rows: TileRows<T>| rows.into_iter().for_each(|row| row.fill(empty));
        for_each_tile(
            pixels,
            pass.view.width,
            |row| self.bins.busy(row),
            clear,
            |tile, rows| {
                self.painters.lend(Painter::default, |painter| {
                dispatch!(self.isa, simd => match painter.trace(simd, pass, &self.bins, tile, least_alpha) {
                    Some(plane) => copy_to_rows(simd, blocks_of(plane), rows),
                    None => clear(tile, rows),
                });
            });
            },
        );
    }
}
