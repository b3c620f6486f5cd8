"""Meshes, and making them of trimesh's."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native, _values
from ._fields import Boxed, Field, box_around, text
from .constants import GLTF
from .material import Material, MetallicRoughnessMaterial
from .primitive import Primitive


class Mesh(Boxed):
    """Primitives that nodes place together."""

    name = Field(text)

    def __init__(
        self,
        primitives: list[Primitive],
        name: str | None = None,
        weights: ArrayLike | None = None,
        is_visible: bool = True,
    ) -> None:
        self.primitives, self.name, self.weights, self.is_visible = primitives, name, weights, is_visible

    @property
    def bounds(self) -> NDArray[Any]:
        return box_around([primitive.bounds for primitive in self.primitives])

    @property
    def is_transparent(self) -> bool:
        """Whether any of its primitives is."""
        return any(primitive.is_transparent for primitive in self.primitives)

    @staticmethod
    def from_points(
        points: ArrayLike,
        colors: ArrayLike | None = None,
        normals: ArrayLike | None = None,
        is_visible: bool = True,
        poses: ArrayLike | None = None,
    ) -> Mesh:
        """A point cloud."""
        return Mesh(
            [Primitive(points, normals, color_0=colors, mode=GLTF.POINTS, poses=poses)], is_visible=is_visible
        )

    @staticmethod
    def from_trimesh(
        mesh: Any,
        material: Material | None = None,
        is_visible: bool = True,
        poses: ArrayLike | None = None,
        wireframe: bool = False,
        smooth: bool = True,
    ) -> Mesh:
        """From a Trimesh or a list of them. A copy of `material` takes the place of their own colours."""
        meshes = list(mesh) if isinstance(mesh, Iterable) else [mesh]
        if not all(_values.is_instance(one, "trimesh", "Trimesh") for one in meshes):
            raise TypeError(f"a Trimesh or a list of them is needed, not {type(mesh).__name__}")
        primitives = [_primitive(one, material, poses, smooth) for one in meshes]
        for primitive in primitives:
            primitive.material.wireframe = wireframe
        return Mesh(primitives, is_visible=is_visible)


def _primitive(mesh: Any, material: Material | None, poses: ArrayLike | None, smooth: bool) -> Primitive:
    faces = _values.indices(mesh.faces, "faces", 3)
    corners = slice(None) if smooth else faces.ravel()
    positions = np.array(np.asarray(mesh.vertices)[corners], np.float32, order="C")
    normals = mesh._cache["vertex_normals" if smooth else "face_normals"]
    if normals is not None and not smooth:
        normals = np.repeat(normals, 3, axis=0)
    if normals is None:
        # trimesh would take longer over these than a frame does.
        normals = np.zeros_like(positions)
        own_faces = faces if smooth else np.arange(len(positions), dtype=np.uint32).reshape(-1, 3)
        _native.smooth_normals(positions, own_faces, normals)

    visual, colors, uvs = mesh.visual, None, None
    if visual.kind == "texture" and visual.uv is not None and len(visual.uv):
        uvs = np.asarray(visual.uv)[corners]
    if material is not None:
        material = copy.copy(material)
        vars(material).update({name: copy.copy(value) for name, value in vars(material).items()})
    elif visual.kind == "texture":
        material = _material_of(visual.material)
    else:
        if visual.kind == "face" and smooth:
            raise ValueError("face colours need smooth=False")
        if visual.kind is not None:
            colors = (
                visual.vertex_colors[corners]
                if visual.kind == "vertex"
                else visual.face_colors.repeat(3, axis=0)
            )
        grey = 0.3 if colors is None else 1.0
        material = MetallicRoughnessMaterial(
            alphaMode="BLEND",
            baseColorFactor=(grey, grey, grey, 1.0),
            metallicFactor=0.2,
            roughnessFactor=0.8,
        )
    return Primitive(
        positions,
        normals,
        texcoord_0=uvs,
        color_0=colors,
        indices=faces if smooth else None,
        material=material,
        poses=poses,
    )


def _material_of(given: Any) -> Material:
    if hasattr(given, "baseColorFactor"):
        names = [
            "baseColorFactor",
            "metallicFactor",
            "roughnessFactor",
            "emissiveFactor",
            "alphaCutoff",
            "doubleSided",
        ]
        names += [
            f"{kind}Texture" for kind in ("baseColor", "metallicRoughness", "normal", "occlusion", "emissive")
        ]
        return MetallicRoughnessMaterial(alphaMode="BLEND", **{name: getattr(given, name) for name in names})
    # The roughness whose highlight is as wide as Blinn and Phong's with this exponent.
    exponent = float(np.ravel(given.kwargs.get("Ns", 1.0))[0])
    roughness = float(np.sqrt(np.sqrt(2 / (exponent + 2))))
    return MetallicRoughnessMaterial(
        alphaMode="BLEND",
        baseColorFactor=given.diffuse,
        baseColorTexture=given.image,
        roughnessFactor=roughness,
    )
