//! Scenes from slices, with no file.

use glam::{Vec2, Vec3};

use crate::color::Color;
use crate::error::{Error, Result};
use crate::load::geometry::draft::Draft;
use crate::load::geometry::normals::{NormalOptions, Smoothing};
use crate::load::geometry::points::make_points_if_bare;
use crate::load::geometry::positions::Positions;
use crate::load::geometry::values::{linear_color, usable_normal, usable_uv};
use crate::load::images::Images;
use crate::load::limits;
use crate::picture::Picture;
use crate::scene::{Material, Scene, VertexColors};

/// One mesh, with one material. Start it with [`Scene::builder`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SceneBuilder<'a> {
    positions: &'a [[f32; 3]],
    triangles: &'a [[u32; 3]],
    lines: &'a [[u32; 2]],
    points: &'a [u32],
    normals: &'a [[f32; 3]],
    uvs: &'a [[f32; 2]],
    colors: &'a [[f32; 3]],
    color: Option<Color>,
    texture: Option<&'a Picture>,
}

impl Scene {
    /// Starts a scene from vertices, and counter-clockwise triangles that index them from 0.
    pub fn builder<'a>(positions: &'a [[f32; 3]], triangles: &'a [[u32; 3]]) -> SceneBuilder<'a> {
        SceneBuilder { positions, triangles, ..SceneBuilder::default() }
    }
}

impl<'a> SceneBuilder<'a> {
    /// Line segments between vertices.
    pub fn lines(self, lines: &'a [[u32; 2]]) -> Self {
        Self { lines, ..self }
    }

    /// Vertices to draw as points. With no triangles, lines or points, every vertex is one.
    pub fn points(self, points: &'a [u32]) -> Self {
        Self { points, ..self }
    }

    /// A normal for each vertex. Without them the mesh is smooth up to a crease angle.
    pub fn normals(self, normals: &'a [[f32; 3]]) -> Self {
        Self { normals, ..self }
    }

    /// A texture coordinate for each vertex, with v = 0 on the texture's bottom row.
    pub fn uvs(self, uvs: &'a [[f32; 2]]) -> Self {
        Self { uvs, ..self }
    }

    /// An sRGB colour from 0 to 1 for each vertex, which stands in for [`color`](Self::color).
    pub fn vertex_colors(self, colors: &'a [[f32; 3]]) -> Self {
        Self { colors, ..self }
    }

    /// The base colour. The default is light grey, or white under a texture.
    pub fn color(self, color: Color) -> Self {
        Self { color: Some(color), ..self }
    }

    /// A texture that multiplies the base colour.
    pub fn texture(self, texture: &'a Picture) -> Self {
        Self { texture: Some(texture), ..self }
    }

    /// The scene, or an error if an index is out of range or the lists do not match.
    pub fn build(&self) -> Result<Scene> {
        self.check()?;
        let mut draft = Draft {
            positions: Positions::Narrow(bytemuck::cast_slice(self.positions).to_vec()),
            triangles: self.triangles.to_vec(),
            lines: self.lines.to_vec(),
            points: self.points.to_vec(),
            colors: self.colors.iter().map(|&color| linear_color(Vec3::from(color).extend(1.0))).collect(),
            objects: vec!["mesh".to_owned()],
            ..Draft::default()
        };
        draft.normals.values =
            self.normals.iter().map(|&normal| usable_normal(Vec3::from(normal).as_dvec3())).collect();
        draft.uvs[0].values = self.uvs.iter().map(|&uv| usable_uv(Vec2::from(uv))).collect();
        if self.normals.is_empty() {
            draft.add_normals(&[Smoothing::CREASE], NormalOptions::default())?;
        }
        draft.materials.push(self.material()?);
        make_points_if_bare(&mut draft)?;
        draft.set_single_part(0, 0, VertexColors::Replace);
        if draft.measure()?.0.is_empty() {
            return Err(Error::invalid("the mesh uses no vertex with finite coordinates"));
        }
        draft.into_scene()
    }

    fn check(&self) -> Result<()> {
        let count = self.positions.len();
        limits::check(count as u64, limits::ELEMENTS, "vertices")?;
        limits::check(
            (self.triangles.len() + self.lines.len() + self.points.len()) as u64,
            limits::ELEMENTS,
            "primitives",
        )?;
        for (what, length) in [
            ("normals", self.normals.len()),
            ("texture coordinates", self.uvs.len()),
            ("colours", self.colors.len()),
        ] {
            if length != 0 && length != count {
                return Err(Error::invalid(format!("there are {length} {what} for {count} vertices")));
            }
        }
        let mut indices =
            self.triangles.as_flattened().iter().chain(self.lines.as_flattened()).chain(self.points);
        match indices.find(|&&index| index as usize >= count) {
            Some(index) => Err(Error::invalid(format!(
                "vertex index {index} is out of range: there are {count} vertices"
            ))),
            None => Ok(()),
        }
    }

    fn material(&self) -> Result<Material> {
        let mut material = Material::default();
        if let Some(picture) = self.texture {
            let mut images = Images::default();
            let image = images.insert(picture.clone())?;
            images.give_color_map(&mut material, image);
            images.check_textures()?;
            material.base = glam::Vec4::ONE;
        }
        if let Some(color) = self.color {
            material.base = color.linear().extend(1.0);
        }
        Ok(material)
    }
}
