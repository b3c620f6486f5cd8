//! The parts of a scene that have one owner.

use glam::{Vec2, Vec3, Vec4};

use super::wire::{Reader, Wire, Writer, by_fields, by_variants, damaged};
use crate::error::Result;
use crate::scene::{
    Alpha, Attribute, Bounds, Faces, Filter, Geometry, Levels, Light, LightKind, Map, Material,
};
use crate::scene::{
    Model, ModelCamera, Node, NodeId, Nodes, Origins, Padded, Part, Piece, PlacedLight, Scene,
};
use crate::scene::{SpecularGlossiness, TextureKind, VertexColors, Wrap};

by_fields! {
    Origins { up, node_count, material_count, texture_count, cameras, animations, variants, sources, warnings, notes }
    ModelCamera { names, eye, world_from_view, is_orthographic, height, near, far }
    Node { model, world_from_model, is_visible }
    Model { pieces, lights, objects }
    Piece { mesh, model_from_mesh, first_object, is_stray }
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
    Material {
        base, base_map, opacity_map, alpha, specular, specular_map, shininess, shininess_map, roughness,
        roughness_map, metallic, metallic_map, specular_glossiness, emission, emission_map, normal_map,
        normal_scale, occlusion_map, occlusion_strength, unlit, single_sided, wireframe,
    }
    SpecularGlossiness { specular, glossiness, map }
    Map { texture, uv_set, transform, wrap, filter, channel }
    Filter { nearest_magnified, nearest_minified, levels }
}

by_variants! {
    LightKind { Directional, Point, Spot, Ambient }
    VertexColors { Unused, Replace, Multiply }
    Wrap { Repeat, Clamp, Mirror }
    Levels { Blended, Nearest, Finest }
    TextureKind { Color, ColorWithAlpha, Data, TwoChannels, Height }
}

impl Wire for Alpha {
    fn write(&self, writer: &mut Writer) -> Result<()> {
        let threshold = if let Self::Cutout(threshold) = *self { Some(threshold) } else { None };
        threshold.write(writer)?;
        (*self == Self::Blend).write(writer)
    }

    fn read(reader: &mut Reader) -> Result<Self> {
        Ok(match (reader.next()?, reader.next()?) {
            (Some(threshold), _) => Self::Cutout(threshold),
            (None, true) => Self::Blend,
            (None, false) => Self::Opaque,
        })
    }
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
