//! The parts of a scene that have one owner.

use glam::{Vec2, Vec3, Vec4};

use super::wire::{Reader, Wire, Writer, by_fields, by_variants, damaged};
use crate::error::Result;
use crate::scene::{Attribute, Bounds, Faces, Geometry, Light, LightKind, VertexColors};
use crate::scene::{
    Model, ModelCamera, Node, NodeId, Nodes, Origins, Padded, Part, Piece, PlacedLight, Scene,
};

by_fields! {
    Origins {
        up, unit, node_count, material_count, texture_count, cameras, animations, variants, sources, warnings, notes,
    }
    ModelCamera { names, eye, world_from_view, is_orthographic, height, near, far }
    Node { model, world_from_model, is_visible }
    Model { pieces, lights, objects, sweeps }
    Piece { mesh, model_from_mesh, first_object, is_stray, is_moving }
    PlacedLight { light, model_from_light, is_from_file }
    Light { kind, color, intensity, range, cone, name }
    Bounds { min, max }
    Faces { vertex_count, triangles, lines, points, uvs, colors, use_of_colors, materials, crease }
    Geometry {
        origin, positions, triangles, lines, points, normals, tangents, uvs, colors, diagonals, parts, materials, reversed,
    }
    Attribute<Vec2> { values, corners }
    Attribute<Vec3> { values, corners }
    Attribute<Vec4> { values, corners }
    Part { first, material, object, colors }
}

by_variants! {
    LightKind { Directional, Point, Spot, Ambient }
    VertexColors { Unused, Replace, Multiply }
}

impl<T: Wire + Copy + Default> Wire for Padded<T> {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.list(self)
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        Self::new(reader.next()?)
    }
}

impl Wire for Scene {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        self.next_id.write(writer)?;
        self.origins.write(writer)?;
        writer.list(&self.nodes.keys().map(|id| id.0).collect::<Vec<i32>>())?;
        self.nodes.values().try_for_each(|node| node.write(writer))
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        let (next_id, origins, ids): (i32, Origins, Vec<i32>) =
            (reader.next()?, reader.next()?, reader.next()?);
        if next_id < 0 || !ids.iter().all(|id| (0..next_id).contains(id)) {
            return Err(damaged());
        }
        let nodes: Result<Nodes> = ids.into_iter().map(|id| Ok((NodeId(id), reader.next()?))).collect();
        Ok(Self::from_parts(nodes?, next_id, origins))
    }
}
