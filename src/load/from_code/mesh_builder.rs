//! Meshes from slices, with no file.

use glam::{Vec2, Vec3, Vec4};

use super::reshape::{check_count, shape_of};
use super::vectors::{Coordinate, Vectors};
use crate::error::{Error, Result};
use crate::load::geometry::normals::check_crease;
use crate::load::geometry::values::{linear_color, usable_uv};
use crate::load::limits;
use crate::memory::{collect, copy};
use crate::scene::{Alpha, Faces, Material, Mesh, VertexColors};

/// One mesh, with one material. Start it with [`Mesh::builder`]. An empty list is the same as none.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct MeshBuilder<'a> {
    positions: Vectors<'a>,
    triangles: &'a [[u32; 3]],
    lines: &'a [[u32; 2]],
    points: &'a [u32],
    normals: &'a [[f32; 3]],
    uvs: [&'a [[f32; 2]]; 2],
    /// One of the two is empty.
    opaque_colors: &'a [[f32; 3]],
    colors_with_alpha: &'a [[f32; 4]],
    colors_are_linear: bool,
    material: Option<&'a Material>,
    crease: Option<f32>,
}

impl Mesh {
    /// Starts a mesh from vertices, and counter-clockwise triangles that index them from 0.
    ///
    /// ```
    /// let triangle = frusta::Mesh::builder(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]]).build()?;
    /// triangle.set_vertices(&[[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0]], None)?;
    /// # Ok::<(), frusta::Error>(())
    /// ```
    pub fn builder<'a, T: Coordinate>(positions: &'a [[T; 3]], triangles: &'a [[u32; 3]]) -> MeshBuilder<'a> {
        MeshBuilder { positions: T::vectors(positions), triangles, ..MeshBuilder::default() }
    }
}

impl<'a> MeshBuilder<'a> {
    /// Line segments between vertices.
    pub fn lines(self, lines: &'a [[u32; 2]]) -> Self {
        Self { lines, ..self }
    }

    /// Vertices to draw as points. With no triangles, lines or points, every vertex is one.
    pub fn points(self, points: &'a [u32]) -> Self {
        Self { points, ..self }
    }

    /// A normal for each vertex. Without them the mesh is smooth up to its [`crease`](Self::crease) angle.
    pub fn normals(self, normals: &'a [[f32; 3]]) -> Self {
        Self { normals, ..self }
    }

    /// Where normals are computed, edges sharper than this many degrees stay sharp. The default is 40.
    pub fn crease(self, degrees: f32) -> Self {
        Self { crease: Some(degrees), ..self }
    }

    /// A texture coordinate for each vertex, with v = 0 on a texture's bottom row.
    pub fn uvs(self, uvs: &'a [[f32; 2]]) -> Self {
        Self { uvs: [uvs, self.uvs[1]], ..self }
    }

    /// Another set, for maps that [ask for it](crate::TextureMap::with_second_uvs).
    pub fn second_uvs(self, uvs: &'a [[f32; 2]]) -> Self {
        Self { uvs: [self.uvs[0], uvs], ..self }
    }

    /// An sRGB colour from 0 to 1 for each vertex. It multiplies the [`material`](Self::material)'s
    /// base colour, and without a material it is the base colour.
    pub fn vertex_colors(self, colors: &'a [[f32; 3]]) -> Self {
        Self { opaque_colors: colors, colors_with_alpha: &[], colors_are_linear: false, ..self }
    }

    /// The same with straight alpha. Without a material, an alpha below 1 makes the mesh see-through.
    pub fn vertex_colors_with_alpha(self, colors: &'a [[f32; 4]]) -> Self {
        Self { opaque_colors: &[], colors_with_alpha: colors, colors_are_linear: false, ..self }
    }

    /// The same in linear light, as glTF has them.
    pub fn linear_vertex_colors(self, colors: &'a [[f32; 4]]) -> Self {
        Self { colors_are_linear: true, ..self.vertex_colors_with_alpha(colors) }
    }

    /// The default is matt light grey.
    pub fn material(self, material: &'a Material) -> Self {
        Self { material: Some(material), ..self }
    }

    /// The mesh, or an error if an index is out of range or the lists do not match.
    /// A primitive with a vertex that is not finite is not drawn.
    pub fn build(&self) -> Result<Mesh> {
        if let Some(material) = self.material {
            if let Some(set) = (0..2).find(|&set| material.uses_uvs(set) && self.uvs[set].is_empty()) {
                let which = ["", "second "][set];
                return Err(Error::invalid(format!(
                    "the material has maps, so the mesh needs {which}texture coordinates"
                )));
            }
            return self.build_with(material.clone(), VertexColors::Multiply);
        }
        let is_see_through = self.colors_with_alpha.iter().any(|color| color[3] < 1.0);
        let alpha = if is_see_through { Alpha::Blend } else { Alpha::Opaque };
        self.build_with(Material { alpha, ..Material::default() }, VertexColors::Replace)
    }

    pub(super) fn build_with(&self, material: Material, use_of_colors: VertexColors) -> Result<Mesh> {
        self.check()?;
        let vertex_count = self.positions.len();
        let is_bare = self.triangles.is_empty() && self.lines.is_empty() && self.points.is_empty();
        let uvs = |set: usize| collect(self.uvs[set].iter().map(|&uv| usable_uv(Vec2::from(uv))));
        let colors =
            match self.colors_with_alpha {
                [] => collect(
                    self.opaque_colors.iter().map(|&color| linear_color(Vec3::from(color).extend(1.0))),
                )?,
                // NaN becomes 0.
                colors if self.colors_are_linear => collect(colors.iter().map(|color| {
                    Vec4::from(color.map(|value| if value > 0.0 { value.min(1.0) } else { 0.0 }))
                }))?,
                colors => collect(colors.iter().map(|&color| linear_color(Vec4::from(color))))?,
            };
        let faces = Faces {
            vertex_count,
            triangles: copy(self.triangles)?,
            lines: copy(self.lines)?,
            points: if is_bare { collect(0..vertex_count as u32)? } else { copy(self.points)? },
            uvs: [uvs(0)?, uvs(1)?],
            colors,
            use_of_colors,
            materials: [material].into(),
            crease: self.crease,
        };
        let normals = Some(self.normals).filter(|normals| !normals.is_empty());
        Ok(Mesh::new(shape_of(&faces, self.positions, normals)?, Some(faces)))
    }

    fn check(&self) -> Result<()> {
        let count = self.positions.len();
        let primitives = self.triangles.len() + self.lines.len() + self.points.len();
        limits::check(count as u64, limits::ELEMENTS, "vertices")?;
        limits::check(primitives as u64, limits::ELEMENTS, "primitives")?;
        check_crease(self.crease)?;
        for (what, length) in [
            ("texture coordinates", self.uvs[0].len()),
            ("second texture coordinates", self.uvs[1].len()),
            ("colours", self.opaque_colors.len() + self.colors_with_alpha.len()),
        ] {
            if length != 0 {
                check_count(length, count, what)?;
            }
        }
        let lists = [self.triangles.as_flattened(), self.lines.as_flattened(), self.points];
        match lists.into_iter().filter_map(|indices| indices.iter().copied().max()).max() {
            Some(index) if index as usize >= count => Err(Error::invalid(format!(
                "vertex index {index} is out of range: there are {count} vertices"
            ))),
            _ => Ok(()),
        }
    }
}
