"""Meshes from arrays."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _values
from ._errors import ArgumentTypeError
from ._material import Material
from ._values import suggests_keywords


class Mesh:
    """Triangles, or without `faces` a point cloud, that many nodes can place. It copies what it is given.

    `vertices` and `normals` are (N, 3), `faces` (M, 3) and counter-clockwise, and `uvs` (N, 2), with v = 0
    on an image's bottom row. `colors` are sRGB, (N, 3), (N, 4) or one for all: floats from 0 to 1, or
    integers from 0 to 255. They multiply the material's base colour. `lines` is (L, 2). Without
    normals, edges sharper than `crease` degrees (40) stay sharp.
    """

    @suggests_keywords
    def __init__(
        self,
        vertices: ArrayLike,
        faces: ArrayLike | None = None,
        *,
        normals: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        colors: ArrayLike | str | None = None,
        material: Material | None = None,
        lines: ArrayLike | None = None,
        crease: float | None = None,
    ) -> None:
        if material is not None and not isinstance(material, Material):
            raise ArgumentTypeError(f"material must be a frusta.Material, not {type(material).__name__}")
        positions = _positions(vertices)
        self._native = _native.Mesh(
            {
                "vertices": positions,
                "faces": None if faces is None else _values.indices(faces, "faces", 3),
                "lines": None if lines is None else _values.indices(lines, "lines", 2),
                "normals": _values.floats(normals, "normals", 3),
                "uvs": _values.floats(uvs, "uvs", 2),
                "colors": None if colors is None else _colors(colors, len(positions)),
                "material": None if material is None else material._native,
                "crease": None if crease is None else _values.number(crease, "crease"),
            }
        )

    @suggests_keywords
    def set_vertices(self, vertices: ArrayLike, normals: ArrayLike | None = None) -> None:
        """Gives the same faces a new shape, wherever they are placed. The picture is that of a new mesh."""
        self._native.set_vertices(_positions(vertices), _values.floats(normals, "normals", 3))

    @property
    def vertex_count(self) -> int:
        """How many `set_vertices` must be given."""
        return self._native.counts()[0]

    @property
    def triangle_count(self) -> int:
        """The number of faces."""
        return self._native.counts()[1]

    def __getstate__(self) -> bytes:
        return self._native.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._native = _native.Mesh.from_bytes(state)

    def __repr__(self) -> str:
        return f"Mesh({self.vertex_count} vertices, {self.triangle_count} triangles)"


def _positions(vertices: ArrayLike) -> NDArray[Any]:
    numbers = _values.rows(vertices, "vertices", 3)
    is_narrow = numbers.dtype.kind == "f" and numbers.dtype.itemsize <= 4
    return _values.contiguous(numbers, np.float32 if is_narrow else np.float64)


def _colors(colors: ArrayLike | str, count: int) -> NDArray[np.float32]:
    numbers = _values.array(_values.srgb(colors, "colors") if isinstance(colors, str) else colors, "colors")
    is_single = numbers.ndim == 1
    shares = _values.shares(_values.rows(numbers[None] if is_single else numbers, "colors", 3, 4), "colors")
    rgba = np.ones((count if is_single else len(shares), 4), np.float32)
    rgba[:, : shares.shape[1]] = shares
    return rgba
