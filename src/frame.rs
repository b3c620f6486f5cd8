//! Any set of outputs from one view.

use crate::error::Result;
use crate::memory;
use crate::picture::Picture;

/// One thing that a frame can give for each pixel, top row first. All but the two colours are taken at
/// the pixel's centre, and never blended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    /// Four bytes: sRGB with straight alpha.
    Color,
    /// Four `f32`: linear light with no tone curve, and straight alpha.
    Linear,
    /// An `f32`: the distance along the view axis, which is negative behind the eye. 0 on the background.
    Depth,
    /// Three `f32`: a unit normal in world space, on the side that is seen. 0 on the background, on
    /// lines and on points.
    Normals,
    /// A byte: 1 where something is seen, and else 0.
    Mask,
    /// An `i32`: the node's [`number`](crate::NodeId::number), and -1 on the background.
    Nodes,
    /// An `i32`: the primitive's number within what its node holds, and -1 on the background. Triangles
    /// come first, then lines, and then points.
    Triangles,
    /// The same within the whole scene, node after node. Past 2³¹ primitives it is an error.
    Ids,
    /// Three `f32`: the perspective-correct weights of the primitive's corners, in the order in which
    /// they were given. 0 on the background.
    Barycentrics,
    /// Three `f32`: the point in its node's own space. 0 on the background.
    Positions,
}

impl Output {
    /// The size of one pixel's values.
    pub const fn bytes_a_pixel(self) -> usize {
        match self {
            Self::Mask => 1,
            Self::Color | Self::Depth | Self::Nodes | Self::Triangles | Self::Ids => 4,
            Self::Normals | Self::Barycentrics | Self::Positions => 12,
            Self::Linear => 16,
        }
    }

    pub(crate) const fn is_color(self) -> bool {
        matches!(self, Self::Color | Self::Linear)
    }

    /// The byte that a map's background is made of.
    pub(crate) const fn blank_byte(self) -> u8 {
        if matches!(self, Self::Nodes | Self::Triangles | Self::Ids) { u8::MAX } else { 0 }
    }
}

/// What [`Renderer::draw`](crate::Renderer::draw) gives. Each list is the [`Output`] of its name, and
/// is empty unless that was asked for.
#[derive(Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The width in pixels.
    pub width: u32,
    /// The height in pixels.
    pub height: u32,
    /// [`Output::Color`].
    pub color: Option<Picture>,
    /// [`Output::Linear`].
    pub linear: Vec<[f32; 4]>,
    /// [`Output::Depth`].
    pub depth: Vec<f32>,
    /// [`Output::Normals`].
    pub normals: Vec<[f32; 3]>,
    /// [`Output::Mask`].
    pub mask: Vec<u8>,
    /// [`Output::Nodes`].
    pub nodes: Vec<i32>,
    /// [`Output::Triangles`].
    pub triangles: Vec<i32>,
    /// [`Output::Ids`].
    pub ids: Vec<i32>,
    /// [`Output::Barycentrics`].
    pub barycentrics: Vec<[f32; 3]>,
    /// [`Output::Positions`].
    pub positions: Vec<[f32; 3]>,
}

impl Frame {
    pub(crate) fn blank(width: u32, height: u32, outputs: &[Output]) -> Result<Self> {
        let count =
            |output: Output| if outputs.contains(&output) { width as usize * height as usize } else { 0 };
        Ok(Self {
            width,
            height,
            color: outputs.contains(&Output::Color).then(|| Picture::blank(width, height)).transpose()?,
            linear: memory::zeros(count(Output::Linear))?,
            depth: memory::zeros(count(Output::Depth))?,
            normals: memory::zeros(count(Output::Normals))?,
            mask: memory::zeros(count(Output::Mask))?,
            nodes: memory::zeros(count(Output::Nodes))?,
            triangles: memory::zeros(count(Output::Triangles))?,
            ids: memory::zeros(count(Output::Ids))?,
            barycentrics: memory::zeros(count(Output::Barycentrics))?,
            positions: memory::zeros(count(Output::Positions))?,
        })
    }

    /// The memory of each output that it has, for [`Renderer::draw_into`](crate::Renderer::draw_into)
    /// to fill again.
    pub fn buffers(&mut self) -> Vec<(Output, &mut [u8])> {
        use bytemuck::cast_slice_mut as bytes;
        let mut buffers = vec![
            (Output::Color, self.color.as_mut().map_or(&mut [][..], |picture| &mut picture.rgba)),
            (Output::Linear, bytes(&mut self.linear)),
            (Output::Depth, bytes(&mut self.depth)),
            (Output::Normals, bytes(&mut self.normals)),
            (Output::Mask, &mut self.mask),
            (Output::Nodes, bytes(&mut self.nodes)),
            (Output::Triangles, bytes(&mut self.triangles)),
            (Output::Ids, bytes(&mut self.ids)),
            (Output::Barycentrics, bytes(&mut self.barycentrics)),
            (Output::Positions, bytes(&mut self.positions)),
        ];
        buffers.retain(|(_, bytes)| !bytes.is_empty());
        buffers
    }
}

impl std::fmt::Debug for Frame {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Frame({}x{})", self.width, self.height)
    }
}
