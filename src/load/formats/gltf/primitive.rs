//! One primitive of one instance, posed and in world space.

use glam::{DMat3, DMat4, DVec3, DVec4, Vec2};
use gltf::json::Index;
use gltf::json::accessor::Accessor;
use gltf::json::mesh::{Mode, MorphTarget, Primitive, Semantic};
use gltf::json::validation::Checked;

use super::buffers::Buffers;
use super::nodes::Placement;
use crate::error::{Error, Result};
use crate::load::geometry::draft::{Draft, usable_normal, usable_uv};
use crate::load::geometry::normals::{NormalOptions, Smoothing};
use crate::load::geometry::positions::Positions;
use crate::scene::VertexColors;

struct Attributes<'a> {
    buffers: &'a Buffers<'a>,
    source: &'a Primitive,
    /// The number of positions, once they are read.
    count: Option<usize>,
}

impl Attributes<'_> {
    fn of<const N: usize>(
        &self,
        accessor: Option<Index<Accessor>>,
        default: [f64; N],
    ) -> Result<Vec<[f64; N]>> {
        let Some(accessor) = accessor else { return Ok(Vec::new()) };
        let values = self.buffers.read(accessor, default)?;
        match self.count.filter(|&count| count != values.len()) {
            Some(count) => Err(Error::invalid(format!(
                "accessor {} has {} elements for {count} vertices",
                accessor.value(),
                values.len()
            ))),
            None => Ok(values),
        }
    }

    fn read<const N: usize>(&self, semantic: Semantic, default: [f64; N]) -> Result<Vec<[f64; N]>> {
        self.of(self.source.attributes.get(&Checked::Valid(semantic)).copied(), default)
    }

    fn morphed(
        &mut self,
        semantic: Semantic,
        weights: &[f32],
        moves: fn(&MorphTarget) -> Option<Index<Accessor>>,
    ) -> Result<Vec<DVec3>> {
        let mut vectors: Vec<DVec3> = bytemuck::cast_vec(self.read(semantic, [0.0; 3])?);
        self.count.get_or_insert(vectors.len());
        for (target, &weight) in
            self.source.targets.iter().flatten().zip(weights).filter(|&(_, &weight)| weight != 0.0)
        {
            for (vector, change) in vectors.iter_mut().zip(self.of(moves(target), [0.0; 3])?) {
                *vector += DVec3::from(change) * f64::from(weight);
            }
        }
        Ok(vectors)
    }

    /// A matrix for each vertex, or none if it is not skinned.
    fn skin(&self, joints: &[DMat4]) -> Result<Vec<DMat4>> {
        let mut matrices = Vec::new();
        for set in (0..2).filter(|_| !joints.is_empty()) {
            let (numbers, weights) =
                (self.read(Semantic::Joints(set), [0.0; 4])?, self.read(Semantic::Weights(set), [0.0; 4])?);
            matrices.resize(matrices.len().max(numbers.len().min(weights.len())), DMat4::ZERO);
            for (matrix, (numbers, weights)) in matrices.iter_mut().zip(numbers.into_iter().zip(weights)) {
                for (number, weight) in numbers.into_iter().zip(weights).filter(|&(_, weight)| weight != 0.0)
                {
                    *matrix += *joints
                        .get(number as usize)
                        .ok_or_else(|| Error::invalid(format!("joint {number} does not exist")))?
                        * weight;
                }
            }
        }
        Ok(matrices)
    }
}

/// `numbers` are those of its material and its object.
pub(super) fn read(
    buffers: &Buffers,
    source: &Primitive,
    placement: &Placement,
    numbers: [u32; 2],
    options: NormalOptions,
) -> Result<Draft> {
    let mut attributes = Attributes { buffers, source, count: None };
    let mut positions =
        attributes.morphed(Semantic::Positions, &placement.morph_weights, |target| target.positions)?;
    if positions.is_empty() {
        return Ok(Draft::default());
    }
    let normals = attributes.morphed(Semantic::Normals, &placement.morph_weights, |target| target.normals)?;
    let skin = attributes.skin(&placement.joints)?;
    let matrix = |vertex: usize| skin.get(vertex).unwrap_or(&placement.world_from_mesh);
    for (vertex, position) in positions.iter_mut().enumerate() {
        *position = matrix(vertex).transform_point3(*position);
    }

    let mut draft = Draft { positions: Positions::Wide(positions), ..Draft::default() };
    let turned = |(vertex, normal): (usize, DVec3)| usable_normal(normal_matrix(matrix(vertex)) * normal);
    draft.normals.values = normals.into_iter().enumerate().map(turned).collect();
    for (set, uvs) in (0..).zip(&mut draft.uvs) {
        // glTF's v points down the image.
        let flipped = |[u, v]: [f64; 2]| usable_uv(Vec2::new(u as f32, (1.0 - v) as f32));
        uvs.values = attributes.read(Semantic::TexCoords(set), [0.0; 2])?.into_iter().map(flipped).collect();
    }
    let colors = attributes.read(Semantic::Colors(0), [1.0; 4])?;
    draft.colors = colors
        .into_iter()
        .map(|color| {
            DVec4::from(color.map(|channel| if channel > 0.0 { channel.min(1.0) } else { 0.0 })).as_vec4()
        })
        .collect();

    connect(&mut draft, buffers, source)?;
    if DMat3::from_mat4(*matrix(0)).determinant() < 0.0 {
        draft.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    if draft.normals.values.is_empty() {
        draft.add_normals(&[Smoothing::CREASE], options);
    }
    draft.set_single_part(
        numbers[0],
        numbers[1],
        if source.material.is_some() { VertexColors::Multiply } else { VertexColors::Replace },
    );
    Ok(draft)
}

/// The inverse transpose, up to a positive factor. It exists even where an axis is scaled to nothing.
#[inline]
fn normal_matrix(matrix: &DMat4) -> DMat3 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = DMat3::from_mat4(*matrix);
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * x.dot(y.cross(z)).signum()
}

fn connect(draft: &mut Draft, buffers: &Buffers, source: &Primitive) -> Result<()> {
    let count = draft.positions.len() as u32;
    let indices: Vec<u32> = match source.indices {
        Some(accessor) => buffers.read(accessor, [0.0])?.into_iter().map(|[index]| index as u32).collect(),
        None => (0..count).collect(),
    };
    if let Some(index) = indices.iter().find(|&&index| index >= count) {
        return Err(Error::invalid(format!(
            "vertex index {index} is out of range: the primitive has {count} vertices"
        )));
    }
    let (pairs, threes) = (indices.windows(2).map(|pair| [pair[0], pair[1]]), indices.windows(3));
    match source.mode {
        Checked::Valid(Mode::Points) => draft.points = indices,
        Checked::Valid(Mode::Lines) => draft.lines = indices.as_chunks().0.to_vec(),
        Checked::Valid(Mode::LineStrip) => draft.lines = pairs.collect(),
        Checked::Valid(Mode::LineLoop) => {
            draft.lines =
                pairs.chain(indices.get(1..).and_then(|rest| Some([*rest.last()?, indices[0]]))).collect()
        }
        Checked::Valid(Mode::Triangles) => draft.triangles = indices.as_chunks().0.to_vec(),
        Checked::Valid(Mode::TriangleStrip) => {
            draft.triangles = threes.enumerate().map(|(k, v)| [v[0], v[1 + k % 2], v[2 - k % 2]]).collect()
        }
        Checked::Valid(Mode::TriangleFan) => {
            draft.triangles = threes.map(|v| [v[1], v[2], indices[0]]).collect()
        }
        Checked::Invalid => return Err(Error::invalid("a primitive has an unknown mode")),
    }
    Ok(())
}
