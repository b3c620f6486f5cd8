//! A scene of one mesh from slices, with no file.

use super::mesh_builder::MeshBuilder;
use crate::color::Color;
use crate::error::Result;
use crate::load::images::Images;
use crate::picture::Picture;
use crate::scene::{Material, Mesh, Model, Origins, Scene, VertexColors};

/// A scene of one mesh. Start it with [`Scene::builder`]. A [`Mesh`] can have more, and can be shared.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SceneBuilder<'a> {
    mesh: MeshBuilder<'a>,
    color: Option<Color>,
    texture: Option<&'a Picture>,
}

impl Scene {
    /// Starts a scene from vertices, and counter-clockwise triangles that index them from 0.
    pub fn builder<'a>(positions: &'a [[f32; 3]], triangles: &'a [[u32; 3]]) -> SceneBuilder<'a> {
        SceneBuilder { mesh: Mesh::builder(positions, triangles), ..SceneBuilder::default() }
    }
}

impl<'a> SceneBuilder<'a> {
    /// Line segments between vertices.
    pub fn lines(self, lines: &'a [[u32; 2]]) -> Self {
        Self { mesh: self.mesh.lines(lines), ..self }
    }

    /// Vertices to draw as points. With no triangles, lines or points, every vertex is one.
    pub fn points(self, points: &'a [u32]) -> Self {
        Self { mesh: self.mesh.points(points), ..self }
    }

    /// A normal for each vertex. Without them the mesh is smooth up to a crease angle.
    pub fn normals(self, normals: &'a [[f32; 3]]) -> Self {
        Self { mesh: self.mesh.normals(normals), ..self }
    }

    /// A texture coordinate for each vertex, with v = 0 on the texture's bottom row.
    pub fn uvs(self, uvs: &'a [[f32; 2]]) -> Self {
        Self { mesh: self.mesh.uvs(uvs), ..self }
    }

    /// An sRGB colour from 0 to 1 for each vertex, which stands in for [`color`](Self::color).
    pub fn vertex_colors(self, colors: &'a [[f32; 3]]) -> Self {
        Self { mesh: self.mesh.vertex_colors(colors), ..self }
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
        let mesh = self.mesh.build_with(self.material()?, VertexColors::Replace)?;
        Ok(Scene::of_model(Model::of_mesh(mesh), Origins::default()))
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
