"""Vertices with one material."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _values
from ._fields import Boxed, Field, box_around, instance_of, optional, placed_corners
from .constants import GLTF
from .material import Material, MetallicRoughnessMaterial
from .utils import format_color_array


def _vectors(width: int, *wider: int) -> Callable[[Any, str], NDArray[np.float32]]:
    return lambda value, name: _values.contiguous(
        _values.rows(value, name, width, *wider)[:, :width], np.float32
    )


def _indices(value: Any, name: str) -> NDArray[np.uint32]:
    numbers = _values.array(value, name)
    return _values.indices(numbers.reshape(-1, 1), name, 1).reshape(numbers.shape)


def _poses(value: Any, name: str) -> NDArray[np.float32]:
    poses = _values.contiguous(_values.array(value, name), np.float32)
    if poses.ndim not in (2, 3) or poses.shape[-2:] != (4, 4):
        raise ValueError(f"{name} must have the shape (N, 4, 4), not {poses.shape}")
    return poses.reshape(-1, 4, 4)


class Primitive(Boxed):
    """Points, lines or triangles, by `mode`, drawn at each of `poses` if it has any.

    As in pyrender, joints, weights and morph targets change no picture. Tangents come from the texture
    coordinates.
    """

    positions = Field(_vectors(3))
    normals = Field(optional(_vectors(3)))
    tangents = Field(optional(_vectors(4)))
    texcoord_0 = Field(optional(_vectors(2, 3)))
    texcoord_1 = Field(optional(_vectors(2, 3)))
    indices = Field(optional(_indices))
    material = Field(
        lambda value, name: (
            MetallicRoughnessMaterial() if value is None else instance_of(Material)(value, name)
        )
    )
    mode = Field(
        lambda value, name: GLTF.TRIANGLES if value is None else _values.whole_number(value, name, 0, 6)
    )
    poses = Field(optional(_poses))

    def __init__(
        self,
        positions: ArrayLike,
        normals: ArrayLike | None = None,
        tangents: ArrayLike | None = None,
        texcoord_0: ArrayLike | None = None,
        texcoord_1: ArrayLike | None = None,
        color_0: ArrayLike | None = None,
        joints_0: ArrayLike | None = None,
        weights_0: ArrayLike | None = None,
        indices: ArrayLike | None = None,
        material: Material | None = None,
        mode: int | None = None,
        targets: Any = None,
        poses: ArrayLike | None = None,
    ) -> None:
        self.positions, self.normals, self.tangents = positions, normals, tangents
        self.texcoord_0, self.texcoord_1, self.color_0 = texcoord_0, texcoord_1, color_0
        self.joints_0, self.weights_0, self.targets = joints_0, weights_0, targets
        self.indices, self.material, self.mode, self.poses = indices, material, mode, poses
        for name in ("normals", "tangents", "texcoord_0", "texcoord_1"):
            values = getattr(self, name)
            if values is not None and len(values) != len(self.positions):
                raise ValueError(f"there are {len(values)} {name} for {len(self.positions)} positions")

    @property
    def color_0(self) -> NDArray[np.float32] | None:
        """(N, 4). They multiply the lit colour, and are not decoded from sRGB."""
        return self._color_0

    @color_0.setter
    def color_0(self, value: ArrayLike | None) -> None:
        self._color_0 = None if value is None else format_color_array(value, (len(self.positions), 4))

    @property
    def bounds(self) -> NDArray[Any]:
        box = box_around([self.positions] if len(self.positions) else [])
        return (
            box
            if self.poses is None or not len(self.poses)
            else box_around([placed_corners(box, self.poses)])
        )

    @property
    def is_transparent(self) -> bool:
        """Whether its material or its colours could let anything through."""
        return self.material.is_transparent or (
            self.color_0 is not None and bool((self.color_0[:, 3] < 1).any())
        )

    def delete(self) -> None:
        """There is nothing to free."""
