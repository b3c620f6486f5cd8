"""From a pyrender camera and its pose to frusta's camera."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _native, _values
from ._fields import product
from .camera import Camera

Vector = list[float]


def view_through(given: Camera, pose: NDArray[Any], width: int, height: int) -> tuple[_native.Camera, float]:
    """The camera, and what its depths must be multiplied by to be in the pose's own units."""
    matrix = _values.matrix(given.get_projection_matrix(width, height), "the projection matrix")
    rigid, rest = _split(pose)
    if rest is not None:
        matrix = product(matrix, rest)
    placed = _native.Camera(width, height).changed([("gl_pose", rigid), _projection(matrix)])
    return placed, 1.0 if rest is None else float(rest[2, 2])


def _split(pose: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any] | None]:
    """A rigid pose whose picture lies in the same plane, and any scale, shear or mirror that is left."""
    x, y, z = pose[:3, :3].T.tolist()
    volume = _dot(_cross(x, y), z)
    if not 0 < abs(volume) < math.inf:
        raise ValueError("a camera's pose must be finite and invertible")
    # NumPy's inverse would round differently from one CPU to the next.
    inverse = [[number / volume for number in _cross(a, b)] for a, b in ((y, z), (z, x), (x, y))]
    right, backward = _unit(x), _unit(inverse[2])
    axes = right, _cross(backward, right), backward

    rigid, rest = pose.copy(), np.eye(4)
    rigid[:3, :3] = np.transpose(axes)
    rest[:3, :3] = [[_dot(row, axis) for axis in axes] for row in inverse]
    rest[2, :2] = 0
    return rigid, None if np.abs(rest - np.eye(4)).max() < 1e-6 else rest


def _projection(matrix: NDArray[Any]) -> tuple[str, Any]:
    (x_scale, a, x_shift, b), (c, y_scale, y_shift, d), (e, f, z_scale, z_shift), w_row = matrix.tolist()
    is_plain = w_row == [0, 0, -1, 0] and not any((a, b, c, d, e, f))
    if not (is_plain and min(x_scale, y_scale) > 0 and z_scale <= -1 and z_shift < 0):
        # OpenGL's near plane is at -1, and frusta's at +1.
        return "projection", matrix * np.array([[1.0], [1], [-1], [1]])
    near, far = z_shift / (z_scale - 1), z_shift / (z_scale + 1) if z_scale < -1 else math.inf
    sides = [
        near * (shift + side) / scale
        for scale, shift in ((x_scale, x_shift), (y_scale, y_shift))
        for side in (-1, 1)
    ]
    return "frustum", [*sides, near, far]


def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def _cross(a: Vector, b: Vector) -> Vector:
    return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]


def _unit(vector: Vector) -> Vector:
    length = math.sqrt(_dot(vector, vector))
    return [number / length for number in vector]
