"""trimesh's meshes, point clouds, paths and scenes, with their colours, textures and materials."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _values
from ._errors import ArgumentTypeError
from ._material import Material, Texture
from ._mesh import Mesh


def is_geometry(thing: object) -> bool:
    return _values.is_instance(thing, "trimesh.parent", "Geometry")


class Converter:
    """Converts each material and image once, however many meshes use it."""

    def __init__(self) -> None:
        self._materials: dict[int, Material] = {}
        self._textures: dict[int, Texture] = {}

    def placed_meshes(self, scene: Any) -> list[tuple[Mesh, NDArray[np.float64]]]:
        meshes: dict[str, Mesh] = {}
        placed = []
        for node in scene.graph.nodes_geometry:
            pose, name = scene.graph[node]
            if scene.geometry[name].is_empty:
                continue
            if name not in meshes:
                meshes[name] = self.mesh(scene.geometry[name])
            placed.append((meshes[name], pose))
        return placed

    def mesh(self, geometry: Any) -> Mesh:
        if _values.is_instance(geometry, "trimesh", "Trimesh"):
            return self._triangles(geometry)
        if _values.is_instance(geometry, "trimesh", "PointCloud"):
            return Mesh(geometry.vertices, colors=geometry.colors if len(geometry.colors) else None)
        if _values.is_instance(geometry, "trimesh.path", "Path3D"):
            return _lines(geometry)
        raise ArgumentTypeError(
            f"trimesh's {type(geometry).__name__} cannot be drawn: convert it to a Trimesh"
        )

    def _triangles(self, mesh: Any) -> Mesh:
        visual = mesh.visual
        # Reading the attribute would compute normals that are smooth across every crease.
        normals = mesh._cache["vertex_normals"]
        if visual.kind == "face":
            corners = mesh.faces.ravel()
            return Mesh(
                mesh.vertices[corners],
                np.arange(len(corners)).reshape(-1, 3),
                normals=None if normals is None else normals[corners],
                colors=np.repeat(visual.face_colors, 3, axis=0),
            )
        if visual.kind != "texture":
            colors = visual.vertex_colors if visual.kind == "vertex" else None
            return Mesh(mesh.vertices, mesh.faces, normals=normals, colors=colors)

        has_uvs = visual.uv is not None and len(visual.uv) == len(mesh.vertices)
        uvs = visual.uv[:, :2] if has_uvs else np.zeros((len(mesh.vertices), 2))
        colors = visual.vertex_attributes["color"] if "color" in visual.vertex_attributes else None  # noqa: SIM401
        material = self._material(visual.material)
        return Mesh(mesh.vertices, mesh.faces, normals=normals, uvs=uvs, colors=colors, material=material)

    def _material(self, given: Any) -> Material:
        if id(given) not in self._materials:
            if hasattr(given, "baseColorFactor"):
                self._materials[id(given)] = self._metallic_roughness(given)
            elif hasattr(given, "diffuse"):
                self._materials[id(given)] = self._simple(given)
            else:
                raise ArgumentTypeError(
                    f"trimesh's {type(given).__name__} cannot be drawn: split the mesh by material"
                )
        return self._materials[id(given)]

    def _texture(self, image: Any) -> Texture | None:
        if image is not None and id(image) not in self._textures:
            self._textures[id(image)] = Texture(image)
        return self._textures.get(id(image))

    def _metallic_roughness(self, given: Any) -> Material:
        def factor(name: str, default: Any) -> Any:
            return default if getattr(given, name) is None else getattr(given, name)

        return Material(
            # trimesh keeps glTF's linear factor as bytes.
            np.asarray(factor("baseColorFactor", [255] * 4)) / 255,
            metallic=factor("metallicFactor", 1.0),
            roughness=factor("roughnessFactor", 1.0),
            emission=factor("emissiveFactor", (0, 0, 0)),
            base_color_map=self._texture(given.baseColorTexture),
            metallic_roughness_map=self._texture(given.metallicRoughnessTexture),
            normal_map=self._texture(given.normalTexture),
            occlusion_map=self._texture(given.occlusionTexture),
            emission_map=self._texture(given.emissiveTexture),
            alpha_mode=factor("alphaMode", "opaque"),
            alpha_cutoff=factor("alphaCutoff", 0.5),
            double_sided=bool(given.doubleSided),
        )

    def _simple(self, given: Any) -> Material:
        # What trimesh fills in where no colour was given, which would only darken an image.
        unset = [102, 102, 102, 255]
        diffuse = given.diffuse.tolist()
        red, green, blue, alpha = [255] * 4 if given.image is not None and diffuse == unset else diffuse
        has_holes = (
            given.image is not None
            and "A" in given.image.getbands()
            and given.image.getextrema()[-1][0] < 255
        )
        return Material(
            (*_native.linear_color((red, green, blue)), alpha / 255),
            base_color_map=self._texture(given.image),
            alpha_mode="blend" if alpha < 255 or has_holes else "opaque",
        )


def _lines(path: Any) -> Mesh:
    curves = [entity.discrete(path.vertices) for entity in path.entities]
    lengths = [len(curve) for curve in curves]
    starts = np.delete(np.arange(sum(lengths)), np.cumsum(lengths) - 1)
    colors = None if path.colors is None else np.repeat(path.colors, lengths, axis=0)
    return Mesh(np.concatenate(curves), lines=np.stack([starts, starts + 1], axis=1), colors=colors)
