"""Cameras. They look down their node's -z, with y up, and their matrices are OpenGL's."""

from __future__ import annotations

import abc
import math

import numpy as np
from numpy.typing import NDArray

from ._fields import Field, optional, positive, text, within
from .constants import DEFAULT_Z_FAR, DEFAULT_Z_NEAR


class Camera(abc.ABC):
    """A subclass gives its own matrix, which is used as it is."""

    name = Field(text)
    znear = Field(within(0))
    zfar = Field(optional(positive))

    def __init__(
        self, znear: float = DEFAULT_Z_NEAR, zfar: float | None = DEFAULT_Z_FAR, name: str | None = None
    ) -> None:
        self.name, self.znear, self.zfar = name, znear, zfar

    @abc.abstractmethod
    def get_projection_matrix(
        self, width: int | None = None, height: int | None = None
    ) -> NDArray[np.float64]:
        """From view space to clip space, for a picture of this size."""

    def _perspective(self, x_row: list[float], y_row: list[float]) -> NDArray[np.float64]:
        near, far = self.znear, self.zfar
        z_row = (
            [-1.0, -2 * near] if far is None else [(far + near) / (near - far), 2 * far * near / (near - far)]
        )
        return np.array([x_row, y_row, [0, 0, *z_row], [0, 0, -1, 0]], np.float64)


class PerspectiveCamera(Camera):
    """`yfov` is in radians. By default it has no far plane, and the picture's aspect ratio."""

    yfov = Field(positive)
    aspectRatio = Field(optional(positive))

    def __init__(
        self,
        yfov: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float | None = None,
        aspectRatio: float | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(znear, zfar, name)
        self.yfov, self.aspectRatio = yfov, aspectRatio

    def get_projection_matrix(
        self, width: int | None = None, height: int | None = None
    ) -> NDArray[np.float64]:
        aspect = self.aspectRatio
        if aspect is None:
            if width is None or height is None:
                raise ValueError("a camera without an aspectRatio needs the picture's width and height")
            aspect = width / height
        # Rounded to 32 bits, the tangents of all systems' libraries agree.
        slope = float(np.float32(math.tan(self.yfov / 2)))
        return self._perspective([1 / (aspect * slope), 0, 0, 0], [0, 1 / slope, 0, 0])


class OrthographicCamera(Camera):
    """It sees `ymag` up and down. Across, the picture's shape takes the place of `xmag`."""

    xmag = Field(positive)
    ymag = Field(positive)
    znear = Field(positive)

    def __init__(
        self,
        xmag: float,
        ymag: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float = DEFAULT_Z_FAR,
        name: str | None = None,
    ) -> None:
        super().__init__(znear, zfar, name)
        self.xmag, self.ymag = xmag, ymag

    def get_projection_matrix(
        self, width: int | None = None, height: int | None = None
    ) -> NDArray[np.float64]:
        across = self.xmag if width is None or height is None else self.ymag * width / height
        near, far = self.znear, positive(self.zfar, "zfar")
        matrix = np.diag([1 / across, 1 / self.ymag, 2 / (near - far), 1.0])
        matrix[2, 3] = (far + near) / (near - far)
        return matrix


class IntrinsicsCamera(Camera):
    """In pixels, with the centre of the top-left one at (0.5, 0.5)."""

    fx, fy, cx, cy = Field(within()), Field(within()), Field(within()), Field(within())

    def __init__(
        self,
        fx: float,
        fy: float,
        cx: float,
        cy: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float | None = DEFAULT_Z_FAR,
        name: str | None = None,
    ) -> None:
        super().__init__(znear, zfar, name)
        self.fx, self.fy, self.cx, self.cy = fx, fy, cx, cy

    def get_projection_matrix(
        self, width: int | None = None, height: int | None = None
    ) -> NDArray[np.float64]:
        if width is None or height is None:
            raise TypeError("an IntrinsicsCamera needs the picture's width and height")
        x_row = [2 * self.fx / width, 0, 1 - 2 * self.cx / width, 0]
        return self._perspective(x_row, [0, 2 * self.fy / height, 2 * self.cy / height - 1, 0])
