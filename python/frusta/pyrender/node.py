"""Nodes of the scene graph."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _values
from ._fields import Field, instance_of, optional, text
from .camera import Camera
from .light import Light
from .mesh import Mesh


class Node:
    """A mesh, a camera or a light, with children, at a `matrix` or at a translation, rotation and scale.

    As in pyrender, a matrix that is assigned is not copied, so a later change to it moves the node. Of one
    that the node is made with, only the translation is followed, and only until `matrix` is first read.
    """

    _matrix: NDArray[Any]
    _followed_translation: NDArray[Any] | None

    name = Field(text)
    camera = Field(optional(instance_of(Camera)))  # type: ignore[type-abstract]
    mesh = Field(optional(instance_of(Mesh)))
    light = Field(optional(instance_of(Light)))
    children = Field(lambda value, name: [] if value is None else list(value))

    def __init__(
        self,
        name: str | None = None,
        camera: Camera | None = None,
        children: list[Node] | None = None,
        skin: int | None = None,
        matrix: ArrayLike | None = None,
        mesh: Mesh | None = None,
        rotation: ArrayLike | None = None,
        scale: ArrayLike | None = None,
        translation: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        light: Light | None = None,
    ) -> None:
        self.name, self.camera, self.mesh, self.light, self.children = name, camera, mesh, light, children
        self.skin, self.weights = skin, weights
        self.matrix = np.eye(4) if matrix is None else matrix
        given, self._matrix = self._matrix, self.matrix
        if matrix is None:
            for part, value in (("rotation", rotation), ("scale", scale), ("translation", translation)):
                if value is not None:
                    setattr(self, part, value)
        else:
            self._followed_translation = given[:3, 3]

    @property
    def matrix(self) -> NDArray[Any]:
        """4×4, from its own space to its parent's."""
        if self._followed_translation is not None:
            self._matrix[:3, 3], self._followed_translation = self._followed_translation, None
        return np.array(self._matrix, np.float64, order="C")

    @matrix.setter
    def matrix(self, value: ArrayLike) -> None:
        matrix = _values.array(value, "matrix")
        if matrix.shape != (4, 4):
            raise ValueError(f"a matrix must be 4×4, not of the shape {matrix.shape}")
        if math.dist(matrix[3].tolist(), (0, 0, 0, 1)) > 1e-5:
            raise ValueError("a matrix's last row must be 0, 0, 0, 1")
        self._matrix, self._followed_translation = matrix, None
        # As they were given: a matrix does not tell which axis was mirrored, or how a flat one was turned.
        self._parts: tuple[list[float], list[float]] | None = None

    @property
    def translation(self) -> NDArray[Any]:
        """(x, y, z)."""
        return self._matrix[:3, 3] if self._followed_translation is None else self._followed_translation

    @translation.setter
    def translation(self, value: ArrayLike) -> None:
        self._matrix = self.matrix
        self._matrix[:3, 3] = _values.vector(value, "translation", 3)

    @property
    def rotation(self) -> NDArray[np.float64]:
        """A unit quaternion, as (x, y, z, w)."""
        return np.array(self._rotation_and_scale()[0])

    @rotation.setter
    def rotation(self, value: ArrayLike) -> None:
        rotation = _values.vector(value, "rotation", 4)
        if abs(math.hypot(*rotation) - 1) > 1e-3:
            raise ValueError(f"a rotation must be a quaternion of length 1, not {rotation}")
        self._compose(rotation, self._rotation_and_scale()[1])

    @property
    def scale(self) -> NDArray[np.float64]:
        """Along its own x, y and z."""
        return np.array(self._rotation_and_scale()[1])

    @scale.setter
    def scale(self, value: ArrayLike) -> None:
        self._compose(self._rotation_and_scale()[0], _values.vector(value, "scale", 3))

    def _compose(self, rotation: list[float], scale: list[float]) -> None:
        x, y, z, w = rotation
        turn = [
            [w * w + x * x - y * y - z * z, 2 * (x * y - z * w), 2 * (x * z + y * w)],
            [2 * (x * y + z * w), w * w - x * x + y * y - z * z, 2 * (y * z - x * w)],
            [2 * (x * z - y * w), 2 * (y * z + x * w), w * w - x * x - y * y + z * z],
        ]
        self._matrix = self.matrix
        self._matrix[:3, :3] = np.array(turn) / (x * x + y * y + z * z + w * w) * scale
        self._parts = rotation, scale

    def _rotation_and_scale(self) -> tuple[list[float], list[float]]:
        if self._parts is not None:
            return self._parts
        axes = self.matrix[:3, :3]
        scale = np.sqrt((axes * axes).sum(axis=0))
        scale[0] *= -1 if np.linalg.det(axes) < 0 else 1
        (a, b, c), (d, e, f), (g, h, i) = (axes / np.where(scale == 0, 1, scale)).tolist()
        # Each row is the quaternion times one of its numbers, and the longest is the most exact.
        rows = [
            [1 + a - e - i, b + d, c + g, h - f],
            [b + d, 1 - a + e - i, f + h, c - g],
            [c + g, f + h, 1 - a - e + i, d - b],
            [h - f, c - g, d - b, 1 + a + e + i],
        ]
        row = rows[max(range(4), key=lambda k: rows[k][k])]
        length = math.copysign(math.sqrt(math.fsum(number * number for number in row)), row[3])
        return [number / length for number in row], scale.tolist()
